"""Run a long computation in a process of its own.

Models that make many small NumPy calls hold the interpreter's lock, so side by side in one process
they only take turns. `multiprocessing` would run the caller's main script again.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any, TypeVar

_Value = TypeVar("_Value")
# glibc would hand each of NumPy's larger temporaries back to the system, and fault it in again.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**27)}


def start(module: str) -> subprocess.Popen[bytes]:
    """Run a module as a script that finds what this process can import, with pipes to it."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**_KEEP_MEMORY, **os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )


def aside(function: Callable[..., _Value], *arguments: Any) -> _Value:
    """`function(*arguments)`, all of which must pickle."""
    with start(__name__) as process:
        answer, errors = process.communicate(pickle.dumps((function, arguments)))
    if process.returncode:
        raise RuntimeError(errors.decode(errors="replace") or f"exit code {process.returncode}")
    return pickle.loads(answer)


if __name__ == "__main__":
    gc.set_threshold(200_000, 20, 100)
    called, given = pickle.load(sys.stdin.buffer)
    pickle.dump(called(*given), sys.stdout.buffer)
    gc.freeze()
