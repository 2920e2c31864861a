"""From the macro, in a VBA interpreter, through real xlwings, into a live workbook."""

import openpyxl
import pytest
import xlwings
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication

import xlsolver
from tests.support.belt_chain import RESULTS, best_design
from tests.support.books import write_book
from tests.support.live_office import calling_book, needs_uno, running_office
from xlsolver.macros.sources import own_file

pytestmark = needs_uno

STUB = "Public Captured As String\nSub RunPython(command As String)\nCaptured = command\nEnd Sub\n"
STUB += "Function LastCommand()\nLastCommand = Captured\nEnd Function\n"


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    with running_office(tmp_path_factory.mktemp("profile")) as desktop:
        yield desktop


def captured(path, module, macro):
    excel = ExcelApplication.open(path, with_vba=False)
    excel.add_module(STUB, name="Stub")
    excel.add_module(module, name="Tested")
    excel.run(macro)
    return excel.run("LastCommand")


def click(book, macro="XlsolverSolve"):
    """Returns the message that the user is shown, and checks that Excel's settings are as they were."""
    app, mode = book.app, book.app.calculation
    with ExcelFile(book.name) as file:
        exec(captured(book.name, file.get_module("XlsolverButtons"), macro), {})
    assert (app.calculation, app.screen_updating, app.enable_events, app.status_bar) == (mode, True, True, False)
    assert len(app.impl.open) == 1
    return app.impl.alerts.pop()


def named(book, name):
    ((sheet, at),) = openpyxl.load_workbook(book.name).defined_names[name].destinations
    return book.sheets[sheet].range(at.replace("$", ""))


def drive():
    return xlsolver.new("belt-chain", "drive.xlsm", set={"basis": "published"})


def small(cells=None, constraints=("B2 <= 10", "A1:B1 >= 0")):
    cells = {"A1": [[1, 1]], "A2": "=3*A1+B1", "B2": "=2*A1+B1", **(cells or {})}
    return xlsolver.add_button(write_book("a.xlsx", cells, "A1:B1", constraints, maximise="A2"), "a.xlsm")


@pytest.mark.parametrize("restricted", [False, True], ids=["with a copy", "cell by range"])
def test_edit_solve_and_restore(office, restricted):
    with calling_book(office, drive()) as book:
        book.app.impl.restricted = restricted
        for power in (7.5, 5.5):
            before = [named(book, name).value for name in RESULTS]
            named(book, "power").value = power
            mode, message = click(book)
            volume, design = best_design(power)
            assert (mode, tuple(named(book, name).value for name in RESULTS)) == ("info", design), message
        assert f"{volume:,.0f} mm³" in message
        reports = ["Summary", "Layout", "Answer Report", "xlsolver undo"]
        assert [sheet.name for sheet in book.sheets] == ["Design", "Solve options", "xlwings.conf", *reports]
        assert pytest.approx(volume) in [x for row in book.sheets["Summary"].used_range.value for x in row]
        assert (book.sheets.active.name, book.sheets["xlsolver undo"].visible) == ("Design", False)
        assert click(book, "XlsolverRestore")[0] == "info"
        assert [named(book, name).value for name in RESULTS] == before


def test_an_infeasible_model_changes_nothing(office):
    with calling_book(office, drive()) as book:
        named(book, "power").value = 150
        mode, message = click(book)
        assert (mode, named(book, "belts").value, len(book.sheets)) == ("critical", 3, 3)
        assert "safety factor" in message
        assert "nothing to restore" in click(book, "XlsolverRestore")[1]


def test_a_protected_sheet_is_explained(office):
    with calling_book(office, small()) as book:
        book.sheets["Model"].impl.sheet.protect("")
        book.app.calculation = "manual"
        mode, message = click(book)
        assert (mode, book.sheets["Model"].range("A1:B1").value, len(book.sheets)) == ("critical", [1, 1], 3)
        assert "Unprotect Sheet" in message


def test_a_workbook_on_onedrive(office):
    with calling_book(office, small()) as book:
        settings = dict(book.sheets["xlwings.conf"].used_range.value)
        # What xlwings' macro runs before our command. With "true" there, it fails to find the folder.
        xlwings.utils.prepare_sys_path(
            f"{settings['ADD_WORKBOOK_TO_PYTHONPATH']};{book.impl.fullname};{book.impl.fullname};;;;"
        )
        assert book.impl.fullname.startswith("https://")
        assert click(book)[0] == "info"
        assert book.sheets["Model"].range("A1:B1").value == [5, 0]
        assert book.app.impl.writes == ["$Model.$A$1:$B$1"]


def test_options_in_the_workbook(office):
    with calling_book(office, small()) as book:
        options = book.sheets["Solve options"]
        options.range("B3:B5").value = [["grg"], [5], ["sensitivity, limits"]]
        assert "local optimum" in click(book)[1]
        assert {"Sensitivity Report", "Limits Report"} <= {sheet.name for sheet in book.sheets}
        options.range("B3").value = "magic"
        assert "On sheet 'Solve options'" in click(book)[1]


def test_text_and_formulas_in_variable_cells_come_back(office):
    with calling_book(office, small({"A1": [["=1+1", None]]})) as book:
        cells = book.sheets["Model"].range("A1:B1")
        book.sheets["Model"].range("B1").value = "'=2+2"
        click(book)
        click(book, "XlsolverRestore")
        assert (cells.value, cells.formula[0][0]) == ([2, "=2+2"], "=1+1")


def test_an_answer_that_the_spreadsheet_disputes_is_taken_back(office):
    # LibreOffice takes 0^0 as 1, where Excel and xlsolver have an error.
    with calling_book(office, small({"A2": "=3*A1+B1+IFERROR(0^0,5)"})) as book:
        mode, message = click(book)
        assert (mode, book.sheets["Model"].range("A1:B1").value) == ("critical", [1, 1])
        assert "cannot be trusted" in message


def test_the_ribbon_solves_a_plain_workbook(office):
    path = write_book("plain.xlsx", {"A1": 0}, "A1", ["A1 <= 3"], maximise="A1")

    def ribbon(button):
        excel = ExcelApplication.open(path, with_vba=False)
        excel.add_module(
            STUB + f'Sub Press()\nDim c As New Control\nc.ID = "{button}"\nXlsolverRibbonClick c\nEnd Sub', name="Stub"
        )
        excel.add_module("Public ID As String", name="Control", kind="class")
        excel.add_module(own_file("Ribbon.bas"), name="Tested")
        excel.run("Press")
        exec(excel.run("LastCommand"), {})

    with calling_book(office, path) as book:
        ribbon("xlsolverSolve")
        assert (book.sheets["Model"].range("A1").value, book.app.impl.macros) == (
            3,
            ["'xlsolver.xlam'!XlsolverSaveCopy"],
        )
        ribbon("xlsolverRestore")
        assert book.sheets["Model"].range("A1").value == 0
        ribbon("xlsolverOptions")
        assert book.sheets.active.name == "Solve options"
