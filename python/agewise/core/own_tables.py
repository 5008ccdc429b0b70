"""Bring a user's tidy tables to single ages with one open age, and survival ratios to rates."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography import graduation
from agewise.demography.arrays import SEXES, Floats, Ints
from agewise.demography.life_table import life_table
from agewise.demography.survival_ratios import rates_from_survival_ratios
from agewise.errors import AgewiseError
from agewise.frames.places import Places, read_arrays, stream, text_literal, to_table

COLUMNS = {
    "measure": pa.string(),
    "year": pa.int32(),
    "sex": pa.string(),
    "age": pa.int32(),
    "value": pa.float64(),
    "is_graduated": pa.bool_(),
}


def to_single_ages(places: DuckDBPyRelation, series: DuckDBPyRelation) -> pa.RecordBatchReader:
    by_age = series.filter("measure not in ('births', 'net_migration')")
    by_year = by_age.aggregate(
        "dataset, location_id, measure, year, list(distinct age order by age) as starts, "
        "max(age + coalesce(age_span, 1)) as past_oldest"
    )
    # Places and years whose age groups are the same are graduated together.
    by_place = by_year.aggregate(
        "dataset, location_id, measure, starts, past_oldest, list(year order by year) as years"
    )
    layouts = (
        by_place.set_alias("layouts")
        .join(places.set_alias("places"), "dataset, location_id")
        .aggregate(
            "dataset, open_age, measure, starts, past_oldest, years, "
            "list(location_id order by location_id)"
        )
    )

    def tables() -> Iterator[pa.Table]:
        for dataset, open_age, measure, starts, past_oldest, years, ids in layouts.order(
            "all"
        ).fetchall():
            rows = by_age.filter(f"measure = {text_literal(measure)}")
            sexes = SEXES[:1] if measure == "fertility_rate" else SEXES
            widths = np.diff([*starts, past_oldest])
            for first in range(0, len(ids), 64):
                batch = Places(
                    dataset, "tidy", open_age, None, None, 0, np.array(ids[first : first + 64])
                )
                (values,) = read_arrays(rows, batch, ["value"], year=years, sex=sexes, age=starts)
                single = split_ages(batch, measure, values, widths)
                axes = {
                    "measure": ["mx" if measure in ("death_rate", "survival_ratio") else measure],
                    "year": years,
                    "sex": sexes,
                    "age": starts[0] + np.arange(single.shape[-1]),
                }
                yield to_table(batch, axes, value=single[:, None], is_graduated=widths.max() > 1)

    return stream(COLUMNS, tables())


def split_ages(places: Places, measure: str, values: Floats, widths: Ints) -> Floats:
    """From groups of these `widths`, along the last axis, to single ages up to the open age."""
    is_grouped, open_age = widths.max() > 1, places.open_age
    if measure == "fertility_rate":
        return graduation.split_means(values, widths) if is_grouped else values
    if open_age < 20 or np.isnan(values).any():
        raise AgewiseError(
            f"{places.dataset}, {measure}: women and men need the same age groups, "
            "reaching at least to age 20."
        )
    if measure == "survival_ratio" and is_grouped:
        raise AgewiseError(f"{places.dataset}: survival ratios must be by single age.")
    if measure in ("death_rate", "survival_ratio"):
        rates = rates_from_survival_ratios(values) if measure == "survival_ratio" else values
        if is_grouped:
            rates = graduation.split_death_rates(rates, widths[:-1])
        if rates.shape[-1] > open_age + 1:
            rates[..., open_age] = 1 / life_table(rates).ex[..., open_age]
        return rates[..., : open_age + 1]
    if is_grouped:
        values = np.concatenate(
            [_split_closed(measure, values[..., :-1], widths[:-1]), values[..., -1:]], axis=-1
        )
    return np.add.reduceat(values, np.arange(open_age + 1), axis=-1)


def _split_closed(measure: str, counts: Floats, widths: Ints) -> Floats:
    shape = np.ones(widths.sum())
    if measure == "deaths":
        # About four in five deaths under age 5 are of infants, a drop no smooth curve would find.
        shape[0] = 16
    return graduation.split_counts(counts, widths, shape)
