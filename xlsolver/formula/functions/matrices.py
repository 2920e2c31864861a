"""Matrix algebra."""

from xlsolver.formula.coercion import checked, plain
from xlsolver.formula.constants import VALUE, Error
from xlsolver.formula.registry import function
from xlsolver.formula.values import Array, Choice, Fault, NotAlgebraic, Scalar, check_size
from xlsolver.graph import algebra as a
from xlsolver.graph.node import Node, Term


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
    return Array([[checked(a.total(map(a.multiply, row, col))) for col in columns] for row in rows])  # type: ignore[misc]
