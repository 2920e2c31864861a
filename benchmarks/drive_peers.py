"""Other ways to solve the belt-and-chain sheet. Each returns its own time, without loading, and the volume found."""

from collections.abc import Callable
from math import inf, pi, sin
from pathlib import Path
from typing import Any

import ironcalc
import numpy as np
import pyscipopt as scip
from scipy.optimize import differential_evolution

from benchmarks.measuring import Timing, timed
from tests.support.belt_chain import DIAMETERS, LENGTHS
from tests.support.live_office import properties, service, uno

# The peers are given these bounds. xlsolver has to find its own.
BOUNDS = [(1, 10), (1, 10), (1, 10), (19, 114), (19, 114), (60, 199)]
OBJECTIVE = (1, 4)  # row and column
LIMITS = [(row, 3) for row in range(1, 17)]  # each at most 0


def ironcalc_sheet(path: Path) -> Callable[[Any], list[Any]]:
    """From a design to the objective and the limits."""
    model = ironcalc.load_from_xlsx(str(path))

    def calculate(x: Any) -> list[Any]:
        for row, value in enumerate(x, 1):
            model.update_cell_with_number(0, row, 1, float(value))
        model.evaluate()
        return [model.get_cell_value(0, *at) for at in (OBJECTIVE, *LIMITS)]

    return calculate


def _penalised(values: list[Any]) -> float:
    if not all(isinstance(value, float | int) for value in values):
        return 1e12
    excess = sum(max(value, 0) for value in values[1:])
    return float(1e9 + 1e3 * excess if excess > 1e-6 else values[0])


def _volume(values: list[Any]) -> float:
    return score if (score := _penalised(values)) < 1e9 else inf


def evolution_on_ironcalc(path: Path, seed: int) -> Timing:
    sheet = ironcalc_sheet(path)
    options = {"integrality": [True] * 6, "rng": seed, "polish": False, "tol": 1e-4}
    return timed(lambda: _volume(sheet(differential_evolution(lambda x: _penalised(sheet(x)), BOUNDS, **options).x)))


def libreoffice_deps(context: Any, path: Path) -> Timing:
    desktop = service(context, "com.sun.star.frame.Desktop")
    document = desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, properties(Hidden=True))

    def address(row: int, col: int) -> Any:
        return document.Sheets[0].getCellByPosition(col - 1, row - 1).CellAddress

    def limit(at: tuple[int, int], relation: str, value: float) -> Any:
        operator = uno.Enum("com.sun.star.sheet.SolverConstraintOperator", relation)
        return uno.createUnoStruct("com.sun.star.sheet.SolverConstraint", address(*at), operator, float(value))

    solver = service(context, "com.sun.star.comp.Calc.NLPSolver.DEPSSolverImpl")
    solver.Document, solver.Objective, solver.Maximize = document, address(*OBJECTIVE), False
    solver.Variables = [address(row, 1) for row in range(1, 7)]
    solver.Constraints = [limit(at, "LESS_EQUAL", 0) for at in LIMITS] + [
        limit((row, 1), relation, value)
        for row, ends in enumerate(BOUNDS, 1)
        for relation, value in zip(("GREATER_EQUAL", "LESS_EQUAL", "INTEGER"), (*ends, 0))
    ]
    solver.setPropertyValue("EnhancedSolverStatus", False)
    seconds = timed(solver.solve).seconds
    design = np.rint(solver.Solution)
    document.close(True)
    return Timing(seconds, _volume(ironcalc_sheet(path)(design)))


