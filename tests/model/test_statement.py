"""What a stored Solver model means."""

import openpyxl
import pytest

import xlsolver
from tests.support.books import add_model, fill, write_book


@pytest.mark.parametrize(
    ("constraints", "lowest"),
    [(["A1 >= -5"], -5), (["B1 >= -5"], 0), (["C1 <= A1"], 0), (["A1 >= C1"], -5), ([], 0)],
)
def test_only_a_bound_on_the_variable_itself_replaces_zero(constraints, lowest):
    path = write_book("a.xlsx", {"A1": 1, "B1": "=A1", "C1": -5}, "A1", constraints, minimise="B1", neg=1)
    assert xlsolver.solve(path).objective == lowest


def test_a_row_may_face_a_column_and_a_limit_may_be_a_formula():
    cells = {"A1": [0, 0], "C1": [[3, 4]], "B1": "=A1+10*A2"}
    path = write_book("a.xlsx", cells, "A1:A2", ["A1:A2 <= C1:D1", "A2 <= A1/2 + 50%"], maximise="B1")
    assert xlsolver.solve(path).variables == {"Model!A1": 3, "Model!A2": 2}


def test_stale_constraints_are_not_read():
    path = write_book("a.xlsx", {"A1": 0}, "A1", ["A1 <= 3", "A1 <= 1"], maximise="A1", num=1)
    assert xlsolver.solve(path).objective == 3


def test_ignoring_integers_is_honoured_and_said():
    result = xlsolver.solve(write_book("a.xlsx", {"A1": 0}, "A1", ["A1 <= 2.5", "A1 int"], maximise="A1", rlx=1))
    assert result.objective == 2.5
    assert "Ignore Integer" in result.warnings[0]


def test_a_tiny_limit_is_not_lost_in_the_tolerance():
    path = write_book("a.xlsx", {"A1": 1, "B1": "=1E-6/A1^3"}, "A1", ["B1 <= 1.25E-7", "A1 >= 0.5"], minimise="A1")
    assert xlsolver.solve(path).objective == pytest.approx(2, rel=1e-6)


def test_a_target_value_is_reached():
    result = xlsolver.solve(write_book("a.xlsx", {"A1": 1, "B1": "=A1^3+A1"}, "A1", target=("B1", 30)))
    assert result.variables["Model!A1"] == pytest.approx(3)


@pytest.mark.parametrize(("constraints", "code"), [(["A1 >= 2", "A1 <= 1"], 20), (["A1 bin", "A1 >= 2"], 19)])
def test_clashing_bounds(constraints, code):
    result = xlsolver.solve(write_book("a.xlsx", {"A1": 0}, "A1", constraints, maximise="A1"))
    assert (result.status, result.code) == ("infeasible", code)


def test_among_several_models_the_active_sheet_decides():
    book = openpyxl.Workbook()
    for name, limit in (("One", 1), ("Two", 2)):
        fill(book.create_sheet(name), {"A1": 0})
        add_model(book[name], "A1", [f"A1 <= {limit}"], maximise="A1")
    book.save("a.xlsx")
    with pytest.raises(xlsolver.ModelError, match="'One', 'Two'"):
        xlsolver.solve("a.xlsx")
    assert xlsolver.solve("a.xlsx", sheet="one").objective == 1
    book.active = 2
    book.save("a.xlsx")
    assert xlsolver.solve("a.xlsx").objective == 2
