"""Derivatives as expressions of the graph itself, so that intervals can bound them over a box."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import log, pi, sqrt

from xlsolver.graph import algebra as a
from xlsolver.graph import ops
from xlsolver.graph.linear import weights
from xlsolver.graph.node import Node, Op, Term, cone

_MOST_RIVALS = 8


def _one_less_square(x: Term) -> Term:
    return a.subtract(1.0, a.raise_to(x, 2.0))


# Each takes the argument and the result.
_SLOPES: dict[Op, Callable[[Term, Term], Term]] = {
    ops.SQRT: lambda x, y: a.divide(0.5, y),
    ops.EXP: lambda x, y: y,
    ops.LOG: lambda x, y: a.divide(1.0, x),
    ops.LOG10: lambda x, y: a.divide(1 / log(10), x),
    ops.SIN: lambda x, y: a.apply(ops.COS, x),
    ops.COS: lambda x, y: a.negate(a.apply(ops.SIN, x)),
    ops.TAN: lambda x, y: a.add(1.0, a.raise_to(y, 2.0)),
    ops.ASIN: lambda x, y: a.raise_to(_one_less_square(x), -0.5),
    ops.ACOS: lambda x, y: a.negate(a.raise_to(_one_less_square(x), -0.5)),
    ops.ATAN: lambda x, y: a.divide(1.0, a.add(1.0, a.raise_to(x, 2.0))),
    ops.ERF: lambda x, y: a.multiply(2 / sqrt(pi), a.exp(a.negate(a.raise_to(x, 2.0)))),
    ops.NORMAL: lambda x, y: a.divide(a.exp(a.multiply(-0.5, a.raise_to(x, 2.0))), sqrt(2 * pi)),
    ops.PROBIT: lambda x, y: a.multiply(a.exp(a.multiply(0.5, a.raise_to(y, 2.0))), sqrt(2 * pi)),
    ops.ABS: lambda x, y: a.where(a.at_most(0.0, x), 1.0, -1.0),
}


def gradient(term: Term, variables: Sequence[Node]) -> list[Term] | None:
    """None if the term can jump as these variables move, or has an operator with no rule here.

    At a kink the expression takes one side, so its interval over a box holds both.
    """
    nodes, moving = cone([term]), set(variables)
    for node in nodes:
        if not moving.isdisjoint(node.args):
            moving.add(node)
    pulls: dict[Term, list[Term]] = defaultdict(list, {term: [1.0]})
    for node in reversed(nodes):
        if node in moving and node.args:
            if (partials := _partials(node)) is None:
                return None
            pull = a.total(pulls[node])
            for partial, arg in partials:
                if arg in moving:
                    pulls[arg].append(a.multiply(pull, partial))
    return [a.total(pulls[variable]) for variable in variables]


def _partials(node: Node) -> Sequence[tuple[Term, Term]] | None:
    op, args, x = node.op, node.args, node.args[0]
    if (parts := weights(node)) is not None:
        return parts
    if op is ops.MULTIPLY:
        return [(args[1], x), (x, args[1])]
    if op is ops.DIVIDE:
        return [(a.divide(1.0, args[1]), x), (a.negate(a.divide(node, args[1])), args[1])]
    if op is ops.RAISE:
        return [(a.multiply(node.data, a.apply(ops.RAISE, x, data=node.data - 1) if node.data != 2 else x), x)]
    if op is ops.ODD_ROOT:
        return [(a.multiply(node.data, a.apply(ops.RAISE, a.absolute(x), data=node.data - 1)), x)]
    if op is ops.POWER and not isinstance(x, Node) and x > 0:
        return [(a.multiply(log(x), node), args[1])]
    if op in (ops.MIN, ops.MAX) and len(args) <= _MOST_RIVALS:
        rivals = [[other for other in args if other is not arg] for arg in args]
        if op is ops.MAX:
            return [(a.at_most(a.greatest(*others), arg), arg) for arg, others in zip(args, rivals)]
        return [(a.at_most(arg, a.least(*others)), arg) for arg, others in zip(args, rivals)]
    return [(_SLOPES[op](x, node), x)] if op in _SLOPES else None
