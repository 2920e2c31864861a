"""Rates of return."""

from collections.abc import Callable, Sequence
from math import expm1, log1p

from xlsolver.formula.coercion import constant
from xlsolver.formula.constants import DIV0, NUM
from xlsolver.formula.functions.finance import dated_flows, npv
from xlsolver.formula.functions.samples import gather, require
from xlsolver.formula.registry import function
from xlsolver.formula.values import Array, Fault
from xlsolver.graph import algebra as a
from xlsolver.graph.node import Term

_MOST_STEPS = 200


def _root(worth: Callable[[float], float], guess: float | None) -> float:
    """Newton's method from the guess, as in Excel, so that among several roots the same one is likely found."""
    rate = 0.1 if guess is None else guess
    require(rate > -1)
    for _ in range(_MOST_STEPS):
        nudge = 1e-6 * (1 + rate)
        slope = (worth(rate + nudge) - worth(rate - nudge)) / (2 * nudge)
        require(slope)
        step = worth(rate) / slope
        if abs(step) < 1e-11 * (1 + rate):
            return rate - step
        rate = max(rate - step, (rate - 1) / 2)  # at most halfway to -100%
    raise Fault(NUM)


def _return(flows: Sequence[tuple[float, float]], guess: float | None) -> float:
    require(flows and min(flows)[0] < 0 < max(flows)[0])
    return _root(lambda rate: sum(flow * (1 + rate) ** -years for flow, years in flows), guess)


@function("IRR")
def irr(values: Array, guess: float | None = None) -> float:
    return _return([(flow, period) for period, flow in enumerate(gather([values]).numbers())], guess)


@function("XIRR")
def xirr(values: Array, dates: Array, guess: float | None = None) -> float:
    return _return([(constant(flow), years) for flow, years in dated_flows(values, dates)], guess)


@function("RATE")
def rate_(
    periods: float,
    payment: float,
    present: float,
    future: float = 0.0,
    in_advance: bool = False,
    guess: float | None = None,
) -> float:
    def worth(rate: float) -> float:
        discount = expm1(-periods * log1p(rate))
        annuity = (1 + rate * in_advance) * (-discount / rate if rate else periods)
        return present + payment * annuity + future * (1 + discount)

    require(periods > 0 and min(payment, present, future) < 0 < max(payment, present, future))
    return _root(worth, guess)


@function("MIRR")
def mirr(values: Array, finance_rate: Term, reinvestment_rate: Term) -> Term:
    flows = gather([values]).certain()
    gains = npv(reinvestment_rate, Array([[None, *(a.greatest(flow, 0.0) for flow in flows)]]))
    costs = npv(finance_rate, Array([[None, *(a.least(flow, 0.0) for flow in flows)]]))
    require(gains != 0 and costs != 0 and len(flows) > 1, DIV0)
    grown = a.multiply(a.where(gains, gains, float("nan")), a.raise_to(a.add(1.0, reinvestment_rate), len(flows) * 1.0))
    ratio = a.divide(a.negate(grown), a.multiply(costs, a.add(1.0, finance_rate)))
    return a.subtract(a.raise_to(ratio, 1 / (len(flows) - 1)), 1.0)
