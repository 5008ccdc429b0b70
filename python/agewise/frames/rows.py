"""Collect arrays into the one table that a Python model returns."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

_TABLES_AT_ONCE = 100


def rows(**columns: Any) -> pa.Table:
    """A row for each cell of the columns, which broadcast against each other. NaN becomes null."""
    arrays = [np.asarray(each) for each in columns.values()]
    shape = np.broadcast_shapes(*(each.shape for each in arrays))
    return pa.table([_column(each, shape) for each in arrays], list(columns))


def _column(values: NDArray[Any], shape: tuple[int, ...]) -> pa.Array:
    if values.dtype.kind != "U":
        return pa.array(np.broadcast_to(values, shape).ravel(), from_pandas=True)
    # Text is slow to convert, so it is repeated afterwards.
    positions = np.broadcast_to(np.arange(values.size).reshape(values.shape), shape)
    return pa.array(values.ravel()).take(positions.ravel())


def collect(types: Mapping[str, pa.DataType], tables: Iterable[pa.Table]) -> pa.RecordBatchReader:
    """Stack tables, with nulls for the columns that one lacks. Typed even if there are none."""
    schema = pa.schema({"dataset": pa.string(), **types})

    def batches() -> Iterator[pa.RecordBatch]:
        typed = (table.cast(pa.schema(map(schema.field, table.column_names))) for table in tables)
        # With one BLAS thread, sums do not depend on the machine.
        with threadpool_limits(1):
            while some := list(islice(typed, _TABLES_AT_ONCE)):
                whole = pa.concat_tables([schema.empty_table(), *some], promote_options="default")
                yield from whole.combine_chunks().to_batches(122_880)

    return pa.RecordBatchReader.from_batches(schema, batches())
