"""Finds templates. Any installed package can offer one through the entry point group `xlsolver.templates`."""

from importlib.metadata import entry_points

from xlsolver.errors import InputError
from xlsolver.template.declaration import Template

_GROUP = "xlsolver.templates"


def template_names() -> list[str]:
    return sorted(entry_points(group=_GROUP).names)


def load_template(name: str) -> Template:
    for entry in entry_points(group=_GROUP, name=name):
        template: Template = entry.load()
        return template
    raise InputError(f"There is no template '{name}'. Choose from: {', '.join(template_names())}.")
