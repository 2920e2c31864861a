import sys
import zipfile

import pytest
from lxml import etree
from oletools.olevba import VBA_Parser

import xlsolver
from tests.support.command import xlsolver_command
from xlsolver.excel.doctor import diagnose
from xlsolver.excel.installation import install, uninstall
from xlsolver.excel.places import Places


@pytest.fixture(params=["win32", "darwin"])
def system(request, tmp_path, monkeypatch):
    (home := tmp_path / "home").mkdir()
    for name, path in (("HOME", home), ("USERPROFILE", home), ("APPDATA", home / "AppData" / "Roaming")):
        monkeypatch.setenv(name, str(path))
    return request.param


def files(tmp_path):
    return {path: path.read_bytes() for path in (tmp_path / "home").rglob("*") if path.is_file()}


@pytest.mark.parametrize("had_settings", [True, False])
def test_install_keeps_other_settings_and_uninstall_puts_all_back(system, tmp_path, had_settings):
    places = Places.of(system)
    if had_settings:
        places.settings.parent.mkdir(parents=True)
        places.settings.write_bytes(
            f'"{places.interpreter_key}","/old/python"\r\n"PYTHONPATH","caf\xe9"\r\n'.encode("cp1252")
        )
    before = files(tmp_path)
    install(places)
    install(places)
    lines = places.settings.read_bytes().splitlines()
    assert lines.count(f'"{places.interpreter_key}","{sys.executable}"'.encode()) == 1
    assert (b'"PYTHONPATH","caf\xe9"' in lines) == had_settings
    assert system == "win32" or list(places.scripts.glob("xlwings-*.applescript"))
    uninstall(places)
    assert files(tmp_path) == before


def test_the_addin_has_a_ribbon_whose_buttons_call_its_macro(system):
    install(places := Places.of(system))
    code = "".join(text for *_, text in VBA_Parser(str(places.addin)).extract_macros())
    with zipfile.ZipFile(places.addin) as package:
        assert b"customUI/customUI.xml" in package.read("_rels/.rels")
        assert b"addin.macroEnabled" in package.read("[Content_Types].xml")
        buttons = list(etree.fromstring(package.read("customUI/customUI.xml")).iter("{*}button"))
    assert [f"Sub {button.get('onAction')}(" in code for button in buttons] == [True] * 3
    assert 'PROJECT_NAME As String = "xlwings"' in code


def test_the_doctor_finds_the_broken_links(system):
    def broken(book=None):
        return [each.remedy for each in diagnose(system, book) if not each.ok and "Desktop" not in each.link]

    assert set(broken()) == {"Run: xlsolver excel install"}
    install(Places.of(system))
    assert broken(xlsolver.new("ratio-split", "split.xlsm")) == []
    assert "Rename" in broken(xlsolver.new("ratio-split", "a=b.xlsm"))[0]


@pytest.mark.parametrize(("command", "status"), [("install", 2), ("uninstall", 2), ("doctor", 1)])
def test_on_linux_it_says_that_desktop_excel_is_needed(command, status, monkeypatch):
    monkeypatch.setattr("xlsolver.cli.excel.sys", type("System", (), {"platform": "linux"}))
    finished = xlsolver_command("excel", command)
    assert (finished.status, "needs desktop Excel" in finished.out + finished.err) == (status, True)
