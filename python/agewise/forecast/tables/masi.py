"""The mart `masi`."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import ratio
from agewise.forecast.age_index import YEARS, masi
from agewise.frames.places import batches, read_arrays, stream, to_table

OPEN_AGE = 100


def masi_table(locations: DuckDBPyRelation, population: DuckDBPyRelation) -> pa.RecordBatchReader:
    """The index of every place and year, and its ratio to that of the last observed population."""
    # Decimals add up the same on any number of threads.
    group = f"least(age, {OPEN_AGE}) // {YEARS} * {YEARS}"
    groups = population.project(
        f"dataset, location_id, year, {group} as age, population"
    ).aggregate("dataset, location_id, year, age, sum(population::decimal(18, 6)) as population")

    def tables() -> Iterator[pa.Table]:
        for places in batches(locations.filter("first_year is not null"), size=128):
            assert places.first_year is not None and places.last_year is not None
            years = np.arange(places.first_year, places.last_year + 1)
            ages = np.arange(0, min(places.open_age, OPEN_AGE) + 1, YEARS)
            [people] = read_arrays(groups, places, ["population"], year=years, age=ages)
            index = np.where(people.sum(axis=-1) > 0, masi(people), np.nan)
            base_year = np.clip(places.last_observed_year + 1, years[0], years[-1])
            table = to_table(
                places,
                {"year": years},
                masi=index,
                masi_ratio=ratio(index, index[:, years == base_year], empty=np.nan),
                base_year=base_year,
            )
            yield table.filter(table["masi"].is_valid())

    columns = {
        "year": pa.int32(),
        "masi": pa.float64(),
        "masi_ratio": pa.float64(),
        "base_year": pa.int32(),
    }
    return stream(columns, list(tables()))
