"""For models that are not smooth, or have no algebra at all: differential evolution with restarts, and a polish."""

from math import inf

import numpy as np

from xlsolver.engines.catalog import load
from xlsolver.engines.evolutionary.neighbours import climb
from xlsolver.engines.evolutionary.population import RUNAWAY, evolve
from xlsolver.engines.outcome import Outcome, Status, Stop
from xlsolver.engines.search import Search
from xlsolver.model.problem import Problem

_MOST_RUNS = 12
_FRUITLESS = 3  # runs in a row, after which it stops
_MOST_POLISHED = 150  # variables


def solve(problem: Problem, search: Search) -> Outcome:
    fruitless = 0
    for run in range(_MOST_RUNS if problem.free.any() else 0):
        before = search.best_objective
        with np.errstate(all="ignore"):
            x = climb(problem, search, evolve(problem, search, run))
        if not problem.permutations and (problem.free & ~problem.integer).any() and problem.size <= _MOST_POLISHED:
            load("grg", search).polish(problem, search, x)
            search.engine = "evolutionary"
        if search.best is not None and np.abs(search.best).max() > RUNAWAY:
            return search.outcome(Status.FEASIBLE, search.stopped() or Stop.DIVERGED)
        gained = search.best_objective < before - 1e-7 * abs(search.best_objective) or before == inf
        fruitless = 0 if gained else fruitless + 1
        if search.stopped() or fruitless >= _FRUITLESS or (search.best is not None and not problem.has_objective):
            break
    search.offer(problem.start)
    return search.outcome(Status.FEASIBLE, search.stopped() or Stop.FINISHED)
