"""The generalized reduced gradient method. Its iterates stay feasible, where a sheet is least likely to fail."""

from xlsolver.engines.epigraph import without_kinks
from xlsolver.engines.grg.descent import descend
from xlsolver.engines.local import polish_with, solve_with
from xlsolver.engines.outcome import Outcome
from xlsolver.engines.search import Search
from xlsolver.graph.data import Floats
from xlsolver.model.problem import Problem

__all__ = ["descend", "polish", "solve"]

_METHOD = without_kinks(descend, most=150)


def solve(problem: Problem, search: Search) -> Outcome:
    return solve_with(_METHOD, problem, search)


def polish(problem: Problem, search: Search, x: Floats) -> None:
    """Offers the end of one descent from x, with the integers held at their rounded values."""
    polish_with(_METHOD, problem, search, x)
