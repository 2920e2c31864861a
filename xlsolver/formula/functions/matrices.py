"""Matrix algebra."""

import numpy as np

from xlsolver.formula.coercion import checked, constant, plain
from xlsolver.formula.constants import VALUE, Error
from xlsolver.formula.functions.samples import require
from xlsolver.formula.registry import function
from xlsolver.formula.values import Array, Choice, Fault, NotAlgebraic, Scalar, check_size
from xlsolver.graph import algebra as a
from xlsolver.graph.node import Node, Term

_MOST_EXPANDED = 5  # rows of a variable matrix whose determinant is written out


def _entry(item: Scalar) -> Term:
    value = plain(item)
    if isinstance(value, float | Node):
        return value
    if isinstance(value, Choice):
        raise NotAlgebraic
    raise Fault(value if isinstance(value, Error) else VALUE)


def matrix(array: Array) -> list[list[Term]]:
    """Every entry must be a number: not even a blank will do."""
    return [[_entry(item) for item in row] for row in array.rows]


@function("TRANSPOSE")
def transpose(array: Array) -> Array:
    return Array(list(zip(*array.rows)))


@function("MMULT")
def mmult(left: Array, right: Array) -> Array:
    if left.width != right.height:
        raise Fault(VALUE)
    check_size(left.height, right.width)
    rows, columns = matrix(left), list(zip(*matrix(right)))
    return of_terms([[a.total(map(a.multiply, row, col)) for col in columns] for row in rows])


@function("MUNIT")
def munit(size: int) -> Array:
    require(size > 0, VALUE)
    check_size(size, size)
    return Array(np.eye(size).tolist())


def _square(array: Array) -> tuple[list[list[Term]], bool]:
    """The entries, and whether to expand by minors: elimination cannot choose pivots among variables."""
    require(array.height == array.width, VALUE)
    rows = matrix(array)
    return rows, len(rows) <= _MOST_EXPANDED and any(isinstance(x, Node) for row in rows for x in row)


def _numbers(rows: list[list[Term]]) -> list[list[float]]:
    return [[constant(x) for x in row] for row in rows]


def _cofactor(rows: list[list[Term]], i: int, j: int) -> Term:
    minor = [row[:j] + row[j + 1 :] for row in rows[:i] + rows[i + 1 :]]
    return a.multiply((-1.0) ** (i + j), _expanded(minor))


def _expanded(rows: list[list[Term]]) -> Term:
    return a.total(a.multiply(x, _cofactor(rows, 0, j)) for j, x in enumerate(rows[0]) if x != 0) if rows else 1.0


@function("MDETERM")
def mdeterm(array: Array) -> Term:
    rows, expand = _square(array)
    return _expanded(rows) if expand else float(np.linalg.det(_numbers(rows)))


@function("MINVERSE")
def minverse(array: Array) -> Array:
    rows, expand = _square(array)
    if not expand:
        return of_terms(np.linalg.inv(_numbers(rows)).tolist())
    determinant, size = _expanded(rows), range(len(rows))
    return of_terms([[a.divide(_cofactor(rows, j, i), determinant) for j in size] for i in size])


def of_terms(rows: list[list[Term]]) -> Array:
    return Array([[checked(term) for term in row] for row in rows])  # type: ignore[misc]
