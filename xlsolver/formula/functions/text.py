"""Text."""

import re

from xlsolver.formula.coercion import to_text
from xlsolver.formula.constants import CALC, NA, VALUE
from xlsolver.formula.registry import function
from xlsolver.formula.values import Array, Fault, Scalar, Value


def _split(text: str, delimiters: Array | None, skip_empty: bool, any_case: bool) -> list[str]:
    if delimiters is None:
        return [text]
    marks = [to_text(item) for item in delimiters.flat()]
    if not all(marks):
        raise Fault(VALUE)
    parts = re.split("|".join(map(re.escape, marks)), text, flags=re.IGNORECASE if any_case else 0)
    return [part for part in parts if part or not skip_empty]


@function("TEXTSPLIT")
def textsplit(
    text: str,
    across: Array | None = None,
    down: Array | None = None,
    skip_empty: bool = False,
    any_case: bool = False,
    padding: Scalar = NA,
) -> Value:
    if not text:
        return VALUE
    lines = [_split(line, across, skip_empty, any_case) for line in _split(text, down, skip_empty, any_case)]
    width = max(map(len, lines), default=0)
    return Array([[*line, *[padding] * (width - len(line))] for line in lines]) if width else CALC
