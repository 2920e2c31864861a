"""Spread."""

from math import nan

from xlsolver.formula.functions.samples import Sample, gather, sum_of_squares
from xlsolver.formula.operators import quotient
from xlsolver.formula.registry import function
from xlsolver.formula.values import Value
from xlsolver.graph import algebra as a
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
    return a.where(a.below(0.0, deviation), a.divide(a.subtract(x, mean), deviation), nan)
