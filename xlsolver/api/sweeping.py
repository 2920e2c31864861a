"""xlsolver.sweep and xlsolver.trade_off"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from xlsolver.api.document import Document, FilePath, Source, check_folder, open_document
from xlsolver.api.tables import TableSource, as_table
from xlsolver.errors import InputError
from xlsolver.formula.address import Cell
from xlsolver.model.calculator import Calculator
from xlsolver.model.compiler import compile_model
from xlsolver.model.refresh import refresh
from xlsolver.model.settings import Setting, apply_settings, find_cell, named_cells
from xlsolver.reports.content import Report
from xlsolver.reports.design import Design
from xlsolver.reports.placement import place
from xlsolver.reports.sweep import sweep_report, to_csv
from xlsolver.studies.solution import Request
from xlsolver.studies.sweep.cases import Case, Job, Record
from xlsolver.studies.sweep.journal import Journal
from xlsolver.studies.sweep.runner import Goal, Runner
from xlsolver.workbook.patch import apply_changes
from xlsolver.workbook.paths import user_path
from xlsolver.workbook.saving import write_or_divert

if TYPE_CHECKING:
    import pandas

MAX_CASES = 100_000
_MOST_SHOWN = 30  # variables that get a column without being asked for


class SweepOptions(TypedDict, total=False):
    sheet: str | None
    set: Mapping[str, Setting] | None
    tables: Mapping[str, TableSource] | None
    engine: str
    time_limit: float | None
    gap: float | None
    seed: int | None
    show: Sequence[str]  # more cells for the table
    workers: int | None  # default: one a core
    scheduler: str | None  # a Dask scheduler's address
    journal: FilePath | None  # a file through which an interrupted sweep resumes
    progress: Callable[[int, int], None] | None  # cases done, and cases in all


@dataclass
class Sweep:
    """One row a case: what was varied, `status`, `objective`, the design, and `message`."""

    rows: list[dict[str, Any]]
    warnings: list[str]
    resumed: int  # cases taken from the journal
    output: Path | None
    _report: Report = field(repr=False, compare=False)
    _study: "_Study" = field(repr=False, compare=False)

    def frame(self) -> "pandas.DataFrame":
        import pandas

        return pandas.DataFrame(self.rows)

    def save(self, path: FilePath | None = None) -> Path:
        """As CSV, or as a copy of the workbook with a Sweep sheet: by default `<name>.sweep.<ext>`.

        Returns the path written, which is a neighbour of the one asked for if that is locked.
        """
        document, model = self._study.document, self._study.design.model
        target = sweep_destination(document, path)
        if target.suffix.lower() == ".csv":
            data = to_csv(list(self.rows[0]), [list(row.values()) for row in self.rows])
        else:
            changes, _ = refresh(Calculator(model.inputs), {})
            place(changes, document.book, f"{model.sheet}/sweep", [self._report])
            data = apply_changes(document.package, changes).to_bytes()
        self.output = write_or_divert(target, data, self.warnings)
        return self.output

    def to_dict(self) -> dict[str, Any]:
        output = str(self.output) if self.output else None
        return {"rows": self.rows, "warnings": self.warnings, "resumed": self.resumed, "output": output}


def sweep_destination(document: Document, path: FilePath | None) -> Path:
    if path is not None and Path(path).suffix.lower() == ".csv":
        return check_folder(user_path(path))
    return document.destination(path, tag="sweep")


class _Study:
    def __init__(self, source: Source, options: SweepOptions) -> None:
        if unknown := options.keys() - SweepOptions.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument '{min(unknown)}'")
        if (options.get("workers") or 1) < 1 or options.get("workers") == 0:
            raise InputError("The number of workers must be 1 or more.")
        self.options, self.document = options, open_document(source)
        self.request = Request(
            options.get("engine", "auto"), options.get("time_limit"), options.get("gap"), options.get("seed")
        )
        self.inputs, stored = self.document.prepare(options.get("sheet"), options.get("set"), options.get("tables"))
        self.design, self.sheet = Design(compile_model(self.inputs, stored)), stored.sheet
        self._names = {cell: name for name, cell in named_cells(self.inputs, self.sheet).items()}

    def cell(self, text: str) -> Cell:
        return find_cell(self.inputs, self.sheet, text)

    def key(self, cell: Cell) -> str:
        name = self._names.get(cell)
        return str(cell) if name is None or name in ("status", "objective", "message", "limit") else name

    def heading(self, cell: Cell) -> str:
        quantity = self.design.quantity(cell)
        return f"{quantity.name} ({quantity.unit})" if quantity.unit else quantity.name

    def runner(self, first: Sequence[Cell] = ()) -> Runner:
        design, options = self.design, self.options
        own = [each.cell for each in (*design.variables[:_MOST_SHOWN], *design.results)]
        shown = list(dict.fromkeys([*first, *map(self.cell, options.get("show", ())), *own]))
        job = Job(self.document.package.to_bytes(), self.sheet, dict(self.inputs.settings), self.request, shown)
        journal = Journal(Path(path) if (path := options.get("journal")) else None, job)
        return Runner(job, journal, options.get("workers"), options.get("scheduler"), options.get("progress"))

    def result(
        self,
        runner: Runner,
        given: list[dict[str, Any]],
        headings: list[str],
        records: list[Record],
        title: str,
        chart: tuple[int, int, int | None],
    ) -> Sweep:
        """`given` is each case's own columns, with `headings` for people."""
        shown, objective, book = runner.job.shown, self.design.objective, self.inputs.book
        keys = [self.key(cell) + (" (solved)" if self.key(cell) in given[0] else "") for cell in shown]
        rows = [
            own
            | {"status": record["status"], "objective": record["objective"]}
            | dict(zip(keys, record["values"] or [None] * len(keys)))
            | {"message": record["message"]}
            for own, record in zip(given, records)
        ]
        goal = self.heading(objective.cell) if objective and "limit" not in given[0] else "Objective"
        headings = [*headings, "Status", goal, *map(self.heading, shown), "Remarks"]
        formats = ["General"] * (len(given[0]) + 1) + [
            objective.number_format if objective and goal != "Objective" else "General"
        ]
        report = sweep_report(
            title, headings, [list(row.values()) for row in rows], [*formats, *map(book.number_format, shown)], chart
        )
        return Sweep(rows, list(self.inputs.warnings), runner.resumed, None, report, self)


