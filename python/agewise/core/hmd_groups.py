"""Bring the HMD's tables by groups of ages or years to single ones, keeping each group's value."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyRelation

from agewise.core.single_ages import COLUMNS, folded, single_ages
from agewise.demography import graduation
from agewise.demography.arrays import Floats, Ints
from agewise.errors import AgewiseError
from agewise.frames.places import Places, rows_of, stream, to_table


def to_single_ages_and_years(
    places: DuckDBPyRelation, groups: DuckDBPyRelation
) -> pa.RecordBatchReader:
    grouped = places.set_alias("places").join(
        groups.set_alias("groups"), "dataset, location_id", "semi"
    )
    found = grouped.project("dataset, location_id, location_name, open_age").order("all").fetchall()

    def tables() -> Iterator[pa.Table]:
        for dataset, location_id, name, open_age in found:
            place = Places(dataset, "hmd", open_age, None, None, 0, np.array([location_id]))
            for (measure, sex), rows in rows_of(groups, place).df().groupby(["measure", "sex"]):
                yield from _series(place, name, str(measure), str(sex), rows)

    return stream(COLUMNS, tables())


def _series(
    place: Places, name: str, measure: str, sex: str, rows: pd.DataFrame
) -> Iterator[pa.Table]:
    is_rate = measure.endswith("mx")
    # The HMD prints dots for years without data, and for rates at ages that nobody reached.
    given = rows.pivot(index=["start_year", "year_span"], columns="age", values="value")
    given = given.dropna(how="all")
    starts, spans = (given.index.get_level_values(level).to_numpy(int) for level in (0, 1))
    for period, age in np.argwhere(given.isna().to_numpy()):
        if not is_rate or age == 0:
            raise AgewiseError(
                f"{place.dataset}, {name}, {measure}, {sex}, year {starts[period]}, age "
                f"{given.columns[age]}: the value is empty or '.' in a year that has others."
            )
    if given.empty:
        return
    widths = np.append(np.diff(given.columns), 1)
    filled = given.ffill(axis=1).to_numpy(float)
    kind = "death_rate" if is_rate else measure
    values = folded(kind, single_ages(kind, filled, widths), place.open_age)
    has_value = np.repeat(given.notna().to_numpy(), widths, axis=1)[:, : values.shape[1]]

    breaks = np.flatnonzero(starts[1:] != (starts + spans)[:-1]) + 1
    for run in np.split(np.arange(len(starts)), breaks):
        yearly = _split_years(values[run], spans[run], is_rate)
        if measure != "table_mx":
            yearly = np.where(np.repeat(has_value[run], spans[run], axis=0), yearly, np.nan)
        axes = {
            "measure": [measure],
            "sex": [sex],
            "year": starts[run[0]] + np.arange(len(yearly)),
            "age": np.arange(yearly.shape[1]),
        }
        table = to_table(place, axes, value=yearly, is_graduated=True)
        yield table.filter(pc.is_valid(table["value"]))


def _split_years(values: Floats, spans: Ints, is_rate: bool) -> Floats:
    """Counts are sums over their years, and rates are means. Years run along the first axis."""
    if spans.max() == 1:
        return values
    return (graduation.split_means if is_rate else graduation.split_counts)(values.T, spans).T
