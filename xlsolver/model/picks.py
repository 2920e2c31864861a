"""Replaces each lookup on one integer variable by a table of its values.

A table is quicker to evaluate, has exact intervals, and has a slope when the variable is relaxed.
"""

import numpy as np

from xlsolver.graph import algebra
from xlsolver.graph.data import Numbers
from xlsolver.graph.node import Node, Term, cone
from xlsolver.graph.rewrite import substitute, supports
from xlsolver.graph.tape import Tape
from xlsolver.model.problem import Problem

_MOST_VALUES = 1_000


def tabulate_picks(problem: Problem) -> Problem:
    nodes = problem.tape.nodes
    small = problem.integer & (problem.upper - problem.lower < _MOST_VALUES)
    if not small.any() or all(node.op.smooth for node in nodes):
        return problem
    only = {node: min(found) for node, found in supports(nodes, 1).items() if found and small[min(found)]}
    stepped: set[Node] = set()
    for node in nodes:
        if node in only and (not node.op.smooth or any(arg in stepped for arg in node.args)):
            stepped.add(node)
    by_variable: dict[int, list[Node]] = {}
    for node in cone(problem.roots, lambda node: node not in stepped):
        if node in stepped:
            by_variable.setdefault(only[node], []).append(node)
    tables: dict[Node, Term] = {}
    for index, pieces in by_variable.items():
        tables.update(_tables(problem, index, pieces))
    return problem.with_roots(substitute(problem.roots, tables))


def _tables(problem: Problem, index: int, pieces: list[Node]) -> dict[Node, Term]:
    variable, first = problem.variables[index], float(problem.lower[index])
    columns = Tape(pieces).batch({index: np.arange(first, problem.upper[index] + 1)})
    tables = {}
    for piece, values in zip(pieces, columns):
        variable.graph.origin = piece.origin
        table = algebra.table(algebra.subtract(variable, first), Numbers(values))
        tables[piece] = float(values[0]) if (values == values[0]).all() else table
    return tables
