"""xlsolver.sweep"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any, Unpack

from xlsolver.api.document import Source
from xlsolver.api.study import MAX_CASES, Study, Sweep, SweepOptions
from xlsolver.api.tables import TableSource, as_table
from xlsolver.errors import InputError
from xlsolver.formula.address import Cell
from xlsolver.model.settings import Setting, apply_settings
from xlsolver.studies.sweep.cases import Case


def sweep(
    source: Source,
    vary: Mapping[str, Iterable[Setting]] | None = None,
    *,
    cases: TableSource | None = None,
    **options: Unpack[SweepOptions],
) -> Sweep:
    """Solves again for every combination in `vary`, or for each row of `cases`, whose headings name cells."""
    if bool(vary) == (cases is not None):
        raise InputError("Give the conditions to vary, or a table of cases, but not both.")
    study = Study(source, options)
    table = as_table(cases if cases is not None else _grid(vary or {}))
    cells = _case_cells(study, table.headings, table.label, labelled=cases is not None)
    given: list[dict[str, Any]] = [dict(zip(table.headings, line.cells)) for line in table.lines]
    for own in given:
        own.update((name, _as_set(study, cell, own[name])) for name, cell in cells.items())
    runner = study.runner()
    records = runner.run(
        [Case({str(cell): own[name] for name, cell in cells.items() if own[name] is not None}) for own in given]
    )
    headings = [study.heading(cells[name]) if name in cells else name for name in table.headings]
    varied = [at for at, name in enumerate(table.headings) if name in cells]
    family = varied[0] if vary and len(varied) == 2 else None
    chart = (
        varied[-1] if vary else varied[0],
        len(headings) + (1 if study.design.model.problem.has_objective else 2),
        family,
    )
    found = study.result(runner, given, headings, records, "The best solution of each case", chart)
    found.warnings += table.warnings + [
        f"Column '{name}' names no cell, so it is only a label." for name in table.headings if name not in cells
    ]
    return found


def _grid(vary: Mapping[str, Iterable[Setting]]) -> dict[str, Sequence[Setting]]:
    """The first condition changes fastest and comes last, so that the chart has it across."""
    lists = {
        name: [values] if isinstance(values, str) else list(values) for name, values in reversed(list(vary.items()))
    }
    size = 1
    for values in lists.values():
        size *= len(values)
    if not 0 < size <= MAX_CASES:
        raise InputError(f"A sweep needs from 1 to {MAX_CASES:,} cases, and this has {size:,}.")
    return dict(zip(lists, zip(*product(*lists.values()))))


def _case_cells(study: Study, headings: list[str], label: str, labelled: bool) -> dict[str, Cell]:
    """A misspelt heading must not pass for a label, so only a few plain words may."""
    cells = {}
    for heading in headings:
        if not heading or headings.count(heading) > 1:
            raise InputError(
                f"Each column of {label} needs a heading of its own that names a cell, such as power or B4."
            )
        if not (
            labelled
            and heading.casefold() in ("case", "name", "label", "note", "id")
            and not study.inputs.book.find_name(heading, study.sheet)
        ):
            cells[heading] = study.cell(heading.partition(" (")[0] if "!" not in heading else heading)
            if study.inputs.is_calculated(cells[heading]):
                raise InputError(
                    f"{heading} ({cells[heading]}) holds a formula, so it cannot be varied. Vary its inputs."
                )
    if not cells:
        raise InputError(f"No column of {label} names a cell.")
    return cells


def _as_set(study: Study, cell: Cell, value: Any) -> Any:
    """The value as the cell will hold it. One that is unfit stays as given, and fails in its own case."""
    try:
        return value if value is None else apply_settings(study.inputs, study.sheet, {str(cell): value}).settings[cell]
    except InputError:
        return value
