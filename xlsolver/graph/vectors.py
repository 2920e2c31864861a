"""Lowers a tape's layers to CasADi as whole vectors, so that derivatives are taken once a layer, not once a cell."""

from collections.abc import Sequence
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from xlsolver.graph import ops
from xlsolver.graph.layers import Layer
from xlsolver.graph.node import Term
from xlsolver.graph.symbolic import lower
from xlsolver.graph.tape import Tape

_MOST_LAYERS = 100
_MOST_SWEEPS = 16
_CONSTANTS, _VARIABLES = 0, 1  # the first two blocks


def to_vectors(tape: Tape, roots: Sequence[Term], count: int) -> tuple[Any, Any, Any] | None:
    """The symbols, the roots as a column, and the sum of every node, which is finite unless one is an error.

    None where `to_casadi` serves better.
    """
    layers = tape.layers
    if not layers or len(layers) > _MOST_LAYERS or not all(_has_finite_slopes(tape, layer) for layer in layers):
        return None
    blocks = _Blocks(tape, count)
    for layer in layers:
        blocks.add(layer)
    column = blocks.gather(np.array([tape.slot_of(root) for root in roots]))
    return (blocks.symbols, column, blocks.total()) if _few_sweeps(blocks.symbols, column) else None


def _has_finite_slopes(tape: Tape, layer: Layer) -> bool:
    """A vector multiplies by zeros that single cells would drop, so one infinite slope would spoil all the others."""
    if layer.op is ops.RAISE:
        return not 0 < layer.data < 2
    if layer.op is ops.POWER:
        bases = (layer.args[0] - len(tape.nodes)).tolist()
        return all(at >= 0 and tape.constants[at] > 0 for at in bases)
    return layer.op.smooth and layer.op not in ops.STEEP


def _few_sweeps(x: Any, roots: Any) -> bool:
    """A derivative costs a sweep of every layer for each colour of its pattern, which a dense one has too many of."""
    slopes = casadi.jacobian_sparsity(roots, x)
    if all(side.uni_coloring(side.T, _MOST_SWEEPS).is_null() for side in (slopes, slopes.T)):
        return False
    weighted = casadi.dot(casadi.MX.sym("w", roots.numel()), roots)
    bends = casadi.jacobian_sparsity(casadi.gradient(weighted, x), x)
    return bends.nnz() <= _MOST_SWEEPS * x.numel() and not (bends + bends.T).star_coloring(1, _MOST_SWEEPS).is_null()


class _Blocks:
    """The constants, the variables and each layer's results as a vector each, and where each slot lies in them."""

    def __init__(self, tape: Tape, count: int) -> None:
        self.symbols = casadi.MX.sym("x", count)
        self._vectors = [casadi.DM(tape.constants), self.symbols]
        self._places = np.arange(-len(tape.nodes), len(tape.constants))
        self._blocks = np.full(len(self._places), _CONSTANTS)
        slots, indexes = np.array(tape.inputs).T
        self._blocks[slots], self._places[slots] = _VARIABLES, indexes

    def add(self, layer: Layer) -> None:
        op, data, results, args = layer
        if op is ops.ADD and len(args) > 2:
            vector = casadi.sum1(casadi.reshape(self.gather(args.T.ravel()), *args.shape)).T
        else:
            vector = lower(op, data, [self.gather(slots) for slots in args])
        self._blocks[results], self._places[results] = len(self._vectors), np.arange(len(results))
        self._vectors.append(vector)

    def gather(self, slots: NDArray[np.intp]) -> Any:
        blocks, places = self._blocks[slots], self._places[slots]
        parts = [casadi.MX(self._vectors[at][places[blocks == at].tolist(), 0]) for at in np.unique(blocks)]
        return casadi.vertcat(*parts)[np.argsort(np.argsort(blocks, kind="stable")).tolist(), 0]

    def total(self) -> Any:
        return casadi.sum1(casadi.vertcat(*self._vectors[_VARIABLES:]))
