"""Rows of `int_count_breaks`: steps in national counts, and the series that they change."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from agewise.core.count_steps import RECOUNT, TERRITORY, Counts, find_steps
from agewise.demography.arrays import SEXES, Floats, ratio
from agewise.demography.cohort_component import cohorts_at_start
from agewise.frames.nested import records
from agewise.frames.places import Places, read_arrays, rows_of
from agewise.frames.rows import collect, rows

_PLACES_PER_BATCH = 64
_COLUMNS = {
    **dict.fromkeys(("location_id", "year", "age"), pa.int32()),
    **dict.fromkeys(("sex", "measure", "kind", "basis"), pa.string()),
    **dict.fromkeys(("value", "persons"), pa.float64()),
}


class Measures(NamedTuple):
    """One place's series, (year, sex, age)."""

    population: Floats
    population_before_change: Floats
    deaths: Floats
    mx: Floats
    exposure: Floats

    @property
    def is_mid_year(self) -> bool:
        """Counts of mid-year are kept as exposure, and stand in for those of 1 January."""
        return bool(np.isnan(self.population).all())

    def counts(self, stated_migration: Floats) -> Counts:
        people = self.exposure if self.is_mid_year else self.population
        before = self.population_before_change
        # In a year with rates, an age without one is an age at which nobody lived.
        has_rates = np.isfinite(self.mx).any(axis=(1, 2), keepdims=True)
        lived = np.where(np.isnan(self.exposure), people, self.exposure)
        by_rates = np.where(has_rates, np.nan_to_num(self.mx) * lived, np.nan)
        deaths = np.where(np.isnan(self.deaths), by_rates, self.deaths)
        if self.is_mid_year:
            stated_migration = (stated_migration + np.roll(stated_migration, -1)) / 2
        end = np.where(np.isnan(before), people, before)[1:]
        return Counts(people[:-1], end, deaths[:-1], stated_migration[:-1])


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
    """A row with a `kind` for each step, and rows with a `measure` for the series it changes."""
    find = finds_breaks(session)

    def tables() -> Iterator[pa.Table]:
        for places, years, sexes in _batches(series):
            cells = {"sex": sexes, "age": range(places.open_age + 1)}
            (values,) = read_arrays(
                series, places, ["value"], measure=Measures._fields, year=years, **cells
            )
            (stated,) = read_arrays(totals, places, ["net_migration"], year=years)
            named = records(rows_of(given, places).order("basis desc, kind"))
            for row, location_id in enumerate(places.ids.tolist()):
                measures = Measures(*values[row])
                counts = measures.counts(stated[row])
                own = [each for each in named if each["location_id"] == location_id]
                steps = _chosen(find_steps(counts) if find else {}, own, years)
                for table in _place(measures, counts, steps, years, sexes):
                    yield rows(dataset=places.dataset, location_id=location_id, **table)

    return collect(_COLUMNS, tables()).read_all()


def _batches(series: DuckDBPyRelation) -> Iterator[tuple[Places, range, tuple[str, ...]]]:
    """Places that share their ages and sexes, with the years of their counts."""
    spans = series.filter("measure in ('population', 'exposure')").aggregate(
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
            yield places, range(first, last + 1), ("both",) if is_unsexed else SEXES


def _chosen(
    found: dict[int, str], given: list[dict[str, Any]], years: range
) -> dict[int, tuple[str, str]]:
    """The kind and basis of each step, by the position of the count before it.

    Settings overrule flags, and flags overrule what was found.
    """
    steps = {index: (kind, "found") for index, kind in found.items()}
    for each in given:
        index = each["year"] - 1 - years.start
        if each["kind"] in (TERRITORY, RECOUNT) and 0 <= index < len(years) - 1:
            kind = each["kind"] if each["basis"] == "declared" else found.get(index, RECOUNT)
            steps[index] = kind, each["basis"]
    for each in given:
        # The year is said to have no break, or its people did move.
        index = each["year"] - years.start - (each["kind"] is None)
        is_overruled = each["kind"] in (None, "mass_movement") and index in steps
        if is_overruled and steps[index][1] != "declared":
            del steps[index]
    return steps


def _place(
    measures: Measures,
    counts: Counts,
    steps: dict[int, tuple[str, str]],
    years: range,
    sexes: tuple[str, ...],
) -> Iterator[dict[str, Any]]:
    # The HMD gives the population both before and after a change of territory.
    added = measures.population - measures.population_before_change
    is_given = np.asarray(np.isfinite(added).any(axis=(1, 2)))
    for index in np.flatnonzero(is_given).tolist():
        persons = np.nansum(added[index])
        yield {"year": years[index], "kind": TERRITORY, "basis": "flagged", "persons": persons}

    is_step = np.isin(np.arange(len(years) - 1), list(steps))
    cells = {"sex": np.array(sexes)[:, None], "age": np.arange(added.shape[-1])}
    for index, (kind, basis) in sorted(steps.items()):
        if is_given[index + 1]:
            continue
        step, year = counts.step(index, is_step), years[index + 1]
        yield {"year": year, "kind": kind, "basis": basis, "persons": step.sum()}
        if np.isnan(step).any():
            continue
        if measures.is_mid_year:
            yield {"year": year, "measure": "exposure_step", "value": step, **cells}
            continue
        before = counts.end[index] - step
        yield {"year": year, "measure": "population_before_change", "value": before, **cells}
        has_exposure = np.isfinite(np.fmax(measures.exposure[index], measures.mx[index])).any()
        if counts.has_new_events(index) and not has_exposure:
            cohorts = cohorts_at_start(counts.start[index], before[:, 0])
            growth = 1 + ratio(step.sum(axis=0), cohorts.sum(axis=0))
            growth[0] = growth[1]
            lived = (counts.start[index] * growth + counts.end[index]) / 2
            yield {"year": year - 1, "measure": "exposure", "value": lived, **cells}
