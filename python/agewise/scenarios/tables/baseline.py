"""The course that a scenario departs from: the source's own, continued where that ends."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Floats
from agewise.demography.cohort_component import Rates
from agewise.demography.life_table import life_table
from agewise.demography.rogers_castro import DEFAULT_M, FAMILIES, WESTERN_STANDARD, flow_shares
from agewise.frames.places import Places, read_arrays, rows_of
from agewise.projection.tables.history import History
from agewise.scenarios.paths import Baseline, Schedules

RECENT_YEARS = 5
"""After a source ends, net migration is the mean of this many of its last years."""
SCHEDULE_YEARS = 15
"""One year's fit is too erratic to hold, so schedules are the mean of this many."""


class MigrationMarts(NamedTuple):
    schedules: DuckDBPyRelation
    observed_profiles: DuckDBPyRelation


def read_schedules(
    marts: MigrationMarts, places: Places, base_year: int
) -> tuple[Schedules, list[str]]:
    """Each place's schedules of the years up to the base year, or nearest it, and their source."""
    neutral = flow_shares(WESTERN_STANDARD, WESTERN_STANDARD.mu2, open_age=places.open_age)
    shares = np.tile(neutral, (2, len(places.ids), 1, 1))
    m = np.full(len(places.ids), DEFAULT_M)
    sources = ["default"] * len(places.ids)

    fits = rows_of(marts.schedules, places).filter("is_best").df()
    fits = fits.assign(is_later=fits.year > base_year, distance=(fits.year - base_year).abs())
    nearest = fits.sort_values(["is_later", "distance"]).groupby("location_id").head(SCHEDULE_YEARS)
    for location_id, years in nearest.groupby("location_id"):
        row = int(np.flatnonzero(places.ids == location_id)[0])
        m[row] = years["m"].mean()
        if years["uses_observed_profile"].iloc[0]:
            observed = read_arrays(
                marts.observed_profiles,
                replace(places, ids=places.ids[[row]]),
                ["immigration_share", "emigration_share"],
                sex=SEXES,
                age=range(places.open_age + 1),
            )
            shares[:, row], sources[row] = np.nan_to_num(np.concatenate(observed)), "observed"
            continue
        sources[row] = years["family"].mode()[0]
        shares[:, row] = [
            _mean_shares(years, flow, places.open_age) for flow in ("immigration", "emigration")
        ]
    return Schedules(shares[0], shares[1], m), sources


def _mean_shares(years: pd.DataFrame, flow: str, open_age: int) -> Floats:
    """A flow's shares by sex and age, each year counting by its rate."""
    shares = [
        flow_shares(
            FAMILIES[year["family"]],
            year[f"mu_{flow}"],
            year[f"female_share_{flow}"],
            year["sex_pattern"],
            open_age,
        )
        for year in years.to_dict("records")
    ]
    return np.average(shares, axis=0, weights=years[flow] / years["population"] + 1e-12)


def make_baseline(
    history: History, years: range, schedules: Schedules, remaining_years: float
) -> Baseline:
    """`years` are the 1 Januaries from the base year, which `history` must hold, to the horizon."""
    table_survival = life_table(history.mx).survival_ratios()
    recorded = history.rates(table_survival)
    assert recorded.migration is not None
    migration = recorded.migration - history.territory
    recent = migration[:, -RECENT_YEARS:].sum(axis=(-2, -1)).mean(axis=1)
    continued = schedules.spread(recent, history.population[:, -1].sum(axis=(-2, -1)))

    offsets = np.array(years) - history.years.start
    held = np.minimum(offsets, len(history.years) - 1)
    steps = held[:-1]
    is_recorded = (offsets[:-1] == steps)[:, None, None]
    # One year's recorded survival is too noisy at the oldest ages to hold; its life table is not.
    rates = Rates(
        np.where(is_recorded, recorded.survival[:, steps], table_survival[:, steps]),
        recorded.fertility[:, steps],
        np.where(
            is_recorded[:, 0, 0],
            np.asarray(recorded.sex_ratio_at_birth)[:, steps],
            history.sex_ratio_at_birth[:, steps],
        ),
        np.where(is_recorded, migration[:, steps], continued[:, None]),
    )
    return Baseline(
        population=history.population[:, offsets[0]],
        rates=rates,
        territory=history.territory[:, steps] * is_recorded,
        mx=history.mx[:, held],
        threshold=history.threshold[:, np.minimum(offsets, len(history.years))],
        schedules=schedules,
        remaining_years=remaining_years,
    )
