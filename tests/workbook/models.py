"""A model whose answer is plain to see."""

from pathlib import Path

from tests.support.books import write_book


def small_model(name="model.xlsx"):
    """The best A1 is C1, which is 4, and gives 12 in B1."""
    return write_book(Path(name), {"A1": 0, "B1": "=3*A1", "C1": 4}, "A1", ["A1 <= C1", "A1 >= 0"], maximise="B1")
