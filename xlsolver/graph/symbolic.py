"""Lowers expressions to CasADi, for exact derivatives."""

from collections.abc import Sequence
from typing import Any

import casadi
import numpy as np

from xlsolver.graph import ops
from xlsolver.graph.data import Floats
from xlsolver.graph.node import Node, Term, cone


def to_casadi(roots: Sequence[Term], count: int) -> tuple[Any, Any]:
    """A column of `count` symbols, and the roots as a column of expressions in them.

    Picks are interpolated between whole indexes. CasADi does not pass errors on as strictly as Excel does,
    so a point that it likes must still be checked on a Tape.
    """
    x = casadi.SX.sym("x", count)
    symbols = casadi.vertsplit(x)
    values: dict[Node, Any] = {}
    for node in cone(roots):
        if node.op is ops.VARIABLE:
            values[node] = symbols[node.data]
            continue
        assert node.op.casadi is not None, "engines decline opaque nodes before lowering"
        args = [values[arg] if isinstance(arg, Node) else arg for arg in node.args]
        values[node] = node.op.casadi(casadi, *args) if node.data is None else node.op.casadi(casadi, node.data, *args)
    return x, casadi.vertcat(*[casadi.SX(values[root] if isinstance(root, Node) else root) for root in roots])


class Compiled:
    """A CasADi expression of one vector, called through its buffer: thirty times as fast as a plain call."""

    def __init__(self, x: Any, expression: Any) -> None:
        self._function = casadi.Function("f", [x], [expression])
        self._input = np.zeros(x.numel())
        self._output = np.zeros(expression.nnz())
        self._buffer, self._run = self._function.buffer()
        self._buffer.set_arg(0, self._input.data)
        self._buffer.set_res(0, self._output.data)
        self._shape = expression.shape
        self._where = tuple(np.array(axis, dtype=np.intp) for axis in expression.sparsity().get_triplet())

    def __call__(self, x: Floats) -> Floats:
        """The value, as a dense matrix."""
        self._input[:] = x
        self._run()
        dense = np.zeros(self._shape)
        dense[self._where] = self._output
        return dense
