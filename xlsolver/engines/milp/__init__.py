"""Linear models, and those that can be made linear exactly: catalog picks, IF, ABS, MIN, MAX and their kin."""

from xlsolver.engines.flatten import flatten
from xlsolver.engines.flatten.program import Program
from xlsolver.engines.milp.highs import solve_program
from xlsolver.engines.outcome import Outcome
from xlsolver.engines.proof import prove
from xlsolver.engines.search import Search
from xlsolver.model.problem import Problem


def solve(problem: Problem, search: Search, program: Program | None = None) -> Outcome:
    """`program` is the flattened problem, if the caller has it already."""
    return prove(solve_program, program or flatten(problem), problem, search)
