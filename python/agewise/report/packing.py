"""Tables as compact JSON, with no loss. `unpack` in assets/numbers.js is the inverse."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


def pack(table: pa.Table) -> dict[str, Any]:
    return {name: _pack_column(table[name].combine_chunks()) for name in table.column_names}


def _pack_column(column: pa.Array) -> dict[str, list[Any]]:
    """The values; or, for a column that repeats as years and ages do, the distinct values and
    the walk through them as (step, times) pairs."""
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_finite(column), column, None)
    if not pa.types.is_null(column.type):
        encoded = column.dictionary_encode(null_encoding="encode")
        steps = np.diff(encoded.indices.to_numpy(), prepend=0)
        starts = np.flatnonzero(np.diff(steps, prepend=len(steps)))
        if 2 * len(starts) + len(encoded.dictionary) < len(column):
            times = np.diff(starts, append=len(steps))
            walk = np.column_stack([steps[starts], times]).ravel()
            return {"values": _as_list(encoded.dictionary), "walk": walk.tolist()}
    return {"values": _as_list(column)}


def _as_list(column: pa.Array) -> list[Any]:
    # NumPy is many times faster, but has no null.
    return column.to_pylist() if column.null_count else column.to_numpy(False).tolist()
