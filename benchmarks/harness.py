"""What benchmarks share: a result, and ways to time a function or a process."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

_Value = TypeVar("_Value")


class Result(NamedTuple):
    """One row of docs/benchmarks.md. Figures are text with their units, such as `0.21 s`."""

    work: str
    ours: str
    peer: str
    """What it is set against, and that figure."""
    ratio: str
    target: str
    is_met: bool


class Usage(NamedTuple):
    seconds: float
    peak_gb: float


def best_time(work: Callable[[], _Value], repeats: int = 3) -> tuple[float, _Value]:
    """The least wall-clock seconds of several calls, and what the last returned."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = work()
        times.append(time.perf_counter() - start)
    return min(times), value


def run_python(arguments: Sequence[object], cwd: Path | None = None) -> Usage:
    """Time a Python process, and measure its peak resident memory."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)], stdout=output, stderr=output, cwd=cwd
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            raise RuntimeError(f"{arguments} failed:\n{output.read()[-3000:]}")
    return Usage(seconds, peak_gb(usage))


def peak_gb(usage: resource.struct_rusage | None = None) -> float:
    """Peak resident memory, by default of this process."""
    usage = usage or resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
