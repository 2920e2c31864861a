"""A Solver model from texts such as `B5:B9 <= D5:D9`."""

import re

from xlsolver.errors import InputError
from xlsolver.formula.address import quote_sheet
from xlsolver.formula.spelling import with_prefixes
from xlsolver.formula.tokens import split_relation, tokenize
from xlsolver.workbook.solver_model import Relation, StoredConstraint

_SIGNS = {"<=": Relation.LE, "=": Relation.EQ, ">=": Relation.GE}
_KINDS = {"int": Relation.INTEGER, "bin": Relation.BINARY, "dif": Relation.ALL_DIFFERENT, "all": Relation.ALL_DIFFERENT}
_KIND = re.compile(r"(.+?)(?:\s*=\s*|\s+(?:is\s+)?)(int|integer|bin|binary|dif|all[- ]?different)", re.IGNORECASE)


def absolute(text: str, sheet: str) -> str:
    """As Solver stores it: every reference has its sheet and its dollars."""
    parts = []
    for token in tokenize(text.strip().removeprefix("=")):
        kind = token.lastgroup or ""
        if kind in ("cells", "columns", "rows"):
            address = re.sub(r"([A-Z]+|\d+)", r"$\1", token[kind].replace("$", "").upper())
            parts.append(f"{token['sheet'] or quote_sheet(sheet)}!{address}")
        else:
            parts.append(token[0].strip())
    return with_prefixes("".join(parts))


def read_constraint(text: str, sheet: str) -> StoredConstraint:
    text = text.strip().replace("≤", "<=").replace("≥", ">=").replace("==", "=")
    if match := _KIND.fullmatch(text):
        return StoredConstraint(absolute(match[1], sheet), _KINDS[match[2].lower()[:3]], "")
    parts = split_relation(text)
    if parts is None or not parts[0] or not parts[2] or split_relation(parts[2]):
        raise InputError(f"'{text}' is not a constraint. Write it like B5:B9 <= D5:D9, B4 = 10 or A1:A3 integer.")
    return StoredConstraint(absolute(parts[0], sheet), _SIGNS[parts[1]], absolute(parts[2], sheet))
