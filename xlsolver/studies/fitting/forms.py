"""The built-in forms, as formulas."""

from collections.abc import Sequence
from itertools import count, product

import numpy as np

from xlsolver.graph.data import Floats
from xlsolver.studies.fitting.curve import Curve


def _names(inputs: Sequence[str], how_many: int) -> list[str]:
    taken = {name.casefold() for name in inputs}
    prefix = next(p for p in ("c" + "_" * n for n in count()) if not any(f"{p}{i}" in taken for i in range(how_many)))
    return [f"{prefix}{index}" for index in range(how_many)]


def _weighted(terms: Sequence[str], inputs: Sequence[str]) -> Curve:
    names = _names(inputs, len(terms))
    return Curve("+".join(f"{name}*{term}" if term else name for name, term in zip(names, terms)), inputs, names)


def _raised(base: str, exponent: int) -> str:
    return base if exponent == 1 else f"{base}^{exponent}"


def _monomials(inputs: Sequence[str], xs: Floats, degree: int) -> list[str]:
    """An input with only two values in the table can carry no more than a straight line, and so on."""
    most = [min(degree, len(np.unique(column)) - 1) for column in xs]
    powers = sorted((p for p in product(*(range(top + 1) for top in most)) if sum(p) <= degree), key=sum)
    return ["*".join(_raised(name, power) for name, power in zip(inputs, each) if power) for each in powers]


def polynomial(inputs: Sequence[str], xs: Floats, degree: int) -> Curve:
    return _weighted(_monomials(inputs, xs, degree), inputs)


def piecewise(inputs: Sequence[str], xs: Floats, degree: int, breaks: Sequence[float]) -> Curve:
    """Polynomial pieces along the first input. They meet at the breaks, because an optimiser would exploit a jump."""
    hinges = [
        _raised(f"MAX({inputs[0]}{-at:+.15g},0)", power) for at in sorted(breaks) for power in range(1, degree + 1)
    ]
    return _weighted([*_monomials(inputs, xs, degree), *hinges], inputs)


def power_law(inputs: Sequence[str]) -> Curve:
    factor, *exponents = names = _names(inputs, len(inputs) + 1)
    return Curve(
        "*".join([factor, *(f"{name}^{exponent}" for name, exponent in zip(inputs, exponents))]), inputs, names
    )
