"""Functions that take or give references."""

from xlsolver.formula.address import MAX_COL, MAX_ROW, Area
from xlsolver.formula.constants import REF, VALUE, Error
from xlsolver.formula.context import Context, Lazy
from xlsolver.formula.registry import function
from xlsolver.formula.values import (
    Array,
    Choice,
    Fault,
    Grid,
    NotAlgebraic,
    Range,
    Union,
    Value,
    as_grid,
    column,
    select,
)
from xlsolver.graph import algebra as a
from xlsolver.graph.node import Node, Term


@function("INDEX")
def index(source: Value, row: Term, col: Term | None = None, area: int = 1) -> Value:
    if isinstance(source, Error):
        return source
    areas = source.ranges if isinstance(source, Union) else [as_grid(source)]
    if not 1 <= area <= len(areas):
        return REF
    grid = areas[area - 1]
    if col is None:
        row, col = (1.0, row) if grid.height == 1 else (row, 0.0)
    if isinstance(row, Node) and isinstance(col, Node):
        return _pick_cell(grid, row, col)
    if isinstance(row, Node):
        return _pick(row, [_part(grid, at + 1.0, col) for at in range(_used(grid))])  # type: ignore[arg-type]
    if isinstance(col, Node):
        return _pick(col, [_part(grid, row, at + 1.0) for at in range(grid.width)])
    return _part(grid, row, col)


def _used(grid: Grid) -> int:
    """The rows worth picking from: not the million blanks at the end of a whole column."""
    return len(grid.array().stored) if grid.height > 100_000 else grid.height


def _part(grid: Grid, row: float, col: float) -> Grid:
    """0 takes every row, or every column."""
    top, left = int(a.truncate(row)), int(a.truncate(col))  # type: ignore[arg-type]
    if top < 0 or left < 0:
        raise Fault(VALUE)
    if top > grid.height or left > grid.width:
        raise Fault(REF)
    return grid.part(max(top - 1, 0), max(left - 1, 0), 1 if top else grid.height, 1 if left else grid.width)


def _pick(number: Node, options: list[Grid]) -> Value:
    """A variable index of 0 is taken as an error: "every row" is never what a model means by it."""
    return select(a.subtract(a.floor(number), 1.0), options)


def _pick_cell(grid: Grid, row: Node, col: Node) -> Value:
    across = a.pick(a.subtract(a.floor(col), 1.0), [float(at) for at in range(grid.width)])
    position = a.add(a.multiply(float(grid.width), a.subtract(a.floor(row), 1.0)), across)
    return select(position, grid.part(0, 0, _used(grid), grid.width).array().flat())


@function("OFFSET")
def offset(origin: Range, down: int, across: int, height: int | None = None, width: int | None = None) -> Value:
    def span(start: int, length: int, most: int) -> tuple[int, int]:
        first, last = (start, start + length - 1) if length > 0 else (start + length + 1, start)
        if length == 0 or first < 1 or last > most:
            raise Fault(REF)
        return first, last

    top, bottom = span(origin.area.top + down, origin.height if height is None else height, MAX_ROW)
    left, right = span(origin.area.left + across, origin.width if width is None else width, MAX_COL)
    return Range(origin.cells, Area(origin.area.sheet, top, left, bottom, right))


def _place(context: Context, reference: Lazy | None) -> tuple[Area, bool]:
    """The area asked about, and whether the answer is for all its rows or columns."""
    if reference is None:
        return context.array_area or context.cell.area, True
    value = reference.value()
    if isinstance(value, Choice):
        raise NotAlgebraic
    if not isinstance(value, Range):
        raise Fault(value if isinstance(value, Error) else VALUE)
    return value.area, reference.array


@function("ROW")
def row_(context: Context, reference: Lazy | None = None) -> Value:
    area, every = _place(context, reference)
    return column(map(float, range(area.top, area.bottom + 1))) if every and area.height > 1 else float(area.top)


@function("COLUMN")
def column_(context: Context, reference: Lazy | None = None) -> Value:
    area, every = _place(context, reference)
    return Array([list(map(float, range(area.left, area.right + 1)))]) if every and area.width > 1 else float(area.left)


@function("ROWS")
def rows(grid: Grid) -> int:
    return grid.height


@function("COLUMNS")
def columns(grid: Grid) -> int:
    return grid.width


@function("SINGLE")
def single(context: Context, value: Value) -> Value:
    """The `@` operator."""
    return context.intersect(value)


@function("ANCHORARRAY")
def anchorarray(context: Context, anchor: Range) -> Value:
    """The `#` operator."""
    area = context.host.spill_area(anchor.area.first)
    return Range(context.host, area) if area else REF
