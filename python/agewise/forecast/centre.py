"""The path that trajectories vary about, in five-year periods and age groups.

For the forecast it is the outlook. For the backtest it is what the outlook's own methods give from
a past origin.
"""

from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Bools, Floats, ratio
from agewise.demography.cohort_component import Rates, step
from agewise.demography.life_table import abridged_ages, life_table
from agewise.forecast.age_index import YEARS, in_groups
from agewise.forecast.history import VitalRates


class AnnualPath(NamedTuple):
    """The outlook by [place, year] and single age, over whole periods from the origin.

    Bounds are the lower 95, lower 80, upper 80 and upper 95, on a last axis.
    """

    population: Floats  # ..., sex, age: on 1 January, so for one more year
    mx: Floats  # ..., sex, age: for as many years as the population
    fertility: Floats  # ..., age
    sex_ratio_at_birth: Floats
    net_migration: Floats  # ..., sex, age reached at the end of the year
    immigration: Floats
    emigration: Floats
    births: Floats
    deaths: Floats
    tfr: Floats
    tfr_bounds: Floats
    e0: Floats  # ..., sex
    e0_bounds: Floats
    has_source_bounds: Bools  # place, fertility or mortality


class Centre(NamedTuple):
    """By [place, step], or by [place, date] where the origin comes first."""

    population: Floats  # place, date, sex, age
    mx_at_dates: Floats  # place, date, sex, abridged age
    mx: Floats  # ..., sex, abridged age
    fertility: Floats  # ..., age
    sex_ratio_at_birth: Floats
    net_migration: Floats  # ..., sex, age reached at the end of the step
    immigration: Floats
    emigration: Floats
    births: Floats
    tfr_ratios: Floats  # ..., bound: each bound over the central TFR
    e0_errors: Floats  # ..., sex, bound: each bound less the central e0
    has_source_bounds: Bools  # place, fertility or mortality

    @property
    def vital(self) -> VitalRates:
        return VitalRates(self.mx, self.fertility, self.sex_ratio_at_birth)

    @property
    def survivors(self) -> Floats:
        """The population at the end of each step, less its net migrants."""
        return np.maximum(self.population[:, 1:] - self.net_migration, 0)

    @property
    def deaths(self) -> Floats:
        start, survivors = self.population[:, :-1], self.survivors
        return start.sum(axis=(2, 3)) + self.births - survivors.sum(axis=(2, 3))


def with_full_accounts(annual: AnnualPath) -> AnnualPath:
    """Fill in the years that lie between two counts, but whose events were not all given.

    Mid-year counts, for one, end a year after the last whole year of deaths. Such a year takes any
    rate that it lacks from the next, and its migrants are what the next count then implies.
    """
    is_gap = np.isnan(annual.net_migration.sum(axis=(2, 3)) + annual.births + annual.deaths)
    if not is_gap.any():
        return annual
    rates = ("mx", "fertility", "sex_ratio_at_birth", "tfr", "tfr_bounds", "e0", "e0_bounds")
    named = annual._asdict().items()
    annual = AnnualPath._make(_from_next_year(x) if name in rates else x for name, x in named)
    survival = life_table(annual.mx[:, :-1]).survival_ratios()
    start, end = annual.population[:, :-1], annual.population[:, 1:]
    closed = step(start, Rates(survival, annual.fertility, annual.sex_ratio_at_birth))
    return annual._replace(
        net_migration=np.where(
            is_gap[..., None, None], end - closed.survivors, annual.net_migration
        ),
        births=np.where(is_gap, closed.births.sum(axis=-1), annual.births),
        deaths=np.where(is_gap, closed.deaths.sum(axis=(2, 3)), annual.deaths),
    )


def _from_next_year(values: Floats) -> Floats:
    values = values.copy()
    for year in reversed(range(values.shape[1] - 1)):
        values[:, year] = np.where(np.isnan(values[:, year]), values[:, year + 1], values[:, year])
    return values


def in_periods(annual: AnnualPath) -> Centre:
    """Sum the outlook's counts, and average its rates, over each five years."""
    table = life_table(annual.mx)
    starts = abridged_ages(annual.mx.shape[-1] - 1)
    lived = np.add.reduceat(table.person_years, starts, axis=-1)
    died = np.add.reduceat(table.person_years * annual.mx, starts, axis=-1)
    # A group that nobody in the life table reaches keeps the rate of its first age.
    mx = np.where(lived > 0, ratio(died, lived), annual.mx[..., starts])
    tfr, tfr_bounds, e0, e0_bounds = (
        by_period(each).mean(axis=2)
        for each in (annual.tfr, annual.tfr_bounds, annual.e0, annual.e0_bounds)
    )
    return Centre(
        population=in_groups(annual.population[:, ::YEARS]),
        mx_at_dates=mx[:, ::YEARS],
        mx=by_period(mx[:, :-1]).mean(axis=2),
        fertility=in_groups(by_period(annual.fertility).mean(axis=2)) / YEARS,
        sex_ratio_at_birth=by_period(annual.sex_ratio_at_birth).mean(axis=2),
        net_migration=_by_group_reached(by_period(annual.net_migration)),
        immigration=by_period(annual.immigration).sum(axis=2),
        emigration=by_period(annual.emigration).sum(axis=2),
        births=by_period(annual.births).sum(axis=2),
        tfr_ratios=ratio(tfr_bounds, tfr[..., None], empty=1.0),
        e0_errors=e0_bounds - e0[..., None],
        has_source_bounds=annual.has_source_bounds,
    )


def by_period(values: Floats) -> Floats:
    """From [place, year, ...] to [place, step, year of the step, ...]."""
    return values.reshape(len(values), -1, YEARS, *values.shape[2:])


def _by_group_reached(migrants: Floats) -> Floats:
    """Follow each year's migrants to the age group that they reach at the end of the step."""
    ages = np.arange(migrants.shape[-1])
    groups = np.eye(ages[-1] // YEARS + 1)
    reached = (np.minimum(ages + YEARS - 1 - year, ages[-1]) // YEARS for year in range(YEARS))
    return np.sum([migrants[:, :, year] @ groups[each] for year, each in enumerate(reached)], 0)
