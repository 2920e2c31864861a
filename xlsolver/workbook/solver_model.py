"""The model that Excel's Solver keeps in a sheet's hidden names."""

import re
from dataclasses import dataclass, field
from enum import IntEnum
from math import isfinite
from typing import Literal

from xlsolver.errors import ModelError
from xlsolver.workbook.book import DefinedName, Workbook

Sense = Literal["max", "min", "value"]
Engine = Literal["grg", "simplex", "evolutionary"]

_SENSES: tuple[Sense, ...] = ("max", "min", "value")
_ENGINES: tuple[Engine, ...] = ("grg", "simplex", "evolutionary")
_NO_LIMIT = 2147483647
_LEAST_NO_LIMIT = 999999999
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")


class Relation(IntEnum):
    LE = 1
    EQ = 2
    GE = 3
    INTEGER = 4
    BINARY = 5
    ALL_DIFFERENT = 6


_WORDS = {Relation.INTEGER: '"integer"', Relation.BINARY: '"binary"', Relation.ALL_DIFFERENT: '"AllDifferent"'}


@dataclass(frozen=True, slots=True)
class StoredConstraint:
    """Both sides are formula text. From INTEGER on, `right` is a localised word, or empty, and means nothing."""

    left: str
    relation: Relation
    right: str


@dataclass(slots=True)
class SolverModel:
    """The defaults are those of a new model in Excel's dialog."""

    sheet: str
    variables: str
    objective: str | None = None
    sense: Sense = "max"
    target: float = 0.0
    constraints: list[StoredConstraint] = field(default_factory=list)
    engine: Engine = "grg"
    non_negative: bool = True
    ignore_integers: bool = False
    multistart: bool = False
    require_bounds: bool = True
    scaling: bool = True
    precision: float = 1e-6
    integer_gap: float = 0.01
    convergence: float = 1e-4
    time_limit: float | None = None
    iterations: int | None = None
    nodes: int | None = None
    solutions: int | None = None
    population: int | None = None
    seed: int | None = None
    mutation: float = 0.075
    stall_seconds: float = 30.0


def model_sheets(book: Workbook) -> list[str]:
    return [sheet for sheet in book.sheets if _Stored(book, sheet).text("adj")]


def read_model(book: Workbook, sheet: str) -> SolverModel:
    found = book.find_sheet(sheet)
    if found is None:
        raise ModelError(f"There is no sheet '{sheet}'. The sheets are: {', '.join(book.sheets)}.")
    stored = _Stored(book, found.name)
    if not stored.text("adj"):
        raise ModelError(f"Sheet '{found.name}' has no Solver model. Set one up in Excel (Data > Solver) and save.")
    sense = _SENSES[stored.choice("typ", 1) - 1]
    return SolverModel(
        sheet=found.name,
        variables=stored.variables(),
        objective=stored.text("opt") or None,
        sense=sense,
        target=stored.required("val", 0.0) if sense == "value" else stored.number("val", 0.0),
        constraints=stored.constraints(),
        engine=stored.engine(),
        # Solver has written this name ever since it had the option, so a model without it assumed no bound.
        non_negative=stored.flag("neg"),
        ignore_integers=stored.flag("rlx"),
        multistart=stored.flag("msl"),
        require_bounds=stored.flag("rbv"),
        scaling=stored.flag("scl"),
        precision=stored.number("pre", 1e-6),
        integer_gap=stored.number("tol", 0.01),
        convergence=stored.number("cvg", 1e-4),
        time_limit=stored.limit("tim"),
        iterations=int(stored.limit("itr") or 0) or None,
        nodes=int(stored.limit("nod") or 0) or None,
        solutions=int(stored.limit("mip") or 0) or None,
        population=int(stored.limit("ssz") or 0) or None,
        seed=int(stored.number("rsd", 0)) or None,
        mutation=stored.number("mrt", 0.075),
        stall_seconds=stored.number("mni", 30.0),
    )


def model_names(model: SolverModel) -> list[DefinedName]:
    """The names from which Excel's own Solver dialog loads this model."""
    texts = {key: repr(float(number)).upper().removesuffix(".0") for key, number in _options(model).items()}
    texts["adj"] = model.variables
    if model.objective:
        texts["opt"] = model.objective
    for number, constraint in enumerate(model.constraints, 1):
        texts[f"lhs{number}"] = constraint.left
        texts[f"rel{number}"] = str(int(constraint.relation))
        texts[f"rhs{number}"] = constraint.right or _WORDS.get(constraint.relation, "0")
    return [DefinedName(f"solver_{key}", texts[key], model.sheet, hidden=True) for key in sorted(texts)]


