"""Means, spread and shape."""

from collections.abc import Callable

from xlsolver.formula.coercion import plain, to_term
from xlsolver.formula.constants import DIV0
from xlsolver.formula.functions.aggregates import average, max_, min_
from xlsolver.formula.functions.samples import Sample, cells_of, gather, provided, require, sum_of_squares
from xlsolver.formula.operators import quotient
from xlsolver.formula.registry import function
from xlsolver.formula.values import Array, Choice, Logical, NotAlgebraic, Scalar, Value
from xlsolver.graph import algebra as a
from xlsolver.graph import ops
from xlsolver.graph.node import Term


def variance(sample: Sample, lost_degrees: float) -> Term:
    return quotient(sum_of_squares(sample.deviations()), a.subtract(sample.count, lost_degrees))


@function("VAR", "VAR.S")
def var_s(first: Value, *rest: Value) -> Term:
    return variance(gather((first, *rest)), 1.0)


@function("VARP", "VAR.P")
def var_p(first: Value, *rest: Value) -> Term:
    return variance(gather((first, *rest)), 0.0)


@function("STDEV", "STDEV.S")
def stdev_s(first: Value, *rest: Value) -> Term:
    return a.sqrt(var_s(first, *rest))


@function("STDEVP", "STDEV.P")
def stdev_p(first: Value, *rest: Value) -> Term:
    return a.sqrt(var_p(first, *rest))


@function("STANDARDIZE")
def standardize(x: Term, mean: Term, deviation: Term) -> Term:
    return provided(a.below(0.0, deviation), a.divide(a.subtract(x, mean), deviation))


@function("DEVSQ")
def devsq(first: Value, *rest: Value) -> Term:
    sample = gather((first, *rest))
    require(sample.terms)
    return sum_of_squares(sample.deviations())


@function("AVEDEV")
def avedev(first: Value, *rest: Value) -> Term:
    sample = gather((first, *rest))
    require(sample.terms)
    return a.divide(a.total(map(a.absolute, sample.deviations())), sample.count)


@function("GEOMEAN")
def geomean(first: Value, *rest: Value) -> Term:
    terms = gather((first, *rest)).certain()
    return a.exp(a.divide(a.total(map(a.log, terms)), float(len(terms))))


@function("HARMEAN")
def harmean(first: Value, *rest: Value) -> Term:
    terms = gather((first, *rest)).certain()
    return a.divide(float(len(terms)), a.total(provided(a.below(0.0, x), a.divide(1.0, x)) for x in terms))


def _moment(values: tuple[Value, ...], order: int, lost_degrees: float) -> tuple[Term, int]:
    """The sum of the standardised numbers to a power, and their count."""
    sample = gather(values)
    require(len(sample.certain()) >= order, DIV0)
    total = a.total(a.raise_to(x, float(order)) for x in sample.deviations())
    return quotient(total, a.raise_to(variance(sample, lost_degrees), order / 2)), len(sample.terms)


@function("SKEW")
def skew(first: Value, *rest: Value) -> Term:
    total, n = _moment((first, *rest), 3, 1.0)
    return a.multiply(n / (n - 1) / (n - 2), total)


@function("SKEW.P")
def skew_p(first: Value, *rest: Value) -> Term:
    total, n = _moment((first, *rest), 3, 0.0)
    return a.divide(total, float(n))


@function("KURT")
def kurt(first: Value, *rest: Value) -> Term:
    total, n = _moment((first, *rest), 4, 1.0)
    return a.divide(a.subtract(a.multiply(n * (n + 1) / (n - 1), total), 3.0 * (n - 1) ** 2), (n - 2.0) * (n - 3))


@function("FISHER")
def fisher(x: Term) -> Term:
    return a.apply(ops.ATANH, x)


@function("FISHERINV")
def fisherinv(x: Term) -> Term:
    return a.apply(ops.TANH, x)


def _counted(item: Scalar) -> Scalar:
    if isinstance(plain(item), Choice):
        raise NotAlgebraic
    return 0.0 if isinstance(item, str) else to_term(item) if isinstance(item, bool | Logical) else item


def _declare_counting_text(name: str, plain_form: Callable[..., Term]) -> None:
    """The forms ending in A count a cell's text as 0 and its truth value as 1 or 0."""

    @function(name)
    def apply(first: Value, *rest: Value) -> Term:
        pairs = ((value, cells_of(value)) for value in (first, *rest))
        return plain_form(*(x if cells is None else Array([[*map(_counted, cells), None]]) for x, cells in pairs))


for _name, _form in (
    ("AVERAGEA", average),
    ("MAXA", max_),
    ("MINA", min_),
    ("STDEVA", stdev_s),
    ("STDEVPA", stdev_p),
    ("VARA", var_s),
    ("VARPA", var_p),
):
    _declare_counting_text(_name, _form)
