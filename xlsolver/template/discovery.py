"""Finds templates: in a Python file, or offered by an installed package under the entry point `xlsolver.templates`."""

import runpy
import sys
import traceback
from collections.abc import Callable
from importlib.metadata import entry_points
from pathlib import Path

from xlsolver.errors import FileError, InputError, XlsolverError
from xlsolver.template.declaration import Template

_GROUP = "xlsolver.templates"


def template_names() -> list[str]:
    return sorted(entry_points(group=_GROUP).names)


def load_template(name: str) -> Template:
    if name.lower().endswith(".py"):
        return _guarded(name, lambda: _from_file(Path(name).expanduser()))
    for entry in entry_points(group=_GROUP, name=name):
        return _guarded(entry.value, entry.load)
    known = ", ".join(template_names())
    raise InputError(f"There is no file or template '{name}'. The templates are: {known}; or give a .py file.")


def _from_file(path: Path) -> object:
    if not path.is_file():
        raise FileError(f"{path} does not exist. Check the path.")
    sys.path.insert(0, folder := str(path.resolve().parent))  # as when Python runs it, so its neighbours import
    try:
        names = runpy.run_path(str(path))
    finally:
        sys.path.remove(folder)
    found = {id(value): value for value in names.values() if isinstance(value, Template)}
    return next(iter(found.values())) if len(found) == 1 else names.get("template")


def _guarded(source: str, load: Callable[[], object]) -> Template:
    try:
        template = load()
    except Exception as fault:
        frames = [
            frame
            for frame in traceback.extract_tb(fault.__traceback__)
            if Path(frame.filename).name == Path(source).name
        ]
        place = f"{source}, line {frames[-1].lineno}" if frames else source
        cause = str(fault) if isinstance(fault, XlsolverError) else f"{type(fault).__name__}: {fault}"
        raise InputError(f"{place}: {cause}") from None
    if not isinstance(template, Template):
        raise InputError(f"{source} must define an xlsolver.Template, named `template` if there are several.")
    return template
