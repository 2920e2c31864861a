"""Totals that pass over other totals."""

import re

from xlsolver.formula.constants import VALUE
from xlsolver.formula.context import Context
from xlsolver.formula.functions import aggregates, statistics
from xlsolver.formula.functions.samples import require
from xlsolver.formula.registry import function
from xlsolver.formula.values import Array, Range, Scalar, Unsupported
from xlsolver.graph.node import Term

_KINDS = (
    *(aggregates.average, aggregates.count, aggregates.counta, aggregates.max_, aggregates.min_, aggregates.product),
    *(statistics.stdev_s, statistics.stdev_p, aggregates.sum_, statistics.var_s, statistics.var_p),
)
_TOTAL = re.compile(r"\b(SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)


@function("SUBTOTAL")
def subtotal(context: Context, kind: int, first: Range, *rest: Range) -> Term:
    require(1 <= kind <= 11 or 101 <= kind <= 111, VALUE)
    items: list[Scalar] = [None]
    for part in (first, *rest):
        for cell in part.area.cells():
            if _TOTAL.search(context.host.formula_text(cell) or ""):
                continue
            if not context.host.is_hidden_row(cell):
                items.append(context.host.value(cell))
            elif kind < 100 and context.host.value(cell) is not None:
                raise Unsupported("has a SUBTOTAL over hidden rows, which it counts unless a filter hid them")
    return _KINDS[kind % 100 - 1](Array([items]))
