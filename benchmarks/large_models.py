"""Large models, each as a sheet and as an expert would state it to a library."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import casadi
import highspy
import numpy as np
from scipy.optimize import least_squares
from scipy.sparse import eye, kron, vstack

from tests.support.books import write_book
from xlsolver.formula.address import column_letters


class Large(NamedTuple):
    path: Path
    by_hand: Callable[[], float]  # states the model, solves it and returns the objective


def transport(folder: Path, variables: int) -> Large:
    n, random = round(variables**0.5), np.random.default_rng(0)
    costs, demand = random.integers(1, 1000, (n, n)), random.integers(10, 50, n)
    supply, last, total, limit = random.integers(30, 70, n), *(column_letters(n + k) for k in range(3))
    cells = {
        "A1": [[0] * n + [f"=SUM(A{row}:{last}{row})", int(supply[row - 1])] for row in range(1, n + 1)],
        f"A{n + 1}": [[f"=SUM({c}1:{c}{n})" for c in map(column_letters, range(1, n + 1))], demand.tolist()],
        f"A{n + 3}": f"=SUMPRODUCT(A1:{last}{n},A{n + 4}:{last}{2 * n + 3})",
        f"A{n + 4}": costs.tolist(),
    }
    limits = [f"{total}1:{total}{n} <= {limit}1:{limit}{n}", f"A{n + 1}:{last}{n + 1} >= A{n + 2}:{last}{n + 2}"]

    def by_hand() -> float:
        highs, rows = highspy.Highs(), vstack([kron(eye(n), np.ones(n)), kron(np.ones(n), eye(n))]).tocsr()
        rows.eliminate_zeros()
        highs.silent()
        highs.addVars(n * n, np.zeros(n * n), np.full(n * n, np.inf))
        highs.changeColsCost(n * n, np.arange(n * n), costs.ravel() * 1.0)
        ends = np.r_[np.full(n, -np.inf), demand], np.r_[supply, np.full(n, np.inf)]
        highs.addRows(2 * n, *ends, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
        highs.run()
        return float(highs.getObjectiveValue())

    path = folder / f"transport{variables}.xlsx"
    return Large(write_book(path, cells, f"A1:{last}{n}", limits, minimise=f"A{n + 3}", neg=1), by_hand)


def smooth(folder: Path, n: int) -> Large:
    """A chain of Rosenbrock valleys, pulled off their floor by a limit on the sum of squares."""
    valleys = [f"=100*(A{row + 1}-A{row}^2)^2+(1-A{row})^2" for row in range(1, n)]
    cells = {"A1": [0.5] * n, "B1": valleys, "C1": [f"=SUM(B1:B{n - 1})", f"=SUMSQ(A1:A{n})"]}

    def by_hand() -> float:
        x = casadi.SX.sym("x", n)
        nlp = {"x": x, "f": 100 * casadi.sumsqr(x[1:] - x[:-1] ** 2) + casadi.sumsqr(1 - x[:-1]), "g": casadi.sumsqr(x)}
        solver = casadi.nlpsol("s", "ipopt", nlp, {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}})
        return float(solver(x0=0.5, ubg=4.0)["f"])

    return Large(write_book(folder / f"smooth{n}.xlsx", cells, f"A1:A{n}", ["C2 <= 4"], minimise="C1"), by_hand)


def fit(folder: Path, rows: int) -> Large:
    """A decay towards an offset, through noisy points."""
    t = np.linspace(0, 10, rows)
    y = 3 * np.exp(-0.7 * t) + 1 + np.random.default_rng(0).normal(0, 0.05, rows)
    data = [[*point, f"=($A$1*EXP(-$A$2*C{row})+$A$3-D{row})^2"] for row, point in enumerate(zip(t, y), 1)]
    cells = {"A1": [1, 1, 0], "B1": f"=SUM(E1:E{rows})", "C1": data}

    def by_hand() -> float:
        return float(2 * least_squares(lambda p: p[0] * np.exp(-p[1] * t) + p[2] - y, [1, 1, 0]).cost)

    return Large(write_book(folder / f"fit{rows}.xlsx", cells, "A1:A3", minimise="B1"), by_hand)
