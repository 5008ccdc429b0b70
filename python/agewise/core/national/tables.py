"""Offices' and users' tables, from staging to one table of series and notices."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.core import single_ages
from agewise.core.national.notices import Notice, Notices
from agewise.core.national.places import on_the_grid
from agewise.core.national.series import Series
from agewise.frames.places import text_literal
from agewise.frames.rows import collect, rows

_PLACES_PER_BATCH = 64
_COLUMNS = {
    "location_id": pa.int32(),
    **single_ages.COLUMNS,
    "is_derived": pa.bool_(),
    **dict.fromkeys(("reason", "text", "message"), pa.string()),
    **dict.fromkeys(("first_year", "last_year"), pa.int32()),
}


def table_series(series: DuckDBPyRelation) -> pa.Table:
    """A row for each place, measure, year, sex and age, and one with a `reason` for each notice."""

    def tables() -> Iterator[pa.Table]:
        places = series.aggregate("dataset, list(distinct location_id order by location_id)")
        for dataset, ids in places.order("dataset").fetchall():
            own = series.filter(f"dataset = {text_literal(dataset)}")
            years = dict(own.aggregate("measure, list(distinct year)").fetchall())
            for start in range(0, len(ids), _PLACES_PER_BATCH):
                some = ids[start : start + _PLACES_PER_BATCH]
                batch = own.filter(f"location_id between {some[0]} and {some[-1]}")
                for location_id, place in _frame(batch).groupby("location_id"):
                    yield from _place(
                        {"dataset": dataset, "location_id": location_id}, place, years
                    )

    return collect(_COLUMNS, tables()).read_all()


def _frame(batch: DuckDBPyRelation) -> pd.DataFrame:
    numbers = "* replace (age::double as age, age_span::double as age_span)"
    return batch.project(numbers).order("location_id, measure, year, sex, age").df()


def _place(
    key: dict[str, object], place: pd.DataFrame, years: dict[str, list[int]]
) -> Iterator[pa.Table]:
    named = place[["measure", "file_name"]].drop_duplicates().sort_values("file_name")
    files = named.groupby("measure").file_name.agg(" and ".join)
    notices = Notices(place.location_name.iloc[0], files.to_dict())
    for each in on_the_grid(place.drop(columns=["file_name", "location_name"]), years, notices):
        yield _rows(key, each)
    if notices.found:
        yield rows(
            **key, **dict(zip(Notice._fields, zip(*notices.found, strict=True), strict=True))
        )


def _rows(key: dict[str, object], series: Series) -> pa.Table:
    ages = np.arange(series.last_age + 1)
    if series.measure == "fertility_rate":
        ages = ages[np.argmax(series.values.any(axis=(0, 1)) | (ages >= 15)) :]
    table = rows(
        year=series.years[:, None, None],
        sex=np.array(series.sexes)[:, None],
        age=ages,
        value=series.values[..., ages],
        is_graduated=series.is_graduated[:, None, None],
    )
    measure = "mx" if series.measure in single_ages.DEATH_RATES else series.measure
    for name, value in {**key, "measure": measure, "is_derived": series.is_derived}.items():
        table = table.append_column(name, pa.repeat(value, len(table)))
    return table
