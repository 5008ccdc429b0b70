"""What benchmarks share: a result, and ways to time a function or a process."""

import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

import psutil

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
    """Time a Python process, and sample the resident memory of it and its children together."""
    with tempfile.TemporaryFile("w+") as output:
        command = [sys.executable, *map(str, arguments)]
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=output, stderr=output, cwd=cwd)
        with ThreadPoolExecutor(1) as waiter:
            finished = waiter.submit(os.waitpid, process.pid, 0)
            while not wait([finished], timeout=0.1).done:
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(each.memory_info().rss for each in family))
        seconds = time.perf_counter() - start
        if finished.result()[1]:
            output.seek(0)
            raise RuntimeError(f"{arguments} failed:\n{output.read()[-3000:]}")
    return Usage(seconds, peak / 1e9)


def peak_gb() -> float:
    """Peak resident memory of this process."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e9
