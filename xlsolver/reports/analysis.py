"""Excel's Sensitivity, Limits, Feasibility, Linearity and Population reports."""

import numpy as np

from xlsolver.graph import ops
from xlsolver.graph.linear import weights
from xlsolver.graph.node import Node, Term, cone
from xlsolver.graph.tape import Tape
from xlsolver.model.statement import Side
from xlsolver.model.verification import Start
from xlsolver.reports.answer import cell_and_name, figure, header
from xlsolver.reports.content import Block, Facts, Figure, Item, Report, Table
from xlsolver.reports.findings import Findings
from xlsolver.reports.infeasibility import conflict_blocks
from xlsolver.studies.limits import limits
from xlsolver.studies.sensitivity import sensitivity

_ALLOWABLE = ["Allowable Increase", "Allowable Decrease"]


def _report(kind: str, findings: Findings, *blocks: Block) -> Report:
    return Report(f"{kind} Report", f"{kind} Report", [header(findings.solution, brief=True), *blocks])


def sensitivity_report(findings: Findings) -> Report | None:
    design, point = findings.design, findings.solution.point
    if point is None:
        return None
    found = sensitivity(point)
    variables: list[list[Item]] = [
        [*cell_and_name(design, cell), figure(design, cell, value), reduced]
        for cell, value, reduced in zip(design.model.statement.variables, point.x.tolist(), found.reduced.tolist())
    ]
    readings = [point.readings[at] for at in found.rows]
    rows: list[list[Item]] = [
        [*cell_and_name(design, each.limit.left), figure(design, each.limit.left, each.left), dual]
        for each, dual in zip(readings, found.duals.tolist())
    ]
    columns = ["Reduced Gradient"], ["Lagrange Multiplier"]
    if found.costs is not None and found.cost_ranges is not None and found.row_ranges is not None:
        columns = (
            ["Reduced Cost", "Objective Coefficient", *_ALLOWABLE],
            ["Shadow Price", "Constraint R.H. Side", *_ALLOWABLE],
        )
        for row, cost, span in zip(variables, found.costs.tolist(), found.cost_ranges.tolist()):
            row += [cost, *span]
        for row, reading, span in zip(rows, readings, found.row_ranges.tolist()):
            row += [reading.right, *span]
    rows = [row for row, at in zip(rows, found.rows) if not design.is_idle(at)]
    first = ["Cell", "Name", "Final Value"]
    notes = [Facts("", [("Note", note) for note in found.notes])] if found.notes else []
    tables = Table("Variable Cells", first + columns[0], variables), Table("Constraints", first + columns[1], rows)
    return _report("Sensitivity", findings, *notes, *tables)


def limits_report(findings: Findings) -> Report | None:
    design, point = findings.design, findings.solution.point
    if point is None:
        return None
    found, objective = limits(point), design.model.statement.objective
    rows: list[list[Item]] = []
    for at, cell in enumerate(design.model.statement.variables):
        rows.append([*cell_and_name(design, cell), figure(design, cell, point.x[at])])
        for side in (0, 1):
            result = figure(design, objective, found.objectives[side, at]) if objective else None
            rows[-1] += [figure(design, cell, found.ends[side, at]), result]
    columns = ["Cell", "Name", "Value", "Lower Limit", "Objective Result", "Upper Limit", "Objective Result"]
    own = [[*cell_and_name(design, objective), figure(design, objective, point.objective)]] if objective else []
    return _report("Limits", findings, Table("Objective", columns[:3], own), Table("Variable Cells", columns, rows))


def feasibility_report(findings: Findings) -> Report:
    result = "Every constraint can be met." if findings.solution.point else findings.message
    blocks = conflict_blocks(findings.conflict, findings.design) if findings.conflict else []
    return _report("Feasibility", findings, Facts("", [("Result", result)]), *blocks)


def linearity_report(findings: Findings) -> Report:
    design, model = findings.design, findings.solution.model
    point, statement = findings.solution.point or Start(model), model.statement
    terms = [model.objective, *(term for pair in model.sides for term in pair)]
    bends = [node for node in cone(terms) if not node.linear and weights(node) is None]
    bent = {node.data for node in cone(bends) if node.op is ops.VARIABLE}

    def verdict(*parts: Term) -> str:
        return "Yes" if all(part.linear for part in parts if isinstance(part, Node)) else "No"

    def row(cell: Side, *rest: Item) -> list[Item]:
        return [*cell_and_name(design, cell), figure(design, cell, point.number(cell)), *rest]

    first = ["Cell", "Name", "Value"]
    variables = [row(cell, "No" if at in bent else "Yes") for at, cell in enumerate(statement.variables)]
    rows = [
        row(each.left, each.formula(model.sheet), verdict(*sides)) for each, sides in zip(statement.limits, model.sides)
    ]
    own = [row(statement.objective, verdict(model.objective))] if statement.objective else []
    return _report(
        "Linearity",
        findings,
        Table("Objective Cell", [*first, "Linear Function"], own),
        Table("Variable Cells", [*first, "Occurs Linearly"], variables),
        Table("Constraints", [*first, "Formula", "Linear Function"], rows),
    )


def population_report(findings: Findings) -> Report | None:
    solution, design, model = findings.solution, findings.design, findings.solution.model
    if solution.point is None:
        return None
    evolved = solution.population is not None
    points = solution.population if solution.population is not None else np.array(solution.improvements).T
    about = (
        "the evolutionary engine's last population"
        if evolved
        else "the last points that improved on the best, as this engine keeps no population"
    )

    def row(cell: Side, values: np.ndarray) -> list[Item]:
        values = values[np.isfinite(values)]
        figures = (
            [values.mean(), values.std(ddof=min(len(values) - 1, 1)), values.max(), values.min()]
            if len(values)
            else [np.nan] * 4
        )
        return [*cell_and_name(design, cell), *(Figure(float(x)) for x in (best.number(cell), *figures))]

    best, columns = (
        solution.point,
        ["Cell", "Name", "Best Value", "Mean Value", "Standard Deviation", "Maximum Value", "Minimum Value"],
    )
    sides = Tape([left for left, _ in model.sides]).batch(points)
    rows = [row(limit.left, values) for limit, values in zip(model.statement.limits, sides) if not limit.is_bound]
    return _report(
        "Population",
        findings,
        Facts("", [("Points", f"{points.shape[1]}: {about}.")]),
        Table(
            "Variable Cells", columns, [row(cell, values) for cell, values in zip(model.statement.variables, points)]
        ),
        Table("Constraints", columns, rows),
    )
