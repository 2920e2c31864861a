"""PuLP with HiGHS. CI runs these on both major versions of PuLP."""

import itertools

import numpy as np
import pytest

import xlsolver
from tests.support.books import write_book


@pytest.mark.parametrize("seed", range(15))
def test_small_integer_programs_equal_enumeration(seed):
    random = np.random.default_rng(seed)
    rows, cost = random.integers(-4, 9, (3, 4)), random.integers(-9, 9, 4)
    limits = random.integers(-3, 20, 3)
    cells = {"A1": [[0] * 4, cost.tolist(), *rows.tolist()], "F3": limits.tolist()}
    cells["E2"] = [f"=SUMPRODUCT(A1:D1,A{row}:D{row})" for row in range(2, 6)]
    path = write_book("a.xlsx", cells, "A1:D1", ["E3:E5 <= F3:F5", "A1:D1 int", "A1:D1 <= 4"], maximise="E2", neg=1)
    values = [cost @ x for x in itertools.product(range(5), repeat=4) if (rows @ x <= limits).all()]
    result = xlsolver.solve(path, engine="milp")
    assert (result.status, result.objective) == (("optimal", max(values)) if values else ("infeasible", None))


@pytest.mark.parametrize("scale", [1e-10, 1.0, 1e10])
def test_units_do_not_change_the_answer(scale):
    cells = {"A1": [0, 0], "B1": [f"={scale}*(3*A1+5*A2)", f"={scale}*(3*A1+2*A2)"]}
    constraints = [f"B2 <= {18 * scale}", "A1 <= 4", "A2 <= 6"]
    result = xlsolver.solve(write_book("a.xlsx", cells, "A1:A2", constraints, maximise="B1", neg=1))
    assert (result.status, result.engine) == ("optimal", "milp")
    assert list(result.variables.values()) == pytest.approx([2, 6])


def test_a_big_m_row_does_not_leak():
    cells = {"A1": [0, 0], "B1": ["=1000*A2+A1", "=A1-1E9*A2"]}
    path = write_book("a.xlsx", cells, "A1:A2", ["B2 <= 0", "A1 >= 5", "A2 bin"], minimise="B1")
    assert xlsolver.solve(path).variables == {"Model!A1": 5, "Model!A2": 1}


@pytest.mark.parametrize("extra", [[], ["A1:A2 int"]])
def test_unbounded_is_told_from_infeasible(extra):
    cells = {"A1": [0, 0, 0], "B1": ["=A1+A2", "=A1-A2", "=2*A3"]}
    for limit, status in (("B3 >= 0", "unbounded"), ("B3 <= -1", "infeasible")):
        path = write_book("a.xlsx", cells, "A1:A3", ["B2 <= 1", limit, *extra], maximise="B1", neg=1)
        assert xlsolver.solve(path, engine="milp").status == status


def test_the_stored_engine_is_only_a_hint():
    path = write_book("a.xlsx", {"A1": 0, "B1": "=2*A1"}, "A1", ["A1 <= 3"], maximise="B1", eng=1)
    result = xlsolver.solve(path)
    assert result.engine == "milp"
    assert "linear" in result.reason
    assert "GRG" in result.reason


def test_a_nonlinear_model_is_declined_by_cell():
    path = write_book("a.xlsx", {"A1": 1, "B1": ["=A1+1", "=EXP(B1)", "=B2*2"]}, "A1", minimise="B3")
    with pytest.raises(xlsolver.ModelError, match="Model!B2") as caught:
        xlsolver.solve(path, engine="milp")
    assert caught.value.code == 7
