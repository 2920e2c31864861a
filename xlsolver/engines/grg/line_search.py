"""Follows a direction along the feasible region, backing off from error values."""

from typing import NamedTuple

import numpy as np

from xlsolver.engines.grg.basis import Basis
from xlsolver.engines.grg.direction import Direction
from xlsolver.engines.grg.surface import Point, Surface
from xlsolver.graph.data import Floats

_BACKTRACKS = 30


class Step(NamedTuple):
    point: Point
    length: float  # as a share of the direction
    blocked: bool  # it ended on a new bound


def line_search(
    surface: Surface, point: Point, basis: Basis, direction: Direction, weights: Floats, noise: float
) -> Step | None:
    """A step that lowers the weighted values. A first trial may rise by `noise`, as its gain may be too fine to see."""
    change, bounds = direction.change * point.scale, surface.bounds
    ends = np.where(change > 0, bounds.upper, bounds.lower)
    # Rounding may push a degenerate basic coordinate outwards; restoration holds it.
    pressed = np.where(change > 0, basis.at_upper, basis.at_lower)
    room = np.where(pressed | (change == 0), np.inf, (ends - point.z) / change)
    start = np.where(basis.at_lower, bounds.lower, np.where(basis.at_upper, bounds.upper, point.z))
    length = min(1.0, float(room.min()))
    for trial in range(_BACKTRACKS):
        if surface.search.stopped():
            break
        hit = room <= length * (1 + 1e-12)
        z = bounds.clip(np.where(hit, ends, start + length * change))
        new = _land(surface, point, basis, z, np.flatnonzero(hit), change)
        rise = np.inf if new is None else float(weights @ (new.values - point.values))
        expected = length * direction.slope
        if new is not None and (rise < 1e-4 * expected or (trial == 0 and -expected <= noise and rise <= noise)):
            return Step(new, length, bool(hit.any()))
        # Where the values underflow, the two can be equal.
        length *= 0.4 if new is None or rise <= expected else _parabola(expected, rise)
        if length * np.abs(direction.change).max() < 1e-16:
            break
    return None


def _parabola(expected: float, rise: float) -> float:
    """The share of the step at which a parabola through what was seen has its minimum."""
    return float(np.clip(np.nan_to_num(0.5 * expected / (expected - rise)), 0.1, 0.5))


def _land(surface: Surface, point: Point, basis: Basis, z: Floats, hit: np.ndarray, change: Floats) -> Point | None:
    """Restores the point that the tangent predicts."""
    count = point.count
    x = point.x.copy()
    x[surface.free] = z[:count]
    held = np.ones(len(z), dtype=bool)
    held[basis.basic] = False
    loose = held & (change != 0)
    loose[hit] = False
    if held[hit].all():
        return surface.restore(x, np.where(held, z, np.nan)[count:], ~held[:count], loose[count:])
    held[hit] = True
    return surface.restore(x, np.where(held & ~loose, z, np.nan)[count:])
