"""The standard error of life expectancy, where deaths were counted."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyRelation

from agewise.core.spans import batches_by_span, years_of
from agewise.demography.arrays import SEXES
from agewise.demography.life_table import life_table
from agewise.demography.sampling_error import standard_error
from agewise.frames.places import read_arrays, stream, to_table

_AGES = (0, 65)
_SEXES = (*SEXES, "both")
_COLUMNS = {"year": pa.int32(), "sex": pa.string(), "age": pa.int32(), "error": pa.float64()}


def sampling_errors(
    places: DuckDBPyRelation, series: DuckDBPyRelation, life_tables: DuckDBPyRelation
) -> pa.RecordBatchReader:
    counted = series.filter("has_counted_deaths and exposure is not null")

    def tables() -> Iterator[pa.Table]:
        for batch in batches_by_span(places.filter("not is_release"), counted, "year", "year"):
            axes = {"year": years_of(batch), "sex": _SEXES, "age": range(batch.open_age + 1)}
            deaths, exposure = read_arrays(counted, batch, ["deaths", "exposure"], **axes)
            for each in (deaths, exposure):
                each[:, :, 2] = np.where(
                    np.isnan(each[:, :, 2]), each[:, :, :2].sum(2), each[:, :, 2]
                )
            (mx,) = read_arrays(life_tables, batch, ["mx"], **axes)
            table = life_table(mx, sex=np.arange(len(_SEXES)))
            ages = [age for age in _AGES if age <= batch.open_age]
            errors = np.stack([standard_error(table, deaths, exposure, age) for age in ages], -1)
            errors[np.isnan(deaths + mx).any(axis=-1)] = np.nan
            rows = to_table(batch, {**axes, "age": ages}, error=errors)
            yield rows.filter(pc.is_valid(rows["error"]))

    return stream(_COLUMNS, tables())
