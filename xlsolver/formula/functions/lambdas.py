"""LET and LAMBDA."""

from collections.abc import Sequence

from xlsolver.formula.calls import DEFAULT
from xlsolver.formula.constants import VALUE
from xlsolver.formula.context import Context, Lazy
from xlsolver.formula.registry import function
from xlsolver.formula.tokens import bare
from xlsolver.formula.tree import Name, TableReference
from xlsolver.formula.values import Fault, Lambda, Scalar, Value


def _parameter(lazy: Lazy) -> tuple[str, bool]:
    """A parameter's name, and whether it is optional: `_xlop.x` in a file, `[x]` as typed."""
    tree = lazy.tree
    if isinstance(tree, TableReference) and tree.table is None and len(tree.columns) == 1:
        return tree.columns[0].upper(), True
    if not isinstance(tree, Name):
        raise Fault(VALUE)
    return bare(tree.name).upper(), tree.name.lower().startswith("_xlop.")


@function("LET", repeating=(Lazy, Lazy))
def let(context: Context, name: Lazy, value: Lazy, third: Lazy, *more: Lazy) -> Value:
    parts = [name, value, third, *more]
    pairs, body = parts[:-1], parts[-1]
    for label, definition in zip(pairs[::2], pairs[1::2]):
        context = context.binding({_parameter(label)[0]: context.evaluate(definition.tree, True)})
    return context.evaluate(body.tree, body.array)


@function("LAMBDA")
def lambda_(context: Context, first: Lazy, *rest: Lazy) -> Value:
    *labels, body = first, *rest
    parameters = [_parameter(label) for label in labels]

    def call(args: Sequence[Value]) -> Value:
        if not sum(not optional for _, optional in parameters) <= len(args) <= len(parameters):
            return VALUE
        names: dict[str, Value] = {}
        for (name, _), arg in zip(parameters, [*args, *[DEFAULT] * len(parameters)]):
            names[name] = None if arg is DEFAULT else arg
            names[f"{name} omitted"] = arg is DEFAULT
        return context.binding(names).evaluate(body.tree, True)

    return Lambda(call)


@function("ISOMITTED")
def isomitted(context: Context, parameter: Lazy) -> Scalar:
    return context.evaluate(Name(None, f"{_parameter(parameter)[0]} omitted"), False) is True
