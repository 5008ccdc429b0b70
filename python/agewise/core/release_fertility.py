"""Fertility by single age and year, where a WPP release gives it in groups or as shares."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyRelation

from agewise.core.release_sources import Source, batches_by_sources, read_totals
from agewise.demography import graduation
from agewise.demography.arrays import Floats, ratio
from agewise.frames.places import Places, stream, to_table

_AGES = np.arange(5, 65)
_COLUMNS = {
    "year": pa.int32(),
    "age": pa.int32(),
    "fertility_rate": pa.float64(),
    "is_graduated": pa.bool_(),
}


def release_fertility(
    places: DuckDBPyRelation,
    sources: DuckDBPyRelation,
    tables: DuckDBPyRelation,
    totals: DuckDBPyRelation,
) -> pa.RecordBatchReader:
    def batches() -> Iterator[pa.Table]:
        for batch, found in batches_by_sources(places, sources.filter("need = 'fertility'"), 64):
            taken: set[int] = set()
            for source in reversed(found):
                years = range(source.years.start, source.years.stop)
                if not source.is_given:
                    rates = _single(batch, source, tables, totals)
                    rates[:, np.isin(years, list(taken))] = np.nan
                    table = to_table(
                        batch,
                        {"year": years, "age": _AGES},
                        fertility_rate=rates,
                        is_graduated=max(source.age_width, source.years.step) > 1,
                    )
                    yield table.filter(pc.is_valid(table["fertility_rate"]))
                taken.update(years)

    return stream(_COLUMNS, batches())


def _single(
    places: Places, source: Source, tables: DuckDBPyRelation, totals: DuckDBPyRelation
) -> Floats:
    """NaN at the ages that the source does not list, and in years whose total is unknown."""
    width, periods = source.age_width, source.years
    births = source.read(tables, places, age=_AGES[::width])
    is_listed = np.repeat(~np.isnan(births).all(axis=(0, 1)), width)
    tfr = read_totals(totals, places, "tfr", range(periods.start, periods.stop), ["both"])
    has_level = np.ones((*births.shape[:2], 1), bool)
    if source.measure == "fertility_share":
        level = read_totals(totals, places, "tfr", periods, ["both"])
        # Shares alone still give the pattern by age, for years that have a total of their own.
        has_level &= ~np.isnan(level) & (
            periods.step == 1 or ~np.isnan(level).any(1, keepdims=True)
        )
        births = births * np.where(has_level, level, 1)
    else:
        births = births * width
    births = np.nan_to_num(births)
    if periods.step > 1:
        births = graduation.split_periods(births, axis=1)
        births = graduation.to_calendar_years(births, axis=1) if source.is_mid_year else births
    if width > 1:
        births = graduation.split_counts(births, np.full(births.shape[-1], width))
    rates = np.where(
        np.isnan(tfr),
        np.where(np.repeat(has_level, periods.step, axis=1), births, np.nan),
        births * ratio(tfr, births.sum(axis=-1, keepdims=True)),
    )
    return np.where(is_listed, rates, np.nan)
