"""Rows of `mean_age_decomposition`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Floats
from agewise.frames.places import Places, batches, read_arrays, stream, to_table
from agewise.projection.mean_age import decompose_mean_age
from agewise.projection.tables.history import event_years, runs

_MEASURES = ("total", "births", "mortality", "migration", "unexplained", "traced_share")
_COLUMNS = {"start_year": pa.int32(), **dict.fromkeys(_MEASURES, pa.float64())}


def mean_age_changes(
    locations: DuckDBPyRelation, population: DuckDBPyRelation, cohort_components: DuckDBPyRelation
) -> pa.RecordBatchReader:
    tables = (
        table
        for places in batches(locations)
        if event_years(places)
        for table in _changes(places, population, cohort_components)
    )
    return stream(_COLUMNS, tables)


def _changes(
    places: Places, population: DuckDBPyRelation, cohort_components: DuckDBPyRelation
) -> Iterator[pa.Table]:
    years = event_years(places)
    cells = {"sex": (*SEXES, "both"), "age": range(places.open_age + 1)}
    stock_years = range(years.start, years.stop + 1)
    columns = ["population_start", "deaths", "population_end"]
    stocks, *accounts = (
        _together(by_sex)
        for by_sex in (
            *read_arrays(population, places, ["population"], year=stock_years, **cells),
            *read_arrays(cohort_components, places, columns, year=years, **cells),
        )
    )
    has_people = stocks.sum(axis=-1) > 0
    is_known = np.isfinite(np.sum(accounts, axis=(0, -1))) & has_people[:, :-1] & has_people[:, 1:]
    for rows, start, stop in runs(is_known):
        change = decompose_mean_age(
            stocks[rows, start : stop + 1], *(each[rows, start:stop] for each in accounts)
        )
        yield to_table(
            replace(places, ids=places.ids[rows]),
            {"start_year": years[start:stop]},
            **{name: getattr(change, name) for name in _MEASURES},
        )


def _together(by_sex: Floats) -> Floats:
    """Women plus men or, for a place that does not tell them apart, its rows for both."""
    summed = by_sex[..., :-1, :].sum(axis=-2)
    return np.where(np.isnan(summed), by_sex[..., -1, :], summed)
