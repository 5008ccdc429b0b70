"""Many results of one computation in one table.

A dbt model returns one table, but a fit yields several marts. So each place gets one row, whose
list columns hold the rows of those marts, and SQL unnests them.
"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation
from numpy.typing import ArrayLike

from agewise.demography.arrays import Ints
from agewise.frames.places import Places, to_table

Key = TypeVar("Key", bound=Hashable)
INTEGER, NUMBER, TEXT = pa.int32(), pa.float64(), pa.string()


def list_of(**fields: pa.DataType) -> pa.DataType:
    return pa.list_(pa.struct(fields))


def nest(keep: ArrayLike = True, **columns: ArrayLike) -> pa.ListArray:
    """A list of rows for each place. Columns broadcast, with places first; NaN and inf are null."""
    shape = np.broadcast_shapes(np.shape(keep), *map(np.shape, columns.values()))
    kept = np.broadcast_to(np.asarray(keep, bool), shape)
    fields = []
    for values in map(np.asarray, columns.values()):
        if values.dtype.kind == "U":
            positions = np.arange(values.size).reshape(values.shape)
            fields.append(pa.array(values.ravel()).take(np.broadcast_to(positions, shape)[kept]))
        else:
            values = np.broadcast_to(values, shape)[kept]
            is_null = ~np.isfinite(values) if values.dtype.kind == "f" else None
            fields.append(pa.array(values, mask=is_null))
    ends = np.cumsum(kept.reshape(len(kept), -1).sum(1))
    rows = pa.StructArray.from_arrays(fields, list(columns))
    return pa.ListArray.from_arrays(pa.array([0, *ends], INTEGER), rows)


def flat(values: np.ndarray) -> pa.ListArray:
    """Each entry along the first axis as one list of numbers. NaN becomes null."""
    ends = np.arange(len(values) + 1) * values[0].size
    return pa.ListArray.from_arrays(
        pa.array(ends, INTEGER), pa.array(values.ravel(), from_pandas=True)
    )


def with_lists(table: pa.Table, **arrays: np.ndarray) -> pa.Table:
    """Add columns of lists, such as age profiles. The arrays' leading axes are the table's rows."""
    for name, array in arrays.items():
        table = table.append_column(name, flat(array.reshape(len(table), -1)))
    return table


def place_rows(places: Places, types: Mapping[str, pa.DataType], **columns: Any) -> pa.Table:
    """A row for each place. A single value stands for all, and a column not given is null."""
    lists = {name: each for name, each in columns.items() if isinstance(each, pa.Array)}
    table = to_table(places, {}, **{k: v for k, v in columns.items() if k not in lists})
    for name, kind in types.items():
        if name not in table.column_names:
            table = table.append_column(name, lists.get(name, pa.nulls(len(table), kind)))
    return table


def subset(places: Places, chosen: ArrayLike) -> Places:
    return replace(places, ids=places.ids[np.asarray(chosen)])


def records(relation: DuckDBPyRelation) -> list[dict[str, Any]]:
    return [dict(zip(relation.columns, row, strict=True)) for row in relation.fetchall()]


def groups(keys: Iterable[Key]) -> list[tuple[Key, Ints]]:
    """Each distinct key with its positions."""
    found: dict[Key, list[int]] = {}
    for position, key in enumerate(keys):
        found.setdefault(key, []).append(position)
    return [(key, np.array(positions)) for key, positions in found.items()]
