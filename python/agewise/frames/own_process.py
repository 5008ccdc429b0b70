"""Compute a model's rows in a process of its own.

Models that make many small NumPy calls hold the interpreter's lock, so side by side in one process
they only take turns.
"""

import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from agewise.processes import KEEP_FREED_MEMORY, Worker

Rows = Callable[..., pa.RecordBatchReader]


def in_own_process(function: Rows, *arguments: Any) -> pa.RecordBatchReader:
    """The rows of `function(*arguments)`, all of which must pickle.

    They pass through a temporary file, so that neither process holds them all.
    """
    folder = tempfile.TemporaryDirectory(prefix="agewise-")
    path = Path(folder.name, "rows.arrow")
    # What this process has freed is of use to the other only once the system has it back.
    pa.default_memory_pool().release_unused()
    with Worker(function.__name__, Path(folder.name), KEEP_FREED_MEMORY) as worker:
        # Relative paths among the arguments must mean the same there.
        worker.submit(os.chdir, Path.cwd())
        worker.submit(_write_rows, function, arguments, path)
        worker.result()
    file = path.open("rb")
    rows = pa.ipc.open_stream(file)

    def batches() -> Iterator[pa.RecordBatch]:
        with folder, file:
            yield from rows

    return pa.RecordBatchReader.from_batches(rows.schema, batches())


def _write_rows(function: Rows, arguments: tuple[Any, ...], path: Path) -> None:
    found = function(*arguments)
    options = pa.ipc.IpcWriteOptions(compression="lz4")
    with pa.ipc.new_stream(str(path), found.schema, options=options) as writer:
        for batch in found:
            writer.write_batch(batch)