def sweep(
    source: Source,
    vary: Mapping[str, Iterable[Setting]] | None = None,
    *,
    cases: TableSource | None = None,
    **options: Unpack[SweepOptions],
) -> Sweep:
    """Solves again for every combination in `vary`, or for each row of `cases`, whose headings name cells."""
    if bool(vary) == (cases is not None):
        raise InputError("Give the conditions to vary, or a table of cases, but not both.")
    study = _Study(source, options)
    table = as_table(cases if cases is not None else _grid(vary or {}))
    cells = _case_cells(study, table.headings, table.label, labelled=cases is not None)
    given: list[dict[str, Any]] = [dict(zip(table.headings, line.cells)) for line in table.lines]
    for own in given:
        own.update((name, _as_set(study, cell, own[name])) for name, cell in cells.items())
    runner = study.runner()
    records = runner.run(
        [Case({str(cell): own[name] for name, cell in cells.items() if own[name] is not None}) for own in given]
    )
    headings = [study.heading(cells[name]) if name in cells else name for name in table.headings]
    varied = [at for at, name in enumerate(table.headings) if name in cells]
    family = varied[0] if vary and len(varied) == 2 else None
    chart = (
        varied[-1] if vary else varied[0],
        len(headings) + (1 if study.design.model.problem.has_objective else 2),
        family,
    )
    found = study.result(runner, given, headings, records, "The best solution of each case", chart)
    found.warnings += table.warnings + [
        f"Column '{name}' names no cell, so it is only a label." for name in table.headings if name not in cells
    ]
    return found


def _grid(vary: Mapping[str, Iterable[Setting]]) -> dict[str, Sequence[Setting]]:
    """The first condition changes fastest and comes last, so that the chart has it across."""
    lists = {
        name: [values] if isinstance(values, str) else list(values) for name, values in reversed(list(vary.items()))
    }
    size = 1
    for values in lists.values():
        size *= len(values)
    if not 0 < size <= MAX_CASES:
        raise InputError(f"A sweep needs from 1 to {MAX_CASES:,} cases, and this has {size:,}.")
    return dict(zip(lists, zip(*product(*lists.values()))))


def _case_cells(study: _Study, headings: list[str], label: str, labelled: bool) -> dict[str, Cell]:
    """A misspelt heading must not pass for a label, so only a few plain words may."""
    cells = {}
    for heading in headings:
        if not heading or headings.count(heading) > 1:
            raise InputError(
                f"Each column of {label} needs a heading of its own that names a cell, such as power or B4."
            )
        if not (
            labelled
            and heading.casefold() in ("case", "name", "label", "note", "id")
            and not study.inputs.book.find_name(heading, study.sheet)
        ):
            cells[heading] = study.cell(heading.partition(" (")[0] if "!" not in heading else heading)
            if study.inputs.is_calculated(cells[heading]):
                raise InputError(
                    f"{heading} ({cells[heading]}) holds a formula, so it cannot be varied. Vary its inputs."
                )
    if not cells:
        raise InputError(f"No column of {label} names a cell.")
    return cells


def _as_set(study: _Study, cell: Cell, value: Any) -> Any:
    """The value as the cell will hold it. One that is unfit stays as given, and fails in its own case."""
    try:
        return value if value is None else apply_settings(study.inputs, study.sheet, {str(cell): value}).settings[cell]
    except InputError:
        return value


def trade_off(
    source: Source,
    *,
    minimise: str | Sequence[str] = (),
    maximise: str | Sequence[str] = (),
    steps: int = 10,
    between: tuple[float, float] | None = None,
    **options: Unpack[SweepOptions],
) -> Sweep:
    """The curve between two cells, given in `minimise` and `maximise`.

    One is optimised (the model's own objective, if it is one of them) under `steps` limits on the other.
    """
    study = _Study(source, options)
    low, high = ([names] if isinstance(names, str) else names for names in (minimise, maximise))
    goals: list[Goal] = [(study.cell(name), "min") for name in low]
    goals += [(study.cell(name), "max") for name in high]
    if len(goals) != 2 or goals[0][0] == goals[1][0] or not 2 <= steps <= MAX_CASES:
        raise InputError("A trade-off needs two different cells to minimise or maximise, and 2 or more steps.")
    first, second = sorted(goals, key=lambda goal: goal[0] != study.design.model.statement.objective)
    runner = study.runner([first[0], second[0]])
    limits, records = zip(*runner.trade_off(first, second, steps, between))
    heading = f"{'Most' if second[1] == 'min' else 'Least'} allowed: {study.heading(second[0])}"
    return study.result(
        runner, [{"limit": limit} for limit in limits], [heading], list(records), "Trade-off", (4, 3, None)
    )
