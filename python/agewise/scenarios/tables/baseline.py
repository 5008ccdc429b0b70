"""The course that a scenario departs from: the source's own, continued where that ends."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES
from agewise.demography.cohort_component import Rates
from agewise.demography.life_table import life_table
from agewise.demography.rogers_castro import DEFAULT_M, FAMILIES, WESTERN_STANDARD, flow_shares
from agewise.frames.places import Places, read_arrays, rows_of
from agewise.projection.tables.history import History
from agewise.scenarios.paths import Baseline, Schedules

RECENT_YEARS = 5
"""After a source ends, net migration is the mean of this many of its last years."""


class MigrationMarts(NamedTuple):
    schedules: DuckDBPyRelation
    observed_profiles: DuckDBPyRelation


def read_schedules(
    marts: MigrationMarts, places: Places, base_year: int
) -> tuple[Schedules, list[str]]:
    """Each place's schedules for the nearest year that has any, and the name of their source."""
    neutral = flow_shares(WESTERN_STANDARD, WESTERN_STANDARD.mu2, open_age=places.open_age)
    shares = np.tile(neutral, (2, len(places.ids), 1, 1))
    m = np.full(len(places.ids), DEFAULT_M)
    sources = ["default"] * len(places.ids)

    fits = rows_of(marts.schedules, places).filter("is_best").df()
    fits = fits.assign(distance=(fits.year - base_year).abs()).sort_values(["distance", "year"])
    for fit in fits.drop_duplicates("location_id").to_dict("records"):
        row = int(np.searchsorted(places.ids, fit["location_id"]))
        m[row] = fit["m"]
        if fit["uses_observed_profile"]:
            observed = read_arrays(
                marts.observed_profiles,
                replace(places, ids=places.ids[[row]]),
                ["immigration_share", "emigration_share"],
                sex=SEXES,
                age=range(places.open_age + 1),
            )
            shares[:, row], sources[row] = np.nan_to_num(np.concatenate(observed)), "observed"
            continue
        sources[row] = fit["family"]
        for side, flow in enumerate(("immigration", "emigration")):
            shares[side, row] = flow_shares(
                FAMILIES[fit["family"]],
                fit[f"mu_{flow}"],
                fit[f"female_share_{flow}"],
                fit["sex_pattern"],
                places.open_age,
            )
    return Schedules(shares[0], shares[1], m), sources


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
