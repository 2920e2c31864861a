"""A solution with the studies that follow it, each made only when something asks for it."""

from functools import cached_property

from xlsolver.engines.outcome import Status, Stop
from xlsolver.model.cautions import listed
from xlsolver.reports.content import spell
from xlsolver.reports.design import Design
from xlsolver.reports.infeasibility import conflict_sentence
from xlsolver.studies import verdict
from xlsolver.studies.conflicts import Conflict, find_conflict
from xlsolver.studies.conventional import Conventional, conventional_design
from xlsolver.studies.solution import Solution


class Findings:
    def __init__(self, solution: Solution, design: Design) -> None:
        self.solution = solution
        self.design = design

    @cached_property
    def message(self) -> str:
        cause = conflict_sentence(self.conflict, self.design) if self.conflict else ""
        return f"{verdict.message(self.solution)} {cause}".strip()

    @cached_property
    def conflict(self) -> Conflict | None:
        solution = self.solution
        failed = solution.status in (Status.INFEASIBLE, Status.NOT_FOUND)
        return (
            find_conflict(solution) if failed and solution.outcome.stop not in (Stop.TIME, Stop.INTERRUPTED) else None
        )

    @cached_property
    def conventional(self) -> Conventional | None:
        layout = self.design.layout
        return conventional_design(self.solution.model, layout) if layout and self.solution.point else None

    @cached_property
    def conventional_breaks(self) -> list[str]:
        point = self.conventional.point if self.conventional else None
        return [use.name for use in self.design.uses(point) if not use.reading.holds] if point else []

    def saving_sentence(self) -> str:
        conventional, objective = self.conventional, self.design.objective
        if conventional is None or objective is None:
            return ""
        if conventional.lacking:
            name = self.design.labels(conventional.lacking).name
            return f"No comparison: the conventional value of '{name}' is missing, or is not in its catalog."
        saving = conventional.saving(self.solution.objective)
        if saving is None or conventional.point is None:
            return "No comparison: the sheet shows an error for the conventional design."
        own = f"{spell(conventional.point.objective)} {objective.unit}".strip()
        sentence = f"{abs(saving):.2%} {'better' if saving >= 0 else 'worse'} than the conventional design's {own}."
        if self.conventional_breaks:
            sentence += f" That design itself breaks these limits: {listed(self.conventional_breaks)}."
        return sentence
