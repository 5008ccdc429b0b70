"""Collect arrays into the one table that a Python model returns."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa


def rows(**columns: Any) -> pa.Table:
    """A row for each cell of the columns, which broadcast against each other. NaN becomes null."""
    arrays = np.broadcast_arrays(*map(np.asarray, columns.values()))
    return pa.table([pa.array(each.ravel(), from_pandas=True) for each in arrays], list(columns))


def collect(types: Mapping[str, pa.DataType], tables: Iterable[pa.Table]) -> pa.Table:
    """Stack tables, with nulls for the columns that one lacks. Typed even if there are none."""
    schema = pa.schema({"dataset": pa.string(), **types})
    typed = [table.cast(pa.schema(map(schema.field, table.column_names))) for table in tables]
    return pa.concat_tables([schema.empty_table(), *typed], promote_options="default")
