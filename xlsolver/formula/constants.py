"""What a cell can hold."""

from dataclasses import dataclass, field

from xlsolver.formula.address import Cell


@dataclass(frozen=True, slots=True)
class Error:
    """An Excel error value. It remembers the cell where it began, so that messages can name the cause."""

    code: str
    origin: Cell | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return self.code


# Numbers are always floats, and None is a blank cell.
Constant = float | bool | str | Error | None

NULL = Error("#NULL!")
DIV0 = Error("#DIV/0!")
VALUE = Error("#VALUE!")
REF = Error("#REF!")
NAME = Error("#NAME?")
NUM = Error("#NUM!")
NA = Error("#N/A")
SPILL = Error("#SPILL!")
CALC = Error("#CALC!")
