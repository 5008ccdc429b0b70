"""Call functions in a process of their own, which ends when its parent does.

dbt and Great Expectations keep global state and read their own environment variables, so neither
runs in a caller's process. `multiprocessing` would run the caller's main script again.
"""

import gc
import logging
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import QueueHandler
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any, Self

from agewise.errors import AgewiseError

_IGNORED_VARIABLES = (
    *("DBT_", "GX_", "GE_"),
    *("PYTHONWARNINGS", "PYTHONDEVMODE", "PYTHONOPTIMIZE", "PYTHONINSPECT"),
)
# glibc would hand each of NumPy's larger temporaries back to the system, and fault it in again.
KEEP_FREED_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**27)}
# Models run side by side. With one thread of linear algebra, sums do not depend on the machine.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class Worker:
    """Runs calls in the order submitted. Functions, arguments and results must pickle.

    `folder` is its working directory, and holds its temporary files. What it logs is logged here
    while `result` waits.
    """

    def __init__(self, name: str, folder: Path, variables: dict[str, str] | None = None) -> None:
        self._name, self._pending = name, 0
        self._output = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        kept = {x: y for x, y in os.environ.items() if not x.upper().startswith(_IGNORED_VARIABLES)}
        own = {
            "PYTHONPATH": os.pathsep.join(str(Path(each).absolute()) for each in sys.path if each),
            "PYTHONUTF8": "1",
            "TMPDIR": str(folder.absolute()),
        }
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            cwd=folder,
            env=kept | _ONE_THREAD | own | (variables or {}),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    def stop(self) -> None:
        """End the process. It may have been stopped before."""
        self._process.kill()
        with suppress(OSError), self._process:
            self._output.close()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> None:
        assert self._process.stdin
        self._pending += 1
        # If the process has died, `result` says why.
        with suppress(OSError):
            _send(self._process.stdin, (function, arguments))

    def result(self) -> Any:
        """Wait for all calls. Returns what the last one returned, or raises the first error."""
        assert self._process.stdout
        value = None
        while self._pending:
            try:
                kind, value = pickle.loads(pickle.load(self._process.stdout))
            except (EOFError, pickle.UnpicklingError):
                raise self._death() from None
            if kind == "log":
                if (log := logging.getLogger(value.name)).isEnabledFor(value.levelno):
                    log.handle(value)
                continue
            self._pending -= 1
            if kind == "error":
                raise value
        return value

    def _death(self) -> AgewiseError:
        code = self._process.wait()
        self._output.seek(0)
        said = self._output.read().decode(errors="replace").strip()[-2000:]
        hint = "The system may have run out of memory." if code < 0 else ""
        return AgewiseError(f"{self._name} stopped with exit code {code}. {said or hint}")


def _send(pipe: IO[bytes], message: Any) -> None:
    # Pickled twice, so that a message can be received without importing what it names.
    pipe.write(pickle.dumps(pickle.dumps(message)))
    pipe.flush()


class _LogToParent(QueueHandler):
    def __init__(self, pipe: IO[bytes]) -> None:
        super().__init__(SimpleQueue())
        self._pipe = pipe

    def enqueue(self, record: logging.LogRecord) -> None:
        _send(self._pipe, ("log", record))


def _receive(pipe: IO[bytes], calls: SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, even if it is killed."""
    try:
        while True:
            calls.put(pickle.load(pipe))
    finally:
        os._exit(1)


def _answer(call: bytes) -> tuple[str, Any]:
    try:
        function, arguments = pickle.loads(call)
        return "result", function(*arguments)
    except (AgewiseError, OSError) as error:
        return "error", error
    except Exception as error:
        # DuckDB's own errors tell the build that the disk or the memory is full.
        is_duckdb = type(error).__module__.lstrip("_").startswith("duckdb")
        return "error", error if is_duckdb else RuntimeError(traceback.format_exc())


def _serve() -> None:
    # Ctrl-C reaches the parent too, which then stops this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The libraries make a million lasting objects, which the collector would walk many times.
    gc.set_threshold(200_000, 20, 100)
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    log = logging.getLogger("agewise")
    log.handlers, log.propagate = [_LogToParent(outgoing)], False
    log.setLevel(logging.DEBUG)
    calls: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_receive, args=(incoming, calls), daemon=True).start()
    while True:
        _send(outgoing, _answer(calls.get()))


if __name__ == "__main__":
    _serve()
