"""Run a long computation in a process of its own.

Models that make many small NumPy calls hold the interpreter's lock, so side by side in one process
they only take turns. `multiprocessing` would run the caller's main script again.
"""

import gc
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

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


def aside(function: Callable[..., pa.RecordBatchReader], *arguments: Any) -> pa.RecordBatchReader:
    """The rows of `function(*arguments)`, all of which must pickle.

    They pass through a temporary file, so that neither process holds them all.
    """
    folder = tempfile.TemporaryDirectory(prefix="agewise-")
    path = Path(folder.name, "rows.arrow")
    with start(__name__) as process:
        _, errors = process.communicate(pickle.dumps((function, arguments, path)))
    if process.returncode:
        folder.cleanup()
        raise RuntimeError(errors.decode(errors="replace") or f"exit code {process.returncode}")
    file = path.open("rb")
    rows = pa.ipc.open_stream(file)

    def batches() -> Iterator[pa.RecordBatch]:
        with folder, file:
            yield from rows

    return pa.RecordBatchReader.from_batches(rows.schema, batches())


if __name__ == "__main__":
    gc.set_threshold(200_000, 20, 100)
    called, given, target = pickle.load(sys.stdin.buffer)
    found = called(*given)
    options = pa.ipc.IpcWriteOptions(compression="lz4")
    with pa.ipc.new_stream(str(target), found.schema, options=options) as writer:
        for batch in found:
            writer.write_batch(batch)
    gc.freeze()
