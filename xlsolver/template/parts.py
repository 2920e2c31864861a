"""What a template is made of. A `when` is a formula: while it is FALSE, the part is greyed and has no effect."""

from collections.abc import Sequence
from dataclasses import dataclass

Number = float | str  # a number, or a formula that gives one


@dataclass(frozen=True)
class Line:
    """A row of the sheet. `name` is the defined name of its value cell."""

    name: str
    label: str
    symbol: str
    unit: str
    when: str | None


@dataclass(frozen=True)
class Condition(Line):
    value: float | str
    valid: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    whole: bool = False


@dataclass(frozen=True)
class Variable(Line):
    lower: Number
    upper: Number
    conventional: float | str
    integer: bool = False
    table: str | None = None  # for a pick


@dataclass(frozen=True)
class Calculation(Line):
    formula: str
    decimals: int


@dataclass(frozen=True)
class Limit(Line):
    value: str
    sign: str
    limit: str
    decimals: int


@dataclass(frozen=True)
class Heading:
    text: str
    when: str | None = None


@dataclass(frozen=True)
class Check:
    label: str
    holds: str
    message: str
    fatal: bool


@dataclass(frozen=True)
class Catalog:
    name: str
    title: str
    columns: dict[str, str]  # key, and heading
    rows: Sequence[Sequence[float | str]]
    ascending: bool


@dataclass(frozen=True)
class Circle(Line):
    x: str
    y: str
    diameter: str