def scip_by_hand() -> Timing:
    model = scip.Model()
    model.hideOutput()

    def pick(options: list[Any], *columns: list[float]) -> list[Any]:
        chosen = [model.addVar(vtype="B") for _ in options]
        model.addCons(scip.quicksum(chosen) == 1)
        return [named(scip.quicksum(b * x for b, x in zip(chosen, c)), min(c), max(c)) for c in (options, *columns)]

    def named(expression: Any, low: float, high: float) -> Any:
        variable = model.addVar(lb=low, ub=high)
        model.addCons(variable == expression)
        return variable

    teeth = list(range(19, 115))
    pitch_circles = [12.7 / sin(pi / z) for z in teeth]
    d1, rating = pick(DIAMETERS, [-4.66e-8 * d**3 + 0.111 * d**0.91 for d in DIAMETERS])
    length, c3 = pick(LENGTHS, [float(np.polyval([1.26e-11, -1.07e-7, 3.63e-4, 0.641], x)) for x in LENGTHS])
    (z1, d3), (z2, d4) = pick(teeth, pitch_circles), pick(teeth, pitch_circles)
    belts, links = (model.addVar(vtype="I", lb=low, ub=high) for low, high in (BOUNDS[2], BOUNDS[5]))
    ratio = named(2418.055 / 760.6 * z1 / z2, 0.5, 3.2)
    d2 = named(d1 * ratio, 25, 450)
    rest = named(length - pi * (d1 + d2) / 2, 0, 750)
    a = named((rest + scip.sqrt(rest**2 - 2 * (d2 - d1) ** 2)) / 4, 50, 375)
    half_arc = model.addVar(lb=0.7, ub=2.4)
    model.addCons(2 * a * scip.cos(half_arc) == d2 - d1)
    c1 = named(1.25 * (1 - scip.exp(-2 * np.log(5) / pi * half_arc)), 0, 1.25)
    power = named(rating - 2.775 / ratio * ((1 + ratio**5.3) / 2) ** (1 / 5.3), 0, 12)
    k = named(2 * links - z1 - z2, 0, 400)
    c = named(12.7 / 8 * (k + scip.sqrt(k**2 - pi / 3.88 * (z2 - z1) ** 2)), 30 * 12.7, 50 * 12.7)
    v = 760.6 * 12.7 / 60000 * z2
    volume = model.addVar()
    for limit in (
        *(belts * c1 * c3 * power >= 1.1 * 4.1231, a >= 0.7 * (d1 + d2), a <= 2 * (d1 + d2), z1 <= z2, z1 + z2 >= 50),
        1700 * 4.1231 * 19 / z1 / v + 0.7 * v**2 <= 17800 / 8,
        volume >= (a + (d1 + d2) / 2) * (12 * belts + 4) * d2 + (c + (d3 + d4) / 2) * 7.2 * d4,
    ):
        model.addCons(limit)
    model.setObjective(volume)
    seconds = timed(model.optimize).seconds
    assert model.getStatus() == "optimal"
    return Timing(seconds, model.getObjVal())


def numpy_by_hand(x: Any) -> list[Any]:
    """The objective and the limits, for one design a column."""
    d1, length = np.take(DIAMETERS, x[0].astype(int) - 1) * 1.0, np.take(LENGTHS, x[1].astype(int) - 1) * 1.0
    belts, z1, z2, links = x[2:]
    ratio = 2418.055 / 760.6 * z1 / z2
    d2 = d1 * ratio
    both, k, v = d1 + d2, 2 * links - z1 - z2, 760.6 * 12.7 / 60000 * z2
    rest = length - pi / 2 * both
    a = (rest + np.sqrt(rest**2 - 2 * (d2 - d1) ** 2)) / 4
    c1 = 1.25 * (1 - 5 ** (-2 / pi * np.arccos((d2 - d1) / (2 * a))))
    c3 = ((1.26e-11 * length - 1.07e-7) * length + 3.63e-4) * length + 0.641
    rating = -4.66e-8 * d1**3 + 0.111 * d1**0.91 - 2.775 / (ratio * (2 / (1 + ratio**5.3)) ** (1 / 5.3))
    c = 12.7 / 8 * (k + np.sqrt(k**2 - pi / 3.88 * (z2 - z1) ** 2))
    d3, d4 = 12.7 / np.sin(pi / z1), 12.7 / np.sin(pi / z2)
    return [
        (a + both / 2) * (12 * belts + 4) * d2 + (c + (d3 + d4) / 2) * 7.2 * d4,
        *(1.1 - belts * c1 * c3 * rating / 4.1231, pi * 2418.055 / 60000 * d1 - 50, belts - 10, 0.7 * both - a),
        *(a - 2 * both, d1 - 140, 50 - d1, length - 3550, 590 - length, c - 635, 381 - c, 19 - z1, z2 - 114, z1 - z2),
        *(50 - z1 - z2, 8 - 17800 / (1700 * 4.1231 * 19 / z1 / v + 0.7 * v**2)),
    ]
