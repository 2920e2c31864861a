"""Timing, and the memory of a whole process."""

import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import psutil

XLSOLVER = shutil.which("xlsolver", path=Path(sys.executable).parent) or "xlsolver"


class Timing(NamedTuple):
    seconds: float
    result: Any


def timed(work: Callable[[], Any]) -> Timing:
    began = time.perf_counter()
    result = work()
    return Timing(time.perf_counter() - began, result)


def median(trial: Callable[[int], Timing], runs: int) -> tuple[float, list[Any]]:
    """The median time, and each run's result. A trial is given its number, to use as a seed."""
    timings = [trial(number) for number in range(runs)]
    return statistics.median(each.seconds for each in timings), [each.result for each in timings]


def process(*args: object) -> Timing:
    """Runs the command line. The result is its peak resident memory in MB, sampled every 5 ms."""

    def run() -> float:
        child, peak = psutil.Popen([XLSOLVER, *map(str, args)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL), 0
        while child.poll() is None:
            try:
                peak = max(peak, child.memory_info().rss)
            except psutil.Error:
                break
            time.sleep(0.005)
        child.wait()
        return peak / 2**20

    return timed(run)
