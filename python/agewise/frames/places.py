"""Move between tidy tables and arrays, a batch of places at a time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation
from numpy.typing import ArrayLike

from agewise.demography.arrays import Floats, Ints

Axes = Mapping[str, Any]
"""Column names, each with its labels in the order of the array's axis."""


@dataclass(frozen=True)
class Places:
    """Places of one dataset that share their years and ages. `ids` ascend."""

    dataset: str
    source: str
    open_age: int
    first_year: int | None
    last_year: int | None
    last_observed_year: int
    ids: Ints


def in_scope(
    session: DuckDBPyConnection, relation: DuckDBPyRelation, topic: str
) -> DuckDBPyRelation:
    """The rows of the datasets for which this build recomputes `topic`."""
    scope = session.execute("select topic, dataset from meta.scope").fetchall()
    if not scope:
        return relation
    datasets = [text_literal(dataset) for name, dataset in scope if name == topic]
    return relation.filter(f"dataset in ({', '.join(datasets) or 'null'})")


def text_literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def batches(locations: DuckDBPyRelation, size: int = 32) -> Iterator[Places]:
    """Split rows of `marts.locations` into batches of at most `size` places."""
    shared = "dataset, source, open_age, first_year, last_year, last_observed_year"
    rows = locations.project(f"{shared}, location_id").order(f"{shared}, location_id").fetchall()
    for key, group in groupby(rows, key=lambda row: row[:-1]):
        ids = np.array([row[-1] for row in group])
        for start in range(0, len(ids), size):
            yield Places(*key, ids=ids[start : start + size])  # type: ignore[misc]


def rows_of(relation: DuckDBPyRelation, places: Places) -> DuckDBPyRelation:
    # The range lets DuckDB skip the row groups of other places.
    ids = places.ids
    return relation.filter(
        f"dataset = {text_literal(places.dataset)} and location_id between {ids[0]} and {ids[-1]}"
    ).filter(f"list_contains({ids.tolist()}, location_id)")


def read_arrays(
    relation: DuckDBPyRelation, places: Places, columns: Sequence[str], **axes: Any
) -> list[Floats]:
    """An array (place, *axes) for each column or expression, NaN where the table has no value.

    Rows whose labels are not on the axes are left out.
    """
    labels = {"location_id": places.ids, **{name: np.asarray(each) for name, each in axes.items()}}
    shape = [len(each) for each in labels.values()]
    arrays = [np.full(shape, np.nan) for _ in columns]
    if 0 in shape:
        return arrays
    rows, cell = rows_of(relation, places), "0::bigint"
    for name, each in labels.items():
        if each.dtype.kind in "iu" and np.array_equal(each, each[0] + np.arange(len(each))):
            rows = rows.filter(f"{name} between {each[0]} and {each[-1]}")
            position = f"({name} - {each[0]})"
        else:
            listed = ", ".join(
                text_literal(x) if isinstance(x, str) else str(x) for x in each.tolist()
            )
            rows = rows.filter(f"{name} in ({listed})")
            position = f"(list_position([{listed}], {name}) - 1)"
        cell = f"({cell} * {len(each)} + {position})"
    values = [f"coalesce(({column})::double, 'nan') as v{i}" for i, column in enumerate(columns)]
    found = rows.project(", ".join([f"{cell} as cell", *values])).fetchnumpy()
    for index, array in enumerate(arrays):
        array.ravel()[found["cell"]] = found[f"v{index}"]
    return arrays


def to_table(places: Places, axes: Axes, **arrays: ArrayLike) -> pa.Table:
    """A row for each place and combination of labels. Arrays broadcast; NaN becomes null."""
    labels = {"dataset": [places.dataset], "location_id": places.ids, **axes}
    shape = [len(each) for each in labels.values()]
    positions = np.indices(shape, np.int32, sparse=True)
    columns = {}
    for (name, each), position in zip(labels.items(), positions, strict=True):
        values = pa.array(np.asarray(each))
        if pa.types.is_integer(values.type):
            values = values.cast(pa.int32())
        columns[name] = values.take(np.broadcast_to(position, shape).ravel())
    for name, array in arrays.items():
        columns[name] = pa.array(np.broadcast_to(array, shape[1:]).ravel(), from_pandas=True)
    return pa.table(columns)


def stream(columns: Mapping[str, Any], tables: Iterable[pa.Table]) -> pa.RecordBatchReader:
    """What a dbt Python model returns: tables, stored one by one, and typed even if there are none.

    `columns` gives the Arrow types of the columns after `dataset` and `location_id`.
    """
    schema = pa.schema({"dataset": pa.string(), "location_id": pa.int32(), **columns})
    typed = (table.select(schema.names).cast(schema) for table in tables)
    return pa.RecordBatchReader.from_batches(
        schema, (batch for table in typed for batch in table.to_batches(122_880))
    )