def _options(model: SolverModel) -> dict[str, float]:
    flags = {
        "lin": model.engine == "simplex",
        "msl": model.multistart,
        "neg": model.non_negative,
        "rbv": model.require_bounds,
        "rlx": model.ignore_integers,
        "scl": model.scaling,
        "sho": False,
    }
    limits = {"itr": model.iterations, "mip": model.solutions, "nod": model.nodes, "tim": model.time_limit}
    return {
        **{key: 1 if on else 2 for key, on in flags.items()},
        **{key: _NO_LIMIT if limit is None else limit for key, limit in limits.items()},
        "cvg": model.convergence,
        "drv": 1,
        "eng": _ENGINES.index(model.engine) + 1,
        "est": 1,
        "mni": model.stall_seconds,
        "mrt": model.mutation,
        "num": len(model.constraints),
        "nwt": 1,
        "pre": model.precision,
        "rsd": model.seed or 0,
        "ssz": model.population or 0,
        "tol": model.integer_gap,
        "typ": _SENSES.index(model.sense) + 1,
        "val": model.target,
        "ver": 3,
    }


@dataclass(frozen=True, slots=True)
class _Stored:
    """One sheet's `solver_` names. A senseless option takes its default, unless it would change the problem."""

    book: Workbook
    sheet: str

    def text(self, key: str) -> str:
        name = self.book.names.get((self.sheet, f"solver_{key}"))
        return name.text.strip() if name else ""

    def _parse(self, key: str) -> float | None:
        text = self.text(key).strip('"')
        try:
            number = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        except ValueError:
            return None
        return number if isfinite(number) else None

    def number(self, key: str, default: float) -> float:
        number = self._parse(key)
        return default if number is None else number

    def required(self, key: str, default: float) -> float:
        if self.text(key) and self._parse(key) is None:
            raise self._senseless(key)
        return self.number(key, default)

    def choice(self, key: str, default: int) -> int:
        number = self.required(key, default)
        if number not in (1, 2, 3):
            raise self._senseless(key)
        return int(number)

    def flag(self, key: str) -> bool:
        return self._parse(key) == 1

    def limit(self, key: str) -> float | None:
        number = self.number(key, 0)
        return number if 0 < number < _LEAST_NO_LIMIT else None

    def engine(self) -> Engine:
        number = self._parse("eng")
        if number is not None and number in (1, 2, 3):  # Frontline's add-ins number further engines
            return _ENGINES[int(number) - 1]
        return "simplex" if self.flag("lin") else "grg"

    def variables(self) -> str:
        pieces = [self.text("adj")]
        while more := self.text(f"adj{len(pieces)}"):
            pieces.append(more)
        return ",".join(pieces)

    def constraints(self) -> list[StoredConstraint]:
        listed = [self.constraint(number) for number in range(1, self.constraint_count() + 1)]
        # LibreOffice's option "Assume variables as integer"
        return listed + [StoredConstraint(self.variables(), Relation.INTEGER, "")] * self.flag("int")

    def constraint_count(self) -> int:
        count = self.required("num", 0)
        if count < 0 or count != int(count) or (not self.text("num") and self.text("lhs1")):
            raise self._senseless("num")
        return int(count)

    def constraint(self, number: int) -> StoredConstraint:
        left, code, right = self.text(f"lhs{number}"), self.number(f"rel{number}", 0), self.text(f"rhs{number}")
        if code not in range(1, 7):
            raise self._broken(number, "has no valid relation (<=, =, >=, int, bin or dif)")
        relation = Relation(int(code))
        for side, text in [("left", left)] if relation in _WORDS else [("left", left), ("right", right)]:
            if not text:
                raise self._broken(number, f"has no {side} side")
            if "#REF!" in _QUOTED.sub("", text):
                raise self._broken(number, f"refers to deleted cells on its {side} side ({text})")
        return StoredConstraint(left, relation, right)

    def _broken(self, number: int, fault: str) -> ModelError:
        return ModelError(
            f"Constraint {number} on sheet '{self.sheet}' {fault}. Change or delete it in Excel's Solver dialog."
        )

    def _senseless(self, key: str) -> ModelError:
        return ModelError(
            f"The Solver model on sheet '{self.sheet}' is damaged: solver_{key} is {self.text(key) or 'missing'}. "
            "Open Excel's Solver dialog, check the model and save the workbook."
        )
