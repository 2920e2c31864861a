"""What a report says, apart from how it is shown."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlsolver.formula.constants import Constant


class Figure(NamedTuple):
    """A number, shown in the format of the cell that it came from."""

    value: float | None
    number_format: str = "General"


Item = Constant | Figure


class Facts(NamedTuple):
    """Lines of `label: text`, or plain paragraphs where the label is empty."""

    heading: str
    lines: Sequence[tuple[str, str]]


class Table(NamedTuple):
    heading: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Item]]


Block = Facts | Table


@dataclass
class Report:
    name: str  # of its sheet
    title: str
    blocks: list[Block] = field(default_factory=list)


def spell(value: float | None) -> str:
    """For reading: seven digits, grouped in thousands."""
    if value is None or value != value:
        return "n/a"
    if abs(value) >= 1e6 and abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value + 0.0:,.7g}"
