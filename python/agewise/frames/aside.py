"""Run a long computation in a process of its own.

Models that make many small NumPy calls hold the interpreter's lock, so side by side in one process
they only take turns. `multiprocessing` would run the caller's main script again.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any, TypeVar

_Value = TypeVar("_Value")


def aside(function: Callable[..., _Value], *arguments: Any) -> _Value:
    """`function(*arguments)`, all of which must pickle."""
    done = subprocess.run(
        [sys.executable, "-P", "-m", __name__],
        input=pickle.dumps((function, arguments)),
        capture_output=True,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    if done.returncode:
        raise RuntimeError(done.stderr.decode(errors="replace") or f"exit code {done.returncode}")
    return pickle.loads(done.stdout)


if __name__ == "__main__":
    called, given = pickle.load(sys.stdin.buffer)
    pickle.dump(called(*given), sys.stdout.buffer)
