"""xlsolver.trade_off"""

from collections.abc import Sequence
from typing import Unpack

from xlsolver.api.document import Source
from xlsolver.api.study import MAX_CASES, Study, Sweep, SweepOptions
from xlsolver.errors import InputError
from xlsolver.studies.sweep.runner import Goal


def trade_off(
    source: Source,
    *,
    minimise: str | Sequence[str] = (),
    maximise: str | Sequence[str] = (),
    steps: int = 10,
    between: tuple[float, float] | None = None,
    **options: Unpack[SweepOptions],
) -> Sweep:
    """The curve between two cells, given in `minimise` and `maximise`.

    One is optimised (the model's own objective, if it is one of them) under `steps` limits on the other.
    """
    study = Study(source, options)
    low, high = ([names] if isinstance(names, str) else names for names in (minimise, maximise))
    goals: list[Goal] = [(study.cell(name), "min") for name in low]
    goals += [(study.cell(name), "max") for name in high]
    if len(goals) != 2 or goals[0][0] == goals[1][0] or not 2 <= steps <= MAX_CASES:
        raise InputError("A trade-off needs two different cells to minimise or maximise, and 2 or more steps.")
    first, second = sorted(goals, key=lambda goal: goal[0] != study.design.model.statement.objective)
    runner = study.runner([first[0], second[0]])
    limits, records = zip(*runner.trade_off(first, second, steps, between))
    heading = f"{'Most' if second[1] == 'min' else 'Least'} allowed: {study.heading(second[0])}"
    return study.result(
        runner, [{"limit": limit} for limit in limits], [heading], list(records), "Trade-off", (4, 3, None)
    )
