"""Which cells a change can reach.

It reads references off the formulas' text, so it also sees through formulas that we cannot calculate.
It may name too many cells, but never too few.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from xlsolver.formula.address import MAX_COL, MAX_ROW, Area, Cell
from xlsolver.formula.tokens import REFERENCE_KINDS, bare, reference, tokenize
from xlsolver.formula.tree import Name, Reference, TableReference, Tree
from xlsolver.model.scope import Scope
from xlsolver.workbook.book import Formula, Workbook

_STRETCHING = frozenset({"SUMIF", "AVERAGEIF", "LOOKUP"})  # they read a short range as far as the longest
_WANDERING = frozenset({"OFFSET", ":"})  # they can read anywhere on the sheets that they mention

_Square = tuple[str, int, int, int, int]


class Dependents:
    """Areas are filed in grids of power-of-two squares, each in the grid that fits it, so that look-ups are quick."""

    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._scope = Scope(book)
        self._mentions: dict[str, tuple[list[Tree], set[str]]] = {}
        self._grids: dict[str, set[tuple[int, int]]] = defaultdict(set)
        self._squares: dict[_Square, list[tuple[Area, Cell]]] = defaultdict(list)
        for sheet in book.sheets.values():
            for (row, col), formula in sheet.formulas.items():
                cell = Cell(sheet.name, row, col)
                for area in self._reads(cell, formula):
                    self._file(area, cell)

    def downstream(self, changed: Iterable[Cell]) -> set[Cell]:
        """The formula cells, and the cells that their arrays fill, whose values may follow from these."""
        reached: set[Cell] = set()
        unvisited: dict[_Square, list[tuple[Area, Cell]]] = {}
        stack = list(changed)
        while stack:
            for reader in self._readers(stack.pop(), unvisited):
                if reader not in reached:
                    formula = self._book.formula(reader)
                    cells = list(formula.array.cells()) if formula and formula.array else [reader]
                    reached.update(cells)
                    stack += cells
        return reached

    def _readers(self, cell: Cell, unvisited: dict[_Square, list[tuple[Area, Cell]]]) -> Iterator[Cell]:
        for down, across in self._grids.get(cell.sheet, ()):
            square = (cell.sheet, down, across, cell.row >> down, cell.col >> across)
            if entries := unvisited.get(square, self._squares.get(square)):
                unvisited[square] = [entry for entry in entries if not entry[0].holds(cell)]
                yield from (reader for area, reader in entries if area.holds(cell))

    def _file(self, area: Area, reader: Cell) -> None:
        sheet, top, left, bottom, right = area
        down, across = (bottom - top).bit_length(), (right - left).bit_length()
        self._grids[sheet].add((down, across))
        for row in range(top >> down, (bottom >> down) + 1):
            for col in range(left >> across, (right >> across) + 1):
                self._squares[sheet, down, across, row, col].append((area, reader))

    def _reads(self, cell: Cell, formula: Formula) -> list[Area]:
        if formula.data_table and formula.array:
            return [formula.array._replace(top=max(formula.array.top - 1, 1), left=max(formula.array.left - 1, 1))]
        areas: list[Area] = []
        calls: set[str] = set()
        texts = [(formula.text, (cell.row - formula.anchor[0], cell.col - formula.anchor[1]))]
        for text, offset in texts:  # grows as names are opened
            trees, functions = self._scan(text)
            calls |= functions
            for tree in trees:
                if isinstance(tree, Reference):
                    areas += [tree.area(sheet, *offset) for sheet in self._scope.sheets(tree.sheet or cell.sheet)]
                elif (named := self._named(tree, cell)) and named not in texts:
                    texts.append(named)
                elif table := self._table(tree, cell):
                    areas.append(table)
        return self._widened(areas, calls) if calls else areas

    def _named(self, tree: Tree, cell: Cell) -> tuple[str, tuple[int, int]] | None:
        if not isinstance(tree, Name):
            return None
        sheets = self._scope.sheets(tree.sheet or cell.sheet)
        name = self._book.find_name(tree.name, sheets[0]) if sheets else None
        return (name.text, (cell.row - 1, cell.col - 1)) if name else None

    def _table(self, tree: Tree, cell: Cell) -> Area | None:
        if isinstance(tree, Name):
            tree = TableReference(tree.name, (), ())
        return self._scope.table_area(tree, cell) if isinstance(tree, TableReference) else None

    def _widened(self, areas: list[Area], calls: set[str]) -> list[Area]:
        if "INDIRECT" in calls or calls & _WANDERING:
            sheets = self._book.sheets if "INDIRECT" in calls else {area.sheet for area in areas}
            return [Area(sheet, 1, 1, MAX_ROW, MAX_COL) for sheet in sheets]
        if calls & _STRETCHING and areas:
            height, width = max(area.height for area in areas), max(area.width for area in areas)
            return [area._replace(bottom=area.top + height - 1, right=area.left + width - 1) for area in areas]
        return areas

    def _scan(self, text: str) -> tuple[list[Tree], set[str]]:
        """The references in a formula, and the functions and range operators around them."""
        if text not in self._mentions:
            trees: list[Tree] = []
            calls = set()
            for token in tokenize(text):
                if token.lastgroup in REFERENCE_KINDS:
                    trees.append(reference(token))
                elif token.lastgroup == "function":
                    calls.add(bare(token["function"]).upper())
                    trees.append(Name(None, token["function"]))  # it may be a named LAMBDA
                elif token["operator"] == ":":
                    calls.add(":")
            self._mentions[text] = trees, calls
        return self._mentions[text]
