import openpyxl
import pytest

import xlsolver
from tests.support.audit import new_findings
from tests.support.belt_chain import RESULTS, best_design
from tests.support.books import cached
from tests.support.command import xlsolver_command
from tests.support.libreoffice import needs_libreoffice, recalculate

PUBLISHED = {"basis": "published"}


def test_the_readme_command_reproduces_the_paper(tmp_path):
    finished = xlsolver_command("solve", "belt-chain", "--set", "basis=published", "--json")
    result = finished.json
    assert finished.status == 0
    assert [result["values"][name] for name in RESULTS] == [71, 590, 2, 19, 38, 89]
    assert result["objective"] == pytest.approx(1_312_888.01, abs=0.01)
    assert new_findings(None, tmp_path / result["output"]) == []


def test_a_new_workbook_holds_the_conventional_design():
    path = xlsolver.new("belt-chain", set=PUBLISHED)
    book = openpyxl.load_workbook(path, data_only=True)
    values = {
        name: book[sheet][at].value
        for name in (*RESULTS, "volume")
        for sheet, at in book.defined_names[name].destinations
    }
    assert [values[name] for name in RESULTS] == [63, 590, 3, 19, 40, 94]
    assert values["volume"] == pytest.approx(1_562_018.79, abs=0.01)


@needs_libreoffice
def test_libreoffice_agrees_with_our_cached_values(tmp_path):
    path = xlsolver.solve("belt-chain", set=PUBLISHED).save()
    ours, theirs = cached(path), cached(recalculate([path], tmp_path / "again")[0])
    numbers = {at: value for at, value in ours.items() if isinstance(value, float | int)}
    assert len(numbers) > 100
    assert {at: theirs[at] for at in numbers} == pytest.approx(numbers, rel=1e-9, abs=1e-9)
    assert all((theirs.get(at) or "") == value for at, value in ours.items() if isinstance(value, str))


@pytest.mark.parametrize("power", [2.0, 5.5, 7.5])
def test_an_edited_power_gives_what_enumeration_gives(power):
    path = xlsolver.new("belt-chain", set=PUBLISHED)
    book = openpyxl.load_workbook(path)
    ((sheet, at),) = book.defined_names["power"].destinations
    book[sheet][at] = power
    book.save(path)
    volume, design = best_design(power)
    result = xlsolver.solve(path)
    assert result.objective == pytest.approx(volume, rel=1e-9)
    assert tuple(result.values[name] for name in RESULTS) == design


def test_the_terminal_shows_labels_units_and_limits():
    shown = " ".join(xlsolver_command("solve", "belt-chain", "--set", "basis=published").out.split())
    assert "Diameter of the small pulley 63 71 mm" in shown
    assert "1,312,888 mm³" in shown
    assert "Belt safety factor" in shown.partition("What limits it")[2]
