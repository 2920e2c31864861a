"""Worksheet functions, one module a family. Importing a module registers its functions."""

from xlsolver.formula.functions import (  # noqa: F401
    aggregates,
    conditional,
    information,
    lambdas,
    logic,
    lookups,
    maths,
    matrices,
    references,
    rounding,
    statistics,
    text,
    trigonometry,
)
