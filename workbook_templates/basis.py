"""The choice that every drive template offers: the model to build from, or the paper's."""

from xlsolver import Template

STANDARD = 'basis="standard"'
PUBLISHED = 'basis="published"'


def declare_basis(t: Template) -> None:
    t.choice("basis", "Basis: to build from, or as the paper has it", ["standard", "published"])


def by_basis(standard: str, published: str) -> str:
    return f"IF({STANDARD},{standard},{published})"
