"""xlsolver excel ..."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import xlsolver
from xlsolver.cli import options as o
from xlsolver.cli.output import print_json, print_written

app = typer.Typer(help="The Solve button in Excel.", rich_markup_mode=None)


@app.command()
def button(book: o.Book, output: o.Output = None, sheet: o.Sheet = None, as_json: o.Json = False) -> None:
    """Add Solve and Restore buttons to a workbook, as .xlsm."""
    print_written(
        xlsolver.add_button(book, output, sheet=sheet), "Its buttons need `xlsolver excel install`, once.", as_json
    )


@app.command()
def share(book: o.Book, output: o.Output = None, as_json: o.Json = False) -> None:
    """Save a copy with its reports and no macros, as .xlsx."""
    print_written(xlsolver.share(book, output), "It has no macros.", as_json)


@app.command()
def install(as_json: o.Json = False) -> None:
    """Tell Excel about this Python, and add Solve to its ribbon."""
    from xlsolver.excel import installation, places

    _say(installation.install(places.Places.of(sys.platform)), as_json)


@app.command()
def uninstall(as_json: o.Json = False) -> None:
    """Undo install."""
    from xlsolver.excel import installation, places

    _say(installation.uninstall(places.Places.of(sys.platform)), as_json)


def _say(lines: list[str], as_json: bool) -> None:
    if as_json:
        print_json({"done": lines})
    else:
        print("\n".join(lines))


@app.command()
def doctor(
    book: Annotated[Path | None, typer.Argument(metavar="[BOOK]", help="A workbook to check too.")] = None,
    as_json: o.Json = False,
) -> int:
    """Check each link from the button to Python."""
    from xlsolver.excel.doctor import diagnose

    findings = diagnose(sys.platform, book)
    if as_json:
        print_json({"findings": [each._asdict() for each in findings]})
    else:
        print("\n".join(f"ok    {link}" if ok else f"FAIL  {link}\n      {remedy}" for link, ok, remedy in findings))
    return 0 if all(each.ok for each in findings) else 1
