"""Rows of `int_count_breaks`: steps in national counts, and the population before each."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from agewise.core.count_steps import RECOUNT, TERRITORY, Counts, find_steps
from agewise.demography.arrays import SEXES, Floats, ratio
from agewise.frames.nested import records
from agewise.frames.places import Places, read_arrays, rows_of
from agewise.frames.rows import collect, rows

_PLACES_PER_BATCH = 64
_MEASURES = ("population", "population_before_change", "deaths", "mx", "exposure")
_COLUMNS = {
    **dict.fromkeys(("location_id", "year", "age"), pa.int32()),
    **dict.fromkeys(("sex", "measure", "kind", "basis"), pa.string()),
    **dict.fromkeys(("value", "persons"), pa.float64()),
}


def finds_breaks(session: DuckDBPyConnection) -> bool:
    """The setting `breaks.find`."""
    found = session.execute("select value from meta.settings where key = 'breaks.find'").fetchall()
    return found != [("false",)]


def count_breaks(
    session: DuckDBPyConnection,
    series: DuckDBPyRelation,
    totals: DuckDBPyRelation,
    given: DuckDBPyRelation,
) -> pa.Table:
    """A row with a `kind` for each step, and rows with a `measure` for the series that it changes."""
    find = finds_breaks(session)

    def tables() -> Iterator[pa.Table]:
        for places, years, sexes in _batches(series):
            cells = {"sex": sexes, "age": range(places.open_age + 1)}
            dates = range(years.start, years.stop + 1)
            arrays = read_arrays(series, places, ["value"], measure=_MEASURES, year=dates, **cells)
            (stated,) = read_arrays(totals, places, ["net_migration"], year=years)
            named = records(rows_of(given, places).order("basis desc, kind"))
            for row, location_id in enumerate(places.ids.tolist()):
                key = {"dataset": places.dataset, "location_id": location_id}
                own = [each for each in named if each["location_id"] == location_id]
                for table in _place(arrays[0][row], stated[row], years, sexes, own, find):
                    yield rows(**key, **table)

    return collect(_COLUMNS, tables()).read_all()


def _batches(series: DuckDBPyRelation) -> Iterator[tuple[Places, range, tuple[str, ...]]]:
    """Places that share their ages and sexes, with the years between their counts."""
    spans = series.filter("measure = 'population'").aggregate(
        "dataset, location_id, max(age) as open_age, bool_and(sex = 'both') as is_unsexed, "
        "min(year) as first_year, max(year) as last_year"
    )
    alike = spans.filter("last_year > first_year").aggregate(
        "dataset, open_age, is_unsexed, min(first_year), max(last_year), "
        "list(location_id order by location_id)"
    )
    for dataset, open_age, is_unsexed, first, last, ids in alike.order("all").fetchall():
        for start in range(0, len(ids), _PLACES_PER_BATCH):
            some = np.array(ids[start : start + _PLACES_PER_BATCH])
            places = Places(dataset, "", open_age, first, last, last - 1, some)
            yield places, range(first, last), ("both",) if is_unsexed else SEXES


def _place(
    measures: Floats,
    stated_migration: Floats,
    years: range,
    sexes: tuple[str, ...],
    given: list[dict[str, Any]],
    find: bool,
) -> Iterator[dict[str, Any]]:
    population, before_change = measures[:2]
    deaths, mx, exposure = measures[2:, :-1]
    start, end = population[:-1], np.where(np.isnan(before_change), population, before_change)[1:]
    # In a year with rates, an age without one is an age at which nobody lived.
    mx = np.where(np.isfinite(mx).any(axis=(1, 2), keepdims=True), np.nan_to_num(mx), np.nan)
    died = np.where(np.isnan(deaths), mx * np.fmin(start, np.nan_to_num(exposure, nan=np.inf)), deaths)
    counts = Counts(start, end, died, stated_migration)

    steps = {year: (kind, "found") for year, kind in (find_steps(counts) if find else {}).items()}
    for each in given:
        year = each["year"] - 1 - years.start
        if each["kind"] in (TERRITORY, RECOUNT) and 0 <= year < len(years):
            found_kind = steps.get(year, (RECOUNT,))[0]
            steps[year] = found_kind if each["basis"] == "flagged" else each["kind"], each["basis"]
    for each in given:
        # The user knows better: the year has no break, or its people did move.
        year = each["year"] - years.start - (each["kind"] is None)
        if each["kind"] in (None, "mass_movement") and steps.get(year, "  ")[1] != "declared":
            steps.pop(year, None)

    has_own_change = np.isfinite(before_change[1:]).any(axis=(1, 2))
    for year in np.flatnonzero(has_own_change).tolist():
        steps.pop(year, None)
        added = np.nansum(population[year + 1] - end[year])
        yield {"year": years[year] + 1, "kind": TERRITORY, "basis": "flagged", "persons": added}

    is_step = np.isin(np.arange(len(years)), list(steps))
    cells = {"sex": np.array(sexes)[:, None], "age": np.arange(population.shape[-1])}
    for year, (kind, basis) in sorted(steps.items()):
        step = counts.step(year, is_step)
        yield {"year": years[year] + 1, "kind": kind, "basis": basis, "persons": step.sum()}
        if np.isnan(step).any():
            continue
        before = end[year] - step
        yield {"year": years[year] + 1, "measure": _MEASURES[1], "value": before, **cells}
        if counts.has_new_events(year) and np.isnan(exposure[year] + mx[year]).all():
            lived = (start[year] + before) / 2 * ratio(end[year].sum(), before.sum())
            yield {"year": years[year], "measure": "exposure", "value": lived, **cells}
