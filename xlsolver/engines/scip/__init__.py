"""The `global` engine: a proof for mixed discrete and continuous nonlinear models, by SCIP from a local optimum."""

from dataclasses import replace
from functools import partial
from math import inf

from xlsolver.engines import grg, milp
from xlsolver.engines.exhaustive.boxes import EFFORT, FEW, search_boxes
from xlsolver.engines.flatten import flatten
from xlsolver.engines.flatten.obstacle import Obstacle
from xlsolver.engines.opening import first_point, unboxed, within_reach
from xlsolver.engines.outcome import Outcome, Status, Stop
from xlsolver.engines.proof import prove
from xlsolver.engines.scip.backend import solve_program
from xlsolver.engines.search import Search
from xlsolver.model.problem import Problem

_FINEST_GAP = 1e-5  # SCIP's bound rests on constraints that are met only to its tolerance


def solve(problem: Problem, search: Search) -> Outcome:
    if problem.is_linear:
        return milp.solve(problem, search)
    if problem.first_opaque:
        flatten(problem, smooth=True)  # declines at once, unless the opaque pieces can be tabulated
    local = first_point(problem, search)
    search.engine = "global"
    if search.best is not None and not problem.has_objective:
        return search.outcome(Status.FEASIBLE, search.stopped() or Stop.FINISHED)
    problem = within_reach(problem, search)
    if local.stop is Stop.DIVERGED or search.stopped() or problem.first_unbounded():
        return replace(unboxed(local, problem, search), engine="global")
    try:
        outcome = prove_globally(problem, search)
    except Obstacle:
        if problem.first_opaque or problem.free.sum() > FEW:
            raise
        outcome = search.outcome(Status.FEASIBLE, Stop.STALLED)
    if outcome.stop is not Stop.STALLED or problem.free.sum() > FEW:
        return outcome
    # Intervals have no tolerances, so they settle objectives that are too small for SCIP's.
    polish = partial(grg.polish, problem, search)
    return search_boxes(problem, search, polish, inf if problem.designs < inf else 10 * EFFORT)


def prove_globally(problem: Problem, search: Search) -> Outcome:
    """For a problem whose variables all have bounds. Raises Obstacle."""
    search.engine = "global"
    program = flatten(problem, smooth=True)
    options = search.options
    search.options = replace(options, gap=max(options.gap, _FINEST_GAP))
    try:
        backend = partial(solve_program, polish=partial(grg.polish, problem, search))
        return prove(backend, program, problem, search)
    finally:
        search.options = options
