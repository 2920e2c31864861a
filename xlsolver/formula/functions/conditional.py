"""SUMIF and its kin."""

from collections.abc import Iterator, Sequence
from typing import Any

from xlsolver.formula.address import MAX_COL, MAX_ROW
from xlsolver.formula.coercion import over
from xlsolver.formula.functions.aggregates import extreme
from xlsolver.formula.functions.criteria import criterion
from xlsolver.formula.functions.samples import Sample, counts, number_or_zero
from xlsolver.formula.registry import function
from xlsolver.formula.values import Array, Choice, Grid, Range, Scalar, in_step
from xlsolver.graph import algebra as a
from xlsolver.graph.node import Node, Term

_PAIRS = (Array, Scalar)


def _matches(values: Array, pairs: Sequence[Any]) -> Iterator[tuple[Scalar, Term, int]]:
    """Each value that may meet all the criteria, with the truth of that and how often its row repeats."""
    tests = [criterion(wanted) for wanted in pairs[1::2]]
    for (value, *items), repeats in in_step([values, *pairs[::2]]):
        met: Term = 1.0
        for test, item in zip(tests, items):
            truth = test(item)
            met = truth if met == 1 else met if truth == 1 else a.least(met, truth) if truth != 0 else 0.0
            if met == 0:
                break
        else:
            yield value, met, repeats


def _sample(values: Array, pairs: Sequence[Any]) -> Sample:
    sample = Sample([], [])
    for value, met, repeats in _matches(values, pairs):
        if value is not None:
            # An error in a row that may not be taken must not spoil the rest.
            term = over(Choice(met, [0.0, value]), number_or_zero) if isinstance(met, Node) else number_or_zero(value)
            weight = a.multiply(met, counts(value))
            if weight != 0:
                sample.terms.extend([term] * repeats)
                sample.weights.extend([weight] * repeats)
    return sample


def _alongside(tested: Array, values: Grid | None) -> Array:
    """SUMIF takes only the corner of its last range, and gives it the shape of its first."""
    if isinstance(values, Range):
        height, width = MAX_ROW - values.area.top + 1, MAX_COL - values.area.left + 1
        array = values.part(0, 0, min(tested.height, height), min(tested.width, width)).array()
        return Array(array.stored, tested.height)
    return tested if values is None else values


@function("SUMIF")
def sumif(tested: Array, wanted: Scalar, values: Grid | None = None) -> Term:
    return sumifs(_alongside(tested, values), tested, wanted)


@function("AVERAGEIF")
def averageif(tested: Array, wanted: Scalar, values: Grid | None = None) -> Term:
    return averageifs(_alongside(tested, values), tested, wanted)


@function("COUNTIF", "COUNTIFS", repeating=_PAIRS)
def countifs(tested: Array, wanted: Scalar, *more: Any) -> Term:
    return a.total(a.multiply(float(repeats), met) for _, met, repeats in _matches(tested, (tested, wanted, *more)))


@function("SUMIFS", repeating=_PAIRS)
def sumifs(values: Array, tested: Array, wanted: Scalar, *more: Any) -> Term:
    return a.total(_sample(values, (tested, wanted, *more)).terms)


@function("AVERAGEIFS", repeating=_PAIRS)
def averageifs(values: Array, tested: Array, wanted: Scalar, *more: Any) -> Term:
    return _sample(values, (tested, wanted, *more)).mean


@function("MINIFS", repeating=_PAIRS)
def minifs(values: Array, tested: Array, wanted: Scalar, *more: Any) -> Term:
    return extreme(_sample(values, (tested, wanted, *more)), a.least)


@function("MAXIFS", repeating=_PAIRS)
def maxifs(values: Array, tested: Array, wanted: Scalar, *more: Any) -> Term:
    return extreme(_sample(values, (tested, wanted, *more)), a.greatest)
