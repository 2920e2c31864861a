"""Finished cases, written down as they come so that an interrupted sweep can resume."""

import json
from contextlib import suppress
from pathlib import Path

from xlsolver.errors import FileError
from xlsolver.studies.sweep.cases import Case, Job, Record


class Journal:
    """One JSON line a case. Each is keyed by the workbook and options too, so an edit never meets a stale answer."""

    def __init__(self, path: Path | None, job: Job) -> None:
        self._path = path
        self._job = job.fingerprint
        self._records: dict[str, Record] = {}
        lines = path.read_bytes().splitlines() if path and path.is_file() else []
        for line in lines:
            with suppress(ValueError, KeyError, TypeError):  # a kill can leave half a line
                entry = json.loads(line)
                if entry["job"] == self._job:
                    self._records[entry["case"]] = entry["record"]

    def get(self, case: Case) -> Record | None:
        return self._records.get(repr(case))

    def add(self, case: Case, record: Record) -> None:
        self._records[repr(case)] = record
        if self._path is None:
            return
        try:
            with self._path.open("a", encoding="utf-8") as file:
                file.write("\n" + json.dumps({"job": self._job, "case": repr(case), "record": record}))
        except OSError as error:
            raise FileError(f"{self._path} cannot be written: {error.strerror}. Save the sweep elsewhere.") from None
