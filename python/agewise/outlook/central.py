"""The central projection, year by year, which turns a path of migration into numbers of people.

Arrays are (place, year, ...). Ages are those reached at the end of the year, when migrants move.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Bools, Floats, Ints, ratio
from agewise.demography.cohort_component import Rates, cohorts_at_start, step
from agewise.demography.life_table import life_table
from agewise.demography.migrant_ages import MAX_SHARE_LEAVING, NO_MIGRANTS_FROM, mean_step
from agewise.migration.central import CentralPath, balanced
from agewise.outlook.basis import AGEWISE, CONSTANT, OBSERVED, SOURCE, UNKNOWN, Labels

RECENT_YEARS = 5
"""The source's last years, whose rates of migration are carried past its end."""
# Those rates give way to our forecast by a twentieth a year, so that nothing jumps.
_SOURCE_KEPT = 0.95


class Accounts(NamedTuple):
    """A source's population on each 1 January, and the years between them by sex and age."""

    population: Floats
    cohorts: Floats
    deaths: Floats
    net_migration: Floats
    territory: Floats


class Projection(NamedTuple):
    population: Floats  # place, year + 1, sex, age
    net_migration: Floats  # place, year, sex, age
    immigration: Floats
    emigration: Floats
    basis: Labels
    """That of migration."""
    cohorts: Floats
    """(place, year, sex, age): each cohort on 1 January, or at birth."""
    cohort_deaths: Floats
    territory: Floats
    """(place, year, sex, age): people gained by a change of borders or a recount."""
    is_from_source: Bools
    """Whether the year's accounts are the source's own, and not made by the engine."""
    balance: Floats
    """The factor on our net migration that makes a whole world's add up to zero."""

    @property
    def births(self) -> Floats:
        return self.cohorts[..., 0].sum(axis=-1)

    @property
    def deaths(self) -> Floats:
        return self.cohort_deaths.sum(axis=(-2, -1))


@dataclass(frozen=True)
class Migration:
    """What decides each year's migrants."""

    basis: Labels
    path: CentralPath
    steps: Ints
    """The position of each year on the path, as (year,)."""
    is_frozen: bool = False
    """Whether the path's recent level is held in place of its forecast."""
    is_world: bool = False
    """Whether these places are a whole world, to be balanced here."""
    balance: Floats | None = None
    """For part of a world, the factors found for the whole."""


def continue_accounts(
    source: Accounts,
    is_projected: Bools,
    mx: Floats,
    fertility: Floats,
    sex_ratio_at_birth: Floats,
    migration: Migration,
) -> Projection:
    """The source's accounts, and the engine's in the years that are projected, which come last.

    A place without fertility or mortality has no future population. Its migrants are those that its
    last known population would have.
    """
    population, cohorts, deaths, net, territory = (each.copy() for each in source)
    immigration, emigration = np.full((2, *is_projected.shape), np.nan)
    balance = np.ones(is_projected.shape)
    rule = _Migrants(migration, source)
    last_known = np.full(population[:, 0].shape, np.nan)
    years = np.flatnonzero(is_projected.any(axis=0))
    survivals = np.stack([life_table(each[years]).survival_ratios() for each in mx], axis=1)
    for year, survival in zip(years, survivals, strict=True):
        start, now = population[:, year], is_projected[:, year]
        closed = step(start, Rates(survival, fertility[:, year], sex_ratio_at_birth[:, year]))
        last_known = np.where(np.isnan(start), last_known, cohorts_at_start(start, start[..., 0]))
        is_known = np.isfinite(_total(closed.survivors))[:, None, None]
        people = np.where(is_known, closed.survivors, last_known)

        moving, leaving, balance[:, year] = rule.migrants(int(year), people)
        moving = np.maximum(moving, -people)
        net[now, year] = moving[now]
        emigration[now, year] = leaving[now]
        immigration[now, year] = (leaving + _total(moving))[now]
        cohorts[now, year] = np.where(is_known, closed.cohorts, np.nan)[now]
        deaths[now, year] = np.where(is_known, closed.deaths, np.nan)[now]
        territory[now, year] = 0
        population[now, year + 1] = np.where(is_known, closed.survivors + moving, np.nan)[now]

    is_known = np.isfinite(_total(net))
    basis = np.where(is_known, migration.basis, UNKNOWN)
    accounts = cohorts, deaths, territory, is_known & ~is_projected, balance
    return Projection(population, net, immigration, emigration, basis, *accounts)


class _Migrants:
    """Each year's migrants, given the people who are about to migrate."""

    def __init__(self, migration: Migration, source: Accounts) -> None:
        self.migration, self.given = migration, source.net_migration
        basis = migration.basis
        is_given = (basis == OBSERVED) | (basis == SOURCE)
        self.recent_rates = _recent_rates(source, is_given)
        years_since = np.cumsum((basis == AGEWISE) | (basis == CONSTANT), axis=1)
        fading = (basis == SOURCE).any(axis=1, keepdims=True) * _SOURCE_KEPT**years_since
        # Regions and the world have no forecast of ours, and keep their recent rates.
        self.has_path = np.isfinite(migration.path.held)
        self.source_share = np.where(self.has_path[:, None], fading, 1)

    def migrants(self, year: int, people: Floats) -> tuple[Floats, Floats, Floats]:
        """Net migrants by sex and age, all emigrants, and the factor that balanced the world."""
        path, basis = self.migration.path, self.migration.basis[:, year]
        factor = np.ones(len(people))
        if self.migration.is_frozen:
            flows = path.constant(people)
        else:
            total = path.net_total(max(int(self.migration.steps[year]), 0), people)
            if self.migration.is_world:
                factor = ratio(balanced(np.nan_to_num(total)), np.nan_to_num(total), empty=1.0)
            elif self.migration.balance is not None:
                factor = self.migration.balance[:, year]
            flows = path.ages.flows(factor * total, people)

        share = self.source_share[:, year, None, None]
        ours = np.where(self.has_path[:, None, None], flows.net, 0)
        net = share * self.recent_rates * people + (1 - share) * ours
        net[basis == SOURCE] = self.given[basis == SOURCE, year]
        net[basis == UNKNOWN] = np.nan
        emigrants = _total(flows.emigrants) + np.maximum(_total(ours - net), 0)
        return net, np.where(basis == SOURCE, np.nan, emigrants), factor


def _recent_rates(source: Accounts, is_given: Bools) -> Floats:
    """Net migrants per survivor as (place, sex, age), over the last years that the source gives."""
    is_recent = is_given & (np.cumsum(is_given[:, ::-1], axis=1)[:, ::-1] <= RECENT_YEARS)
    years = is_recent.any(axis=0)
    net, cohorts, deaths = (
        mean_step(each[:, years], is_recent[:, years])
        for each in (source.net_migration, source.cohorts, source.deaths)
    )
    ages = np.arange(net.shape[-1])
    can_move = ages < min(NO_MIGRANTS_FROM, ages[-1] - 1)
    return can_move * np.clip(ratio(net, cohorts - deaths), -MAX_SHARE_LEAVING, 1)


def _total(values: Floats) -> Floats:
    return values.sum(axis=(-2, -1))
