"""The engines by name. Each is imported only when it runs, because their libraries are slow to load."""

from importlib import import_module

from xlsolver.engines.outcome import Outcome
from xlsolver.engines.search import Search
from xlsolver.model.problem import Problem

ENGINES = {
    "auto": "auto",
    "grg": "grg",
    "milp": "milp",
    "global": "scip",
    "exhaustive": "exhaustive",
    "evolutionary": "evolutionary",
    "penalty": "penalty",
    "monte-carlo": "monte_carlo",
    "ipopt": "ipopt",
}


def run_engine(name: str, problem: Problem, search: Search) -> Outcome:
    with search.paused():
        module = import_module(f"xlsolver.engines.{ENGINES[name]}")
    search.engine = name
    outcome: Outcome = module.solve(problem, search)
    return outcome
