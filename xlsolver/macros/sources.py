"""The VBA that goes into a workbook: ours, and xlwings' BSD-licensed bridge, taken from the installed package."""

import re
from importlib.metadata import version
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from xlsolver.errors import FileError

BRIDGE = "XlsolverBridge"
DICTIONARY = "XlsolverDictionary"
ADDIN = "xlsolver.xlam"

_PUBLIC = re.compile(r"(?m)^([ \t]*)(?:Public )?(Function|Sub|Const|Declare) (?!RunPython\b)")


def xlwings_file(name: str) -> Path:
    """Found without importing xlwings, which is slow."""
    spec = find_spec("xlwings")
    path = Path(spec.origin).parent / name if spec and spec.origin else None
    if path is None or not path.is_file():
        raise FileError(f"xlwings' file {name} is missing. Mend it with: pip install --force-reinstall xlwings")
    return path


def applescript_name() -> str:
    return f"xlwings-{version('xlwings')}.applescript"


def own_file(name: str) -> str:
    return files("xlsolver.macros").joinpath(name).read_text(encoding="utf-8")


def modules(addin: bool) -> dict[str, str]:
    """By name.

    The bridge is renamed, and all but RunPython made private, so that it cannot clash with a workbook's own macros.
    """
    ours = own_file("Ribbon.bas" if addin else "Buttons.bas")
    bridge = xlwings_file("xlwings_custom_addin.bas" if addin else "xlwings.bas").read_text(encoding="cp1252")
    bridge = bridge.replace('VB_Name = "xlwings"', f'VB_Name = "{BRIDGE}"', 1)
    bridge = bridge.replace('PROJECT_NAME As String = "myaddin"', 'PROJECT_NAME As String = "xlwings"')
    bridge = _PUBLIC.sub(r"\1Private \2 ", re.sub(r"\b(As|New) Dictionary\b", rf"\1 {DICTIONARY}", bridge))
    dictionary = xlwings_file("addin/Dictionary.cls").read_text(encoding="cp1252")
    dictionary = dictionary.replace('VB_Name = "Dictionary"', f'VB_Name = "{DICTIONARY}"', 1)
    texts = {ours.split('"')[1]: ours, BRIDGE: bridge, DICTIONARY: dictionary}
    return {name: text.replace("\n", "\r\n") for name, text in texts.items()}
