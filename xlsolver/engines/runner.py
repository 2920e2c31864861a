"""What every solve does around its engine: the plain cases first, and no more claimed than was shown."""

from dataclasses import replace

import numpy as np

from xlsolver.engines.catalog import run_engine
from xlsolver.engines.edges import off_edges
from xlsolver.engines.outcome import Outcome, Status, Stop
from xlsolver.engines.search import Search
from xlsolver.graph.node import Node
from xlsolver.model.bounds import infer_bounds
from xlsolver.model.picks import tabulate_picks
from xlsolver.model.problem import Problem


def run(engine: str, search: Search) -> Outcome:
    problem = search.problem
    search.engine = engine
    if clash := _clash(problem):
        return search.outcome(Status.INFEASIBLE, Stop.FINISHED, clash)
    search.offer(problem.start)
    if not (problem.is_linear and not problem.permutations and engine in ("auto", "milp")):
        reduced = _reduce(problem, search)
        if search.best is None and (reduced is None or _clash(reduced)):
            return search.outcome(Status.INFEASIBLE)
        problem = reduced or problem
    outcome = off_edges(search.problem, run_engine(engine, problem, search))
    if outcome.status is Status.OPTIMAL and outcome.stop is not Stop.FINISHED:
        return replace(outcome, status=Status.FEASIBLE)
    if outcome.status.has_point and outcome.stop is Stop.FINISHED and not problem.has_objective:
        return replace(outcome, status=Status.OPTIMAL, bound=outcome.objective)  # every feasible point is as good
    return outcome


def _reduce(problem: Problem, search: Search) -> Problem | None:
    """With the bounds inferred, idle and pinned variables folded away, and picks as tables. None if infeasible."""
    start = problem.snap(problem.start)
    narrowed = infer_bounds(problem.fixed({index: start[index] for index in problem.idle}), stopped=search.stopped)
    if narrowed is None:
        return None
    pinned = np.flatnonzero(~narrowed.free).tolist()
    return tabulate_picks(narrowed.fixed({index: narrowed.lower[index] for index in pinned}))


def _clash(problem: Problem) -> str | None:
    """A proof of infeasibility that needs no engine."""
    for index in np.flatnonzero(problem.lower > problem.upper).tolist():
        kind = "whole number" if problem.integer[index] else "number"
        return f"No {kind} lies within the bounds of {problem.variables[index].origin}."
    for constraint in problem.constraints:
        body, room = constraint.body, constraint.tolerance
        if not isinstance(body, Node) and not constraint.lower - room <= body <= constraint.upper + room:
            return f"The constraint {constraint.name} is broken whatever the variables are."
    return None
