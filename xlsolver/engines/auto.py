"""Chooses an engine from the model's structure."""

from dataclasses import replace

from xlsolver.engines.catalog import run_engine
from xlsolver.engines.outcome import Outcome
from xlsolver.engines.search import Search
from xlsolver.model.problem import Problem

_LARGE = 150  # variables and constraints, beyond which GRG's dense steps are slow


def solve(problem: Problem, search: Search) -> Outcome:
    if problem.is_linear:
        return replace(run_engine("milp", problem, search), reason="every formula is linear in the variables")
    if problem.size + len(problem.constraints) > _LARGE:
        return replace(run_engine("ipopt", problem, search), reason="the model is nonlinear and large")
    search.options = replace(search.options, multistart=True)
    return replace(run_engine("grg", problem, search), reason="the model is nonlinear")
