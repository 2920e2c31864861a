import itertools

import pytest

import xlsolver
from tests.support.books import write_book


def test_the_three_best_belt_and_chain_designs():
    found = xlsolver.solve("belt-chain", set={"basis": "published"}, alternatives=3).alternatives
    designs = [(round(each["objective"], 2), each["values"]["driven_teeth"], each["proven"]) for each in found]
    assert designs == [(1_312_888.01, 38, True), (1_313_994.89, 40, True), (1_316_721.96, 39, True)]


@pytest.mark.parametrize("square", [False, True])
def test_mixed_designs_differ_in_their_integers(square):
    cells = {"A1": [0, 0, 0], "B1": [f"=7*A1+4*A2+A3{'^2/9' * square}", "=5*A1+3*A2+A3"]}
    path = write_book("a.xlsx", cells, "A1:A3", ["B2 <= 17.5", "A1:A2 int"], maximise="B1", neg=1)
    spare = {(a, b): 17.5 - 5 * a - 3 * b for a, b in itertools.product(range(4), range(6))}
    values = [7 * a + 4 * b + (x * x / 9 if square else x) for (a, b), x in spare.items() if x >= 0]
    found = xlsolver.solve(path, alternatives=5).alternatives
    assert [each["objective"] for each in found] == pytest.approx(sorted(values, reverse=True)[:5])


def test_when_there_are_fewer_designs_than_asked_for():
    result = xlsolver.solve(write_book("a.xlsx", {"A1": 0}, "A1", ["A1 bin"], maximise="A1"), alternatives=4)
    assert [each["objective"] for each in result.alternatives] == [1, 0]
    assert "only 2" in result.warnings[0]
