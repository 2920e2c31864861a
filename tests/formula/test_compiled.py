"""A compiled formula gives what the sheet gives: at a point, in a batch, and inside its intervals."""

import numpy as np
import pytest

from tests.support.books import cell, in_memory
from tests.support.random_formulas import TABLE, random_formula
from xlsolver.formula.coercion import to_term
from xlsolver.formula.values import Fault
from xlsolver.graph import algebra
from xlsolver.graph.linear import linear_forms
from xlsolver.graph.node import Graph
from xlsolver.graph.tape import Tape
from xlsolver.model.calculator import Calculator
from xlsolver.model.compiler import number_or_nan
from xlsolver.model.inputs import Inputs

VARIABLES = [cell("A1"), cell("A2"), cell("A3")]


def compiled(formula):
    inputs, graph = Inputs(in_memory({**TABLE, "B1": formula})), Graph()
    nodes = [algebra.variable(graph, index, whole=index < 2) for index in range(3)]
    try:
        return inputs, to_term(Calculator(inputs, dict(zip(VARIABLES, nodes)), graph).get(cell("B1")))
    except Fault:
        return inputs, float("nan")


@pytest.mark.parametrize("seed", range(12))
def test_random_formulas(seed):
    random = np.random.default_rng(seed)
    for _ in range(40):
        formula = "=(" + random_formula(random, ["A1", "A2", "A3"], depth=4) + ")"
        inputs, term = compiled(formula)
        points = np.array([*random.integers(-2, 7, (2, 20)), random.integers(-8, 20, 20) / 4])
        sheet = [number_or_nan(Calculator(inputs, dict(zip(VARIABLES, x))).get(cell("B1"))) for x in points.T.tolist()]
        tape = Tape([term])
        np.testing.assert_allclose([tape.at(x)[0] for x in points.T], sheet, rtol=1e-12, err_msg=formula)
        (batch,) = tape.batch(points)
        np.testing.assert_allclose(batch, sheet, rtol=1e-9, atol=1e-12, err_msg=formula)
        below, above = (random.choice([0, 0, 1, 3, np.inf], points.shape) for _ in range(2))
        ((low, high),) = tape.ranges(points - below, points + above)
        assert np.all(np.isnan(batch) | ((low <= batch) & (batch <= high))), formula


@pytest.mark.parametrize(
    ("formula", "terms", "constant"),
    [
        ("=3*(A1-A2/4)+SUM(A1:A3)-7", {0: 4, 1: 0.25, 2: 1}, -7),
        ("=IF(F1>0,A1,A2^2)*SQRT(4)", {0: 2}, 0),
        ("=SUMPRODUCT(A1:A3,F1:F3)+A1^1", {0: 2, 1: 2, 2: 3}, 0),
        ('=SUMIF(F1:F3,">1",A1:A3)+AVERAGE(A1:A2)', {0: 0.5, 1: 1.5, 2: 1}, 0),
    ],
)
def test_linear_forms_are_exact(formula, terms, constant):
    _, term = compiled(formula)
    (form,) = linear_forms([term])
    assert term.linear
    assert (form.terms, form.constant) == (terms, constant)


@pytest.mark.parametrize("formula", ["=A1*A2", "=1E-12*A1^2+A1", "=IF(A1>1E9,0,A1)", "=0*SQRT(A1)", "=ROUND(A3,9)"])
def test_what_only_looks_linear_is_not(formula):
    assert not compiled(formula)[1].linear
