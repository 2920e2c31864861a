"""Finds a curve's coefficients."""

from collections.abc import Sequence

import numpy as np

from xlsolver.errors import InputError
from xlsolver.graph.data import Floats
from xlsolver.studies.fitting.curve import Curve

_STARTS = 40
_AWFUL = 1e30  # the residual of a point where the form is an error


def coefficients_for(curve: Curve, xs: Floats, ys: Floats, weights: Floats, starts: Sequence[Floats] = ()) -> Floats:
    count = len(curve.coefficients)
    if not 0 < count <= len(ys):
        raise InputError(f"The form has {count} coefficients to fit and the table {len(ys)} rows. Choose another form.")
    found = _linear(curve, xs, ys, weights)
    found = _nonlinear(curve, xs, ys, weights, starts) if found is None else found
    if not np.isfinite(curve(xs, found)).all():
        raise InputError(f"The form {curve.formula} is an error on some rows of the table. Choose another form.")
    return found


def _linear(curve: Curve, xs: Floats, ys: Floats, weights: Floats) -> Floats | None:
    """Exact, for a form that is a weighted sum of terms."""
    count = len(curve.coefficients)
    offset = curve(xs, np.zeros(count))
    terms = np.array([curve(xs, unit) - offset for unit in np.eye(count)]).T
    sizes = np.abs(terms).max(axis=0)
    if not np.isfinite(terms).all() or not sizes.all():
        return None
    for probe in np.random.default_rng(0).normal(size=(3, count)) / sizes * [[1.0], [1e-3], [1e3]]:
        if not np.allclose(
            curve(xs, probe), offset + terms @ probe, rtol=1e-7, atol=1e-9 * np.abs(probe * sizes).sum()
        ):
            return None
    solution: Floats = np.linalg.lstsq(terms / sizes * weights[:, None], (ys - offset) * weights)[0] / sizes
    return solution


def _nonlinear(curve: Curve, xs: Floats, ys: Floats, weights: Floats, starts: Sequence[Floats]) -> Floats:
    from scipy.optimize import least_squares

    def residuals(coefficients: Floats) -> Floats:
        return np.clip(np.nan_to_num((curve(xs, coefficients) - ys) * weights, nan=_AWFUL), -_AWFUL, _AWFUL)

    random, shape = np.random.default_rng(0), (50 * _STARTS, len(curve.coefficients))
    guesses = random.choice([-1.0, 1.0], shape) * 10 ** random.uniform(-4, 3, shape)
    if not starts:
        ranked = sorted(guesses, key=lambda guess: float(np.abs(residuals(guess)).sum()))
        starts = [np.ones(shape[1]), *ranked[: _STARTS // 2], *random.normal(size=(_STARTS // 2, shape[1]))]
    with np.errstate(all="ignore"):
        fits = [least_squares(residuals, x, method="lm", xtol=1e-14, ftol=1e-14, max_nfev=400 * len(x)) for x in starts]
    best: Floats = min(fits, key=lambda fit: fit.cost).x
    return best
