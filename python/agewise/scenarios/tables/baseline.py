"""The course that a scenario departs from: the source's estimates, and then the outlook."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from agewise.demography.arrays import Bools, Floats, ratio
from agewise.demography.cohort_component import Rates, step
from agewise.demography.life_table import LifeTable, life_table
from agewise.demography.migrant_ages import Flows, MigrantAges, ages_of_flows
from agewise.frames.nested import subset
from agewise.frames.places import Places, read_arrays
from agewise.outlook.basis import OBSERVED, SOURCE
from agewise.outlook.settings import Basis
from agewise.outlook.tables import OutlookReader, outlook_batches, read_outlook
from agewise.projection.counterfactual import recorded_rates
from agewise.projection.tables.history import BOUNDARY
from agewise.scenarios.paths import Baseline, pooled_threshold

_PLACE_YEARS_AT_ONCE = 4000


class Start(NamedTuple):
    """The places of a batch that can be projected from a base year."""

    places: Places
    baseline: Baseline
    is_extrapolated: Bools
    """(place, year): whether the population of 1 January is no longer the source's."""


def read_baselines(
    connection: DuckDBPyConnection,
    locations: DuckDBPyRelation,
    years: range,
    basis: Basis | None,
    remaining_years: float,
) -> Iterator[Start]:
    """For places of one dataset. `years` are the 1 Januaries from the base year to the horizon."""
    outlook: OutlookReader | None = None
    # The year before the base year says whether the first population is the source's.
    read = range(years.start - 1, years.stop)
    for places in outlook_batches(locations, _PLACE_YEARS_AT_ONCE // len(years)):
        outlook = outlook.of(places) if outlook else read_outlook(connection, places, read, basis)
        if start := _start(outlook, remaining_years):
            yield start


def _start(outlook: OutlookReader, remaining_years: float) -> Start | None:
    """None if no place can start. The outlook's first year is that before the base year."""
    places, years = outlook.places, outlook.years[1:]
    projection, fertility, mx = outlook.projection, outlook.fertility, outlook.mortality.mx[:, 1:]
    population = projection.population[:, 1:-1]
    cohorts, deaths, territory, birth_rates, sex_ratio = (
        each[:, 1:-1]
        for each in (
            *(projection.cohorts, projection.cohort_deaths, projection.territory),
            *(fertility.rates, fertility.sex_ratio_at_birth),
        )
    )
    has_vital_rates = np.isfinite(_total(mx[:, :-1]) + birth_rates.sum(axis=-1))
    has_counts = np.isfinite(_total(population[:, :-1] + population[:, 1:]))
    is_complete = has_vital_rates & has_counts & np.isfinite(_total(deaths))
    # A run of complete years may end just as the scenario starts.
    had_vital_rates = np.isfinite(_total(outlook.mortality.mx[:, 0]) + fertility.tfr[:, 0])
    can_start = np.isfinite(_total(population[:, 0])) & (has_vital_rates[:, 0] | had_vital_rates)
    if not can_start.any():
        return None

    mx, birth_rates, sex_ratio = (
        _carried_over_gaps(each)[:, 1 : len(years) + 1]
        for each in (outlook.mortality.mx, fertility.rates, fertility.sex_ratio_at_birth)
    )
    table = life_table(mx)
    table_survival = table.survival_ratios()[:, :-1]
    birth_rates = birth_rates[:, :-1]
    recorded = recorded_rates(population, cohorts, deaths, birth_rates, table_survival)
    assert recorded.migration is not None
    # A year without accounts runs on its life table. Its migrants are what the counts then need.
    closed = step(population[:, :-1], Rates(table_survival, birth_rates, sex_ratio[:, :-1]))
    needed = np.nan_to_num(population[:, 1:] - closed.survivors)
    cells, kept = is_complete[..., None, None], np.flatnonzero(can_start)
    rates = Rates(
        np.where(cells, recorded.survival, table_survival)[kept],
        birth_rates[kept],
        np.where(is_complete, recorded.sex_ratio_at_birth, sex_ratio[:, :-1])[kept],
        np.where(cells, recorded.migration - territory, needed)[kept],
    )
    birth_factor = ratio(recorded.fertility.sum(axis=-1), birth_rates.sum(axis=-1), empty=1.0)

    is_source = projection.is_from_source[:, :-1] | (np.array(years) <= outlook.origin)
    is_source[:, 1:] &= has_counts
    is_source = np.logical_and.accumulate(is_source, axis=1)
    threshold, correction = _thresholds(outlook, table, sex_ratio, is_source, remaining_years)
    baseline = Baseline(
        population=population[kept, 0],
        rates=rates,
        territory=np.where(cells, territory, 0)[kept],
        mx=mx[kept],
        threshold=threshold[kept],
        migrant_ages=_or_standard(outlook.migrant_ages, population[:, 0]).select(kept),
        remaining_years=remaining_years,
        birth_factor=np.where(is_complete, birth_factor, 1)[kept],
        threshold_correction=correction[kept],
    )
    return Start(subset(places, kept), baseline, ~is_source[kept])


def _thresholds(
    outlook: OutlookReader,
    table: LifeTable,
    sex_ratio_at_birth: Floats,
    is_source: Bools,
    remaining_years: float,
) -> tuple[Floats, Floats]:
    """The threshold of each year's own life table, and what the published one differs from it.

    The last population has no life table of its own year, so the published threshold is that of the
    year before. The baseline starts from it, but a scenario must not hold it: it may be a shock's.
    """
    indicators = outlook.connection.sql("from marts.ageing_indicators")
    (published,) = read_arrays(indicators, outlook.places, [BOUNDARY], year=outlook.years[1:])
    own = pooled_threshold(table, sex_ratio_at_birth, remaining_years)
    has_table = np.isin(outlook.mortality.basis[:, 1:], (OBSERVED, SOURCE))
    is_published = is_source & np.isfinite(published) & (has_table | np.isnan(own))
    correction = np.where(is_source & ~is_published, np.nan_to_num(published - own), 0)
    return np.where(is_published, published, own), correction


def _carried_over_gaps(values: Floats) -> Floats:
    """A year that the estimates lack takes the rates of the last year before it."""
    is_known = np.isfinite(values.reshape(*values.shape[:2], -1).sum(axis=-1))
    last = np.maximum.accumulate(np.where(is_known, np.arange(values.shape[1]), 0), axis=1)
    return values[np.arange(len(values))[:, None], last]


def _or_standard(ages: MigrantAges, population: Floats) -> MigrantAges:
    """Regions and the world have no ages of their own, and take the standard's."""
    nobody = np.zeros_like(population)
    standard = ages_of_flows(Flows(nobody, nobody), population)
    own = {
        name: np.where(np.isnan(x), getattr(standard, name), x) for name, x in vars(ages).items()
    }
    return replace(ages, **own)


def _total(values: Floats) -> Floats:
    return values.sum(axis=(-2, -1))
