"""Runs a sweep's cases, and makes the cases of a trade-off curve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.formula.address import Cell
from xlsolver.studies.sweep.cases import Case, Job, Record
from xlsolver.studies.sweep.journal import Journal
from xlsolver.studies.sweep.pools import run_cases
from xlsolver.workbook.solver_model import Relation, Sense

Goal = tuple[Cell, Sense]


@dataclass
class Runner:
    job: Job
    journal: Journal
    workers: int | None
    scheduler: str | None
    progress: Callable[[int, int], None] | None
    resumed: int = 0  # cases taken from the journal

    def run(self, cases: Sequence[Case]) -> list[Record]:
        missing = list({repr(case): case for case in cases if self.journal.get(case) is None}.values())
        self.resumed += sum(self.journal.get(case) is not None for case in cases)
        finished = run_cases(self.job, missing, self.workers, self.scheduler)
        for done, (case, record) in enumerate(finished, len(cases) - len(missing) + 1):
            self.journal.add(case, record)
            if self.progress:
                self.progress(done, len(cases))
        return [self.journal.get(case) or {} for case in cases]

    def trade_off(
        self, first: Goal, second: Goal, steps: int, span: Sequence[float] | None
    ) -> list[tuple[float, Record]]:
        """The best of the first goal under ever stricter limits on the second, each with its limit.

        The job's first two shown cells are the goals'. Unlike weighted sums, this finds the points of a dented curve.
        """
        if span is None:
            ends = self.run([Case(goal=first), Case(goal=second)])
            for record, (cell, _) in zip(ends, (first, second)):
                if not record["values"] or not isinstance(record["values"][1], float):
                    raise ModelError(f"The curve has no end for {cell} alone, so give --between. {record['message']}")
            span = [record["values"][1] for record in ends]
        relation = Relation.LE if second[1] == "min" else Relation.GE
        limits = np.linspace(span[0], span[1], steps).tolist()
        return list(zip(limits, self.run([Case(goal=first, limit=(second[0], relation, limit)) for limit in limits])))
