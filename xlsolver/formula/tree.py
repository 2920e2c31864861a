"""The parsed form of a formula."""

from typing import NamedTuple

from xlsolver.formula.address import MAX_COL, MAX_ROW, Area
from xlsolver.formula.constants import Constant


class Literal(NamedTuple):
    value: Constant


class Omitted(NamedTuple):
    """An argument left empty, as in `IF(A1,,2)`."""


class ArrayLiteral(NamedTuple):
    rows: list[list[Constant]]


class Reference(NamedTuple):
    sheet: str | None  # `First:Last` for a span of sheets
    top: int
    left: int
    bottom: int
    right: int
    relative: tuple[bool, bool, bool, bool]  # which of the four move when the formula is copied

    def area(self, sheet: str, down: int = 0, across: int = 0) -> Area:
        """Where the reference points from a copy of its formula. Past the sheet's edge it wraps, as in Excel."""
        _, top, left, bottom, right, relative = self
        if down:
            top = (top + down * relative[0] - 1) % MAX_ROW + 1
            bottom = (bottom + down * relative[2] - 1) % MAX_ROW + 1
        if across:
            left = (left + across * relative[1] - 1) % MAX_COL + 1
            right = (right + across * relative[3] - 1) % MAX_COL + 1
        if top > bottom:
            top, bottom = bottom, top
        if left > right:
            left, right = right, left
        return Area(sheet, top, left, bottom, right)


class External(NamedTuple):
    """A reference into another workbook."""

    text: str


class Name(NamedTuple):
    sheet: str | None
    name: str


class TableReference(NamedTuple):
    table: str | None  # None: the table that holds the formula
    parts: tuple[str, ...]  # "#all", "#headers", "#data", "#totals", "#this row"
    columns: tuple[str, ...]  # none, one, or the first and last


class Unary(NamedTuple):
    operator: str  # "-" or "%"
    operand: "Tree"


class Chain(NamedTuple):
    """Binary operators applied left to right. Flat, so that a sum of a thousand terms needs no recursion."""

    first: "Tree"
    rest: "list[tuple[str, Tree]]"


class Call(NamedTuple):
    name: str  # upper case, without the file format's prefixes
    args: "list[Tree]"


class Invocation(NamedTuple):
    """`LAMBDA(x, x+1)(2)`"""

    callee: "Tree"
    args: "list[Tree]"


Tree = (
    Literal | Omitted | ArrayLiteral | Reference | External | Name | TableReference | Unary | Chain | Call | Invocation
)
