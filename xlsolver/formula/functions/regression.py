"""Covariance, regression and interpolation."""

import numpy as np

from xlsolver.formula.coercion import checked, constant
from xlsolver.formula.constants import DIV0, NA, REF
from xlsolver.formula.functions.matrices import matrix, of_terms
from xlsolver.formula.functions.samples import Sample, paired, require, sum_of_squares
from xlsolver.formula.operators import quotient
from xlsolver.formula.registry import function
from xlsolver.formula.values import Array, Scalar, Unsupported
from xlsolver.graph import algebra as a
from xlsolver.graph.node import Term

Rows = list[list[Term]]


def _products(x: Sample, y: Sample) -> Term:
    return a.total(map(a.multiply, x.deviations(), y.deviations()))


def _slope(y: Sample, x: Sample) -> Term:
    return quotient(_products(x, y), _products(x, x))


@function("COVAR", "COVARIANCE.P")
def covariance_p(xs: Array, ys: Array) -> Term:
    x, y = paired(xs, ys)
    return quotient(_products(x, y), x.count)


@function("COVARIANCE.S")
def covariance_s(xs: Array, ys: Array) -> Term:
    x, y = paired(xs, ys)
    return quotient(_products(x, y), a.subtract(x.count, 1.0))


@function("CORREL", "PEARSON")
def correl(xs: Array, ys: Array) -> Term:
    x, y = paired(xs, ys)
    return quotient(_products(x, y), a.sqrt(a.multiply(_products(x, x), _products(y, y))))


@function("RSQ")
def rsq(ys: Array, xs: Array) -> Term:
    return a.raise_to(correl(xs, ys), 2.0)


@function("SLOPE")
def slope(ys: Array, xs: Array) -> Term:
    return _slope(*paired(ys, xs))


@function("INTERCEPT")
def intercept(ys: Array, xs: Array) -> Term:
    return forecast(0.0, ys, xs)


@function("FORECAST", "FORECAST.LINEAR")
def forecast(at: Term, ys: Array, xs: Array) -> Term:
    y, x = paired(ys, xs)
    return a.add(y.mean, a.multiply(_slope(y, x), a.subtract(at, x.mean)))


@function("STEYX")
def steyx(ys: Array, xs: Array) -> Term:
    y, x = paired(ys, xs)
    require(len(x.certain()) > 2, DIV0)
    gradient = _slope(y, x)
    residuals = (a.subtract(dy, a.multiply(gradient, dx)) for dy, dx in zip(y.deviations(), x.deviations()))
    return a.sqrt(a.divide(sum_of_squares(residuals), len(x.terms) - 2.0))


class _Fit:
    """Least squares. The coefficients are linear in the known y, which may therefore depend on the variables."""

    def __init__(self, ys: Array, xs: Array | None, offset: bool, logarithm: bool) -> None:
        self.y = [a.log(term) if logarithm else term for row in matrix(ys) for term in row]
        require(all(term == term for term in self.y))
        self.xs = xs or Array([[i * ys.width + j + 1.0 for j in range(ys.width)] for i in range(ys.height)])
        self.simple = (self.xs.height, self.xs.width) == (ys.height, ys.width)
        self.across, self.offset = ys.width > 1, offset
        require(self.simple or min(ys.height, ys.width) == 1, REF)
        self.design = np.array([[constant(x) for x in row] for row in self.observations(self.xs)])
        require(len(self.design) == len(self.y), REF)
        scales = np.abs(self.design).max(axis=0)
        if not scales.all() or np.linalg.matrix_rank(self.design / scales) < len(scales):
            raise Unsupported("fits x columns that depend on each other, where Excel would drop one of its own choice")
        self.inverse = np.linalg.pinv(self.design / scales) / scales[:, None]
        self.coefficients = [a.total(map(a.multiply, row, self.y)) for row in self.inverse.tolist()]

    def observations(self, xs: Array) -> Rows:
        rows = matrix(xs)
        if self.simple:
            rows = [[x] for row in rows for x in row]
        ones: list[Term] = [1.0] * self.offset
        return [[*ones, *row] for row in (zip(*rows) if self.across and not self.simple else rows)]

    def at(self, xs: Array | None) -> Rows:
        xs = xs or self.xs
        points = self.observations(xs)
        require(len(points[0]) == len(self.coefficients), REF)
        values = [a.total(map(a.multiply, point, self.coefficients)) for point in points]
        width = xs.width if self.simple or self.across else 1
        return [values[at : at + width] for at in range(0, len(values), width)]

    def spelt(self, terms: list[Term]) -> list[Term]:
        """In Excel's order: the last x first, and the constant last."""
        return terms[::-1] + [0.0] * (not self.offset)

    def statistics(self) -> list[list[Scalar]]:
        y = np.array([constant(term) for term in self.y])
        freedom, slopes = len(y) - len(self.inverse), len(self.inverse) - self.offset
        residual = float(np.sum((y - self.design @ (self.inverse @ y)) ** 2))
        total = float(np.sum((y - y.mean() * self.offset) ** 2))
        noise = residual / freedom if freedom else 0.0
        errors = np.sqrt(noise * np.sum(self.inverse**2, axis=1)).tolist()[::-1] + [NA] * (not self.offset)
        pairs = [
            (1 - residual / total if total else 1.0, noise**0.5),
            (checked(a.divide((total - residual) / slopes, noise)), float(freedom)),
            (total - residual, residual),
        ]
        return [errors, *([*pair, *[NA] * (slopes - 1)] for pair in pairs)]  # type: ignore[list-item]


def _declare(coefficients_name: str, values_name: str, logarithm: bool) -> None:
    def shown(rows: Rows) -> Array:
        return of_terms([[a.exp(term) if logarithm else term for term in row] for row in rows])

    @function(coefficients_name)
    def coefficients(ys: Array, xs: Array | None = None, offset: bool | None = None, more: bool = False) -> Array:
        fit = _Fit(ys, xs, offset is not False, logarithm)
        return Array([*shown([fit.spelt(fit.coefficients)]).rows, *(fit.statistics() if more else [])])

    @function(values_name)
    def values(ys: Array, xs: Array | None = None, at: Array | None = None, offset: bool | None = None) -> Array:
        return shown(_Fit(ys, xs, offset is not False, logarithm).at(at))


_declare("LINEST", "TREND", logarithm=False)
_declare("LOGEST", "GROWTH", logarithm=True)
