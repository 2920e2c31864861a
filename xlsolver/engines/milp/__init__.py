"""Linear and mixed-integer linear models."""

from dataclasses import replace

import numpy as np

from xlsolver.engines.milp.highs import Answer, solve_program
from xlsolver.engines.milp.program import Program, linear_program
from xlsolver.engines.outcome import Outcome, Status, Stop
from xlsolver.engines.search import Search
from xlsolver.errors import ModelError
from xlsolver.graph.data import Floats
from xlsolver.model.problem import Problem

NOT_LINEAR = 7  # Excel's result code


def solve(problem: Problem, search: Search) -> Outcome:
    if not problem.is_linear or problem.permutations:
        cell = next((node for node in problem.tape.nodes if not node.linear), problem.variables[0]).origin
        raise ModelError(
            f"The model is not linear: {cell} is the first cell in the way. Use --engine auto.", NOT_LINEAR
        )
    return solve_exact(linear_program(problem), problem, search)


def solve_exact(program: Program, problem: Problem, search: Search) -> Outcome:
    """`program` must leave out no feasible point of the problem, so that its bound is the problem's."""
    for careful in (False, True):
        if stop := search.stopped():
            return search.outcome(Status.FEASIBLE, stop)
        answer = solve_program(program, search, careful)
        feasible = answer.x is not None and _offer(program, problem, search, answer)
        if answer.verdict == "infeasible" and search.best is None:
            return search.outcome(Status.INFEASIBLE)
        if answer.verdict == "unbounded" and feasible:
            return search.outcome(Status.UNBOUNDED)
        search.resolution = answer.resolution
        # A bound above a point that we hold is a numerical failure, not a proof.
        if answer.bound <= search.best_objective + 1e-5 * abs(answer.bound) + 1e3 * answer.resolution:
            search.bound = max(search.bound, answer.bound)
        if answer.verdict == "optimal" and search.proven:
            return search.outcome(Status.OPTIMAL)
    return search.outcome(Status.FEASIBLE, search.stopped() or Stop.STALLED)


def _offer(program: Program, problem: Problem, search: Search, answer: Answer) -> bool:
    assert answer.x is not None
    exact = answer.verdict == "optimal"
    if search.offer(_own_variables(program, problem, answer.x), exact) is not None:
        return True
    # An integer that is 1e-7 off can open a big-M row a long way. Round, and solve for the rest.
    whole = np.array(program.integer)
    lower, upper = (np.where(whole, np.rint(answer.x), side).tolist() for side in (program.lower, program.upper))
    rest = solve_program(replace(program, lower=lower, upper=upper, integer=[False] * len(whole)), search, True)
    return rest.x is not None and search.offer(_own_variables(program, problem, rest.x), exact) is not None


def _own_variables(program: Program, problem: Problem, x: Floats) -> Floats:
    """Without rounding noise, and with the start value wherever nothing uses a variable."""
    used = np.zeros(len(x), dtype=bool)
    for terms in (program.cost.terms, *(row.terms for row in program.rows)):
        used[list(terms)] = True
    x = np.where(used[: problem.size], x[: problem.size], problem.snap(problem.start))
    tidy = np.round(x, 9)
    tidy = np.where(np.abs(tidy - x) <= 1e-13 * np.maximum(np.abs(x), 1.0), tidy, x)
    return tidy if np.array_equal(tidy, x) or problem.assess(problem.snap(tidy))[1] == 0 else x
