"""The engines by name. Each is imported only when it runs, because their libraries are slow to load."""

from importlib import import_module
from types import ModuleType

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


def load(name: str, search: Search) -> ModuleType:
    """Makes it the search's engine. The clock stops while its libraries load."""
    with search.paused():
        module = import_module(f"xlsolver.engines.{ENGINES[name]}")
    search.engine = name
    return module


def run_engine(name: str, problem: Problem, search: Search) -> Outcome:
    outcome: Outcome = load(name, search).solve(problem, search)
    return outcome
