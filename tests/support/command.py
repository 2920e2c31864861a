"""Runs the command line in this process."""

import contextlib
import io
import json
from typing import NamedTuple

from xlsolver.cli import run


class Finished(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def xlsolver_command(*args):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(arg) for arg in args])
    return Finished(status, out.getvalue(), err.getvalue())
