"""Rows of `stable_populations` and `stable_age_structures`."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography import indicators, stable
from agewise.demography.arrays import Floats, ratio
from agewise.demography.cohort_component import Rates
from agewise.demography.life_table import life_table
from agewise.demography.migrant_ages import lasting_profile
from agewise.frames.nested import with_lists
from agewise.frames.places import batches, read_arrays, stream, to_table
from agewise.projection.tables.history import History, Marts, event_years, read_history

_MEASURES = [
    "net_reproduction_rate",
    "intrinsic_growth_rate",
    "mean_age",
    "median_age",
    "share_0_14",
    "share_65_plus",
    "oadr",
    "poadr",
    "momentum",
    "stationary_population",
    "stationary_mean_age",
    "stationary_share_65_plus",
    "stationary_poadr",
]
_COLUMNS = {
    "year": pa.int32(),
    **dict.fromkeys(_MEASURES, pa.float64()),
    "is_modelled": pa.bool_(),
    **dict.fromkeys(("stable_shares", "stationary_shares"), pa.list_(pa.float32())),
}


def stable_populations(
    locations: DuckDBPyRelation, marts: Marts, annual_totals: DuckDBPyRelation
) -> pa.RecordBatchReader:
    def tables() -> Iterator[pa.Table]:
        for places in batches(locations):
            if years := event_years(places):
                for run in read_history(marts, places, years).unbroken_runs():
                    totals = read_arrays(
                        annual_totals, run.places, ["net_migration"], year=run.years
                    )
                    yield _limits(run, *totals)

    return stream(_COLUMNS, tables())


def _limits(history: History, stated_migration: Floats) -> pa.Table:
    survival = life_table(history.mx).survival_ratios()
    migration, is_modelled = lasting_profile(history.net_migration[:, :, None])
    # A residual shows no immigration in a year for which the source itself states none.
    migration *= (stated_migration > 0)[..., None, None]
    rates = Rates(survival, history.fertility, history.sex_ratio_at_birth, migration)
    threshold = history.threshold[:, :-1]
    limit = stable.stable_population(rates)
    closed = limit.structure.sum(axis=-2)
    with_migrants = stable.stationary_population(rates)
    stationary = with_migrants.population.sum(axis=-2)
    momentum = stable.momentum(history.population[:, :-1], rates)
    table = to_table(
        history.places,
        {"year": history.years},
        net_reproduction_rate=stable.net_reproduction_rate(rates),
        intrinsic_growth_rate=np.where(limit.exists, limit.growth_rate, np.nan),
        mean_age=indicators.mean_age(closed),
        median_age=indicators.median_age(closed),
        share_0_14=100 - indicators.share_from(closed, indicators.WORKING_AGE),
        share_65_plus=indicators.share_from(closed),
        oadr=indicators.dependency_ratio(closed),
        poadr=indicators.dependency_ratio(closed, threshold),
        momentum=np.where(momentum > 0, momentum, np.nan),
        stationary_population=np.where(with_migrants.exists, stationary.sum(axis=-1), np.nan),
        stationary_mean_age=indicators.mean_age(stationary),
        stationary_share_65_plus=indicators.share_from(stationary),
        stationary_poadr=indicators.dependency_ratio(stationary, threshold),
        is_modelled=is_modelled,
    )
    return with_lists(
        table,
        stable_shares=_five_year_shares(closed),
        stationary_shares=_five_year_shares(stationary),
    )


def _five_year_shares(people: Floats) -> Floats:
    groups = np.add.reduceat(people, np.arange(0, people.shape[-1], 5), axis=-1)
    return 100 * ratio(groups, groups.sum(axis=-1, keepdims=True), empty=np.nan)
