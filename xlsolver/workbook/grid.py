"""The rows and cells of a worksheet's XML, found or made by position."""

from bisect import bisect

from xlsolver.formula.address import Area
from xlsolver.workbook.book import Position
from xlsolver.workbook.markup import Element, add, child, children, flag
from xlsolver.workbook.positions import DIGITS, parse_area, parse_column, parse_row, spell


class Grid:
    def __init__(self, root: Element) -> None:
        data = child(root, "sheetData")
        if data is None:
            raise ValueError("it has no table of cells")
        self.cells: dict[Position, Element] = {}
        self._root = root
        self._data = data
        self._rows: dict[int, Element] = {}
        self._columns: dict[int, list[int]] = {}
        row = 0
        for element in children(data, "row"):
            row = parse_row(element.get("r") or str(row + 1))
            self._index(row, element)
        self._row_numbers = sorted(self._rows)
        self._column_styles = [
            (int(entry.get("min", "0")), int(entry.get("max", "0")), entry.get("style"))
            for entry in children(root, "cols", "col")
        ]

    def _index(self, row: int, element: Element) -> None:
        """Addresses that were implied are spelled out, or an insertion would move them."""
        element.set("r", str(row))
        self._rows[row] = element
        columns = self._columns.setdefault(row, [])
        col = 0
        for cell in children(element, "c"):
            address = cell.get("r")
            col = parse_column(address.rstrip(DIGITS)) if address else col + 1
            if not address:
                cell.set("r", spell((row, col)))
            self.cells[row, col] = cell
            columns.append(col)
        columns.sort()

    def cell(self, position: Position) -> Element:
        if position in self.cells:
            return self.cells[position]
        row, col = position
        parent = self._row(row)
        cell = self.cells[position] = add(parent, "c", r=spell(position), s=self._inherited_style(parent, col))
        columns = self._columns[row]
        place = bisect(columns, col)
        if place:
            self.cells[row, columns[place - 1]].addnext(cell)
        else:
            parent.insert(0, cell)
        columns.insert(place, col)
        _widen_spans(parent, col)
        self._widen_dimension(row, col)
        return cell

    def _row(self, row: int) -> Element:
        if row not in self._rows:
            element = self._rows[row] = add(self._data, "row", r=row)
            place = bisect(self._row_numbers, row)
            if place:
                self._rows[self._row_numbers[place - 1]].addnext(element)
            else:
                self._data.insert(0, element)
            self._row_numbers.insert(place, row)
            self._columns[row] = []
        return self._rows[row]

    def _inherited_style(self, row: Element, col: int) -> str | None:
        if flag(row, "customFormat"):
            return row.get("s")
        return next((style for first, last, style in self._column_styles if first <= col <= last), None)

    def _widen_dimension(self, row: int, col: int) -> None:
        dimension = child(self._root, "dimension")
        if dimension is not None:
            _, top, left, bottom, right = parse_area("", dimension.get("ref") or "A1")
            dimension.set("ref", Area("", min(top, row), min(left, col), max(bottom, row), max(right, col)).a1)


def _widen_spans(row: Element, col: int) -> None:
    ends = [int(end) for end in row.get("spans", "").replace(":", " ").split()]
    if ends:
        row.set("spans", f"{min(*ends, col)}:{max(*ends, col)}")
