"""Groups like operations that do not depend on each other, so that a filled column is worked as one vector."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.graph import ops
from xlsolver.graph.data import Floats
from xlsolver.graph.node import Node, Op

Step = tuple[int, Node, list[int]]  # the slot written, the node, and the slots read

_FEWEST_STEPS = 500
_LEAST_WIDTH = 25  # steps a layer, on average, at which NumPy's overhead is repaid


class Layer(NamedTuple):
    op: Op
    data: Any
    results: NDArray[np.intp]
    args: NDArray[np.intp]  # a row an argument, and a column a node


def layers_of(steps: Sequence[Step], slots: int) -> list[Layer] | None:
    """None where the steps are too few, or too much a chain, to gain."""
    if sum(len(args) for _, _, args in steps) < _FEWEST_STEPS:
        return None
    depths = [0] * slots
    groups: dict[tuple[int, Op, Any, int], list[Step]] = defaultdict(list)
    for step in steps:
        at, node, args = step
        depths[at] = depth = 1 + max([depths[arg] for arg in args])
        groups[depth, node.op, node.data, len(args)].append(step)
    if len(groups) * _LEAST_WIDTH > len(steps) or any(op is ops.OPAQUE for _, op, _, _ in groups):
        return None
    return [
        Layer(op, data, np.array([step[0] for step in group]), np.array([step[2] for step in group]).T)
        for (_, op, data, _), group in sorted(groups.items(), key=lambda item: item[0][0])
    ]


def evaluate(layers: Sequence[Layer], values: Floats) -> None:
    """Fills in the slots that the layers write."""
    with np.errstate(all="ignore"):
        for op, data, results, args in layers:
            if op is ops.ADD and len(args) > 2:
                result = values[args].cumsum(axis=0)[-1]  # left to right, as Excel adds
            else:
                result = op.batch(*values[args]) if data is None else op.batch(data, *values[args])
            values[results] = np.where(np.isinf(result), np.nan, result)
