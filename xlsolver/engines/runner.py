"""What every solve does around its engine: the plain cases first, and no more claimed than was shown."""

from dataclasses import replace

import numpy as np

from xlsolver.engines.catalog import run_engine
from xlsolver.engines.outcome import Outcome, Status, Stop
from xlsolver.engines.search import Search
from xlsolver.graph.node import Node
from xlsolver.model.problem import Problem


def run(engine: str, search: Search) -> Outcome:
    problem = search.problem
    search.engine = engine
    if clash := _clash(problem):
        return search.outcome(Status.INFEASIBLE, Stop.FINISHED, clash)
    search.offer(problem.start)
    held = {int(index): problem.lower[index] for index in np.flatnonzero(problem.lower == problem.upper)}
    outcome = run_engine(engine, problem.fixed(held) if held and not problem.is_linear else problem, search)
    if outcome.status is Status.OPTIMAL and outcome.stop is not Stop.FINISHED:
        return replace(outcome, status=Status.FEASIBLE)
    return outcome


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
