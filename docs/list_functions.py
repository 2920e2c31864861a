"""Rewrites the table at the end of functions.md from the code: python docs/list_functions.py"""

import sys
from collections import defaultdict
from pathlib import Path

import xlsolver.formula.functions  # noqa: F401
from xlsolver.formula.registry import FUNCTIONS

PAGE = Path(__file__).with_name("functions.md")
HEADING = "## The list\n"


def page() -> str:
    families = defaultdict(list)
    for name, function in sorted(FUNCTIONS.items()):
        families[str(sys.modules[function.body.__module__].__doc__).partition(".")[0]].append(name)
    rows = [f"| {family} | {', '.join(names)} |\n" for family, names in sorted(families.items())]
    prose = PAGE.read_text(encoding="utf-8").partition(HEADING)[0]
    note = f"{len(FUNCTIONS)} names, listed by `python docs/list_functions.py`."
    return f"{prose}{HEADING}\n{note}\n\n| Family | Functions |\n|---|---|\n{''.join(rows)}"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
