"""The reports by name."""

from collections.abc import Callable, Sequence

from xlsolver.errors import InputError
from xlsolver.reports.answer import answer_report
from xlsolver.reports.content import Report
from xlsolver.reports.design import Design
from xlsolver.studies.solution import Solution

_BUILDERS: dict[str, Callable[[Solution, Design], Report]] = {"answer": answer_report}


def report_kinds(asked: Sequence[str]) -> list[str]:
    kinds = [
        kind.strip().lower() for item in ([asked] if isinstance(asked, str) else asked) for kind in item.split(",")
    ]
    for kind in kinds:
        if kind not in (*_BUILDERS, "all"):
            raise InputError(f"There is no report '{kind}'. Choose from: {', '.join(_BUILDERS)}, all.")
    return [kind for kind in _BUILDERS if kind in kinds or "all" in kinds or kind == "answer"]


def build_reports(kinds: Sequence[str], solution: Solution, design: Design) -> list[Report]:
    return [_BUILDERS[kind](solution, design) for kind in kinds]
