import openpyxl
import pytest
import xlsxwriter

import xlsolver
from tests.support.books import add_model, cached, fill, write_book

CELLS = {"A1": 1, "B1": "=(A1-D1)^2", "C1": ["=A1*2", '="x is "&A1', "=SUM(OFFSET(E1,0,-4))"], "D1": 3}


def test_cells_outside_the_model_get_fresh_values():
    output = xlsolver.solve(write_book("a.xlsx", CELLS, "A1", ["A1 int"], minimise="B1"), set={"D1": 4}).save()
    values = cached(output)
    assert [values[at] for at in ("A1", "B1", "C1", "C2", "C3", "D1")] == [4, 0, 8, "x is 4", 4, 4]
    assert openpyxl.load_workbook(output).active["C1"].value == "=A1*2"


def test_what_cannot_be_calculated_loses_its_stale_value():
    with xlsxwriter.Workbook("a.xlsx") as book:
        sheet = book.add_worksheet("Model")
        sheet.write_row("A1", [1, 5])
        for at, formula in (("C1", "=MyMacro(A1)"), ("C2", "=C1+1"), ("C3", "=MyMacro(B1)")):
            sheet.write_formula(at, formula, None, 99)
        for key, text in {"adj": "Model!$A$1", "opt": "Model!$A$1", "typ": 2, "neg": 1}.items():
            book.define_name(f"Model!solver_{key}", f"={text}")
    result = xlsolver.solve("a.xlsx")
    values = cached(result.save())
    assert [values[at] for at in ("A1", "C1", "C2", "C3")] == [0, None, None, 99]
    assert "Model!C1, Model!C2" in result.warnings[0]


def test_solving_again_replaces_our_reports_and_nobody_elses():
    book = openpyxl.load_workbook(write_book("a.xlsx", CELLS, "A1", minimise="B1"))
    fill(book.create_sheet("Answer Report"), {"A1": "the user's own"})
    book.save("a.xlsx")
    xlsolver.solve("a.xlsx").save(in_place=True)
    names = openpyxl.load_workbook("a.xlsx").sheetnames
    xlsolver.solve("a.xlsx", set={"D1": 5}).save(in_place=True)
    assert openpyxl.load_workbook("a.xlsx").sheetnames == names
    assert cached("a.xlsx", "Answer Report")["A1"] == "the user's own"
    assert pytest.approx(5) in cached("a.xlsx", "Answer Report 2").values()


@pytest.mark.parametrize("keep", ["rename", "read"])
def test_a_report_that_the_user_renamed_or_built_on_is_theirs(keep):
    xlsolver.solve(write_book("a.xlsx", CELLS, "A1", minimise="B1")).save(in_place=True)
    book = openpyxl.load_workbook("a.xlsx")
    report = book["Answer Report"]
    report["H1"] = "kept"
    if keep == "rename":
        report.title = "March"
    else:
        book["Model"]["H1"] = "='Answer Report'!H1"
    book.save("a.xlsx")
    xlsolver.solve("a.xlsx").save(in_place=True)
    assert cached("a.xlsx", report.title)["H1"] == "kept"


def test_each_model_keeps_its_own_report():
    book = openpyxl.load_workbook(write_book("a.xlsx", CELLS, "A1", minimise="B1"))
    fill(book.create_sheet("Other"), CELLS)
    add_model(book["Other"], "A1", minimise="B1")
    book.save("a.xlsx")
    for sheet in ("Model", "Other", "Model"):
        xlsolver.solve("a.xlsx", sheet=sheet).save(in_place=True)
    assert [cached("a.xlsx", name)["B2"] for name in ("Answer Report", "Answer Report 2")] == ["Model", "Other"]


def test_frames():
    result = xlsolver.solve(write_book("a.xlsx", CELLS, "A1", ["C1 <= 4"], minimise="B1"))
    assert result.variables_frame().loc["Model!A1", "value"] == pytest.approx(2)
    assert result.constraints_frame()[["cell", "binding"]].values.tolist() == [["Model!C1", True]]
