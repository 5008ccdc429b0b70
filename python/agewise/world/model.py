"""Live the planted rates forward, a year at a time, keeping every event."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from agewise.world.life import Floats, lexis_risks
from agewise.world.places import MOST_COUNTRIES, Place, name_aggregates, name_countries
from agewise.world.rates import Rates, Schedule, draw_rates, draw_schedule

# Countries trade migrants only within a block, so a world of any size is made a block at a time.
BLOCK = 24
# With more places than this, each is smaller, so that the world keeps a possible population.
_REAL_COUNTRIES = 237


@dataclass(frozen=True)
class History:
    """What happened in some countries. Axes are country, year, sex (female, male), age (0-100+).

    Counts are persons, unrounded. Migrants move at the end of the year, so that for each cohort
    start - cohort_deaths + net_migration = end.
    """

    population: Floats  # on 1 January, with one more year than the rest
    mx: Floats
    deaths: Floats  # by age at death
    cohort_deaths: Floats  # by age reached at the end of the year
    fertility: Floats  # births per woman; no sex axis
    births: Floats  # by sex of the child; no age axis
    births_by_age: Floats  # by age of the mother; no sex axis
    immigration: Floats  # by age reached at the end of the year
    emigration: Floats

    @property
    def net_migration(self) -> Floats:
        return self.immigration - self.emigration


@dataclass(frozen=True)
class World:
    """A seeded world. Its arrays (see `History`) are made when first asked for."""

    countries: tuple[Place, ...]
    first_year: int
    last_estimate: int
    last_year: int
    seed: int

    @property
    def years(self) -> NDArray[np.int64]:
        return np.arange(self.first_year, self.last_year + 1)

    @property
    def aggregates(self) -> tuple[Place, ...]:
        return name_aggregates(self.countries)

    @property
    def schedules(self) -> tuple[Schedule, ...]:
        return tuple(draw_schedule(self.seed, index) for index in range(len(self.countries)))

    def blocks(self) -> Iterator[tuple[range, History]]:
        """Each block's positions on the country axis, and its history. Nothing is kept."""
        for start in range(0, len(self.countries), BLOCK):
            block = range(start, min(start + BLOCK, len(self.countries)))
            rates = [draw_rates(self.seed, i, self.years, self.last_estimate) for i in block]
            yield block, _live(rates, min(_REAL_COUNTRIES / len(self.countries), 1))

    @cached_property
    def history(self) -> History:
        parts = [history for _, history in self.blocks()]
        return History(
            *(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(History))
        )

    @property
    def population(self) -> Floats:
        return self.history.population

    @property
    def mx(self) -> Floats:
        return self.history.mx

    @property
    def deaths(self) -> Floats:
        return self.history.deaths

    @property
    def fertility(self) -> Floats:
        return self.history.fertility

    @property
    def births(self) -> Floats:
        return self.history.births

    @property
    def net_migration(self) -> Floats:
        return self.history.net_migration


def generate_world(
    countries: int = 12,
    first_year: int = 1950,
    last_estimate: int = 2023,
    last_year: int = 2100,
    seed: int = 1,
) -> World:
    """A world whose fourth country is tiny and whose sixth suffers a catastrophe."""
    if not 1 <= countries <= MOST_COUNTRIES:
        raise ValueError(f"countries must be between 1 and {MOST_COUNTRIES}, not {countries}")
    if not first_year <= last_estimate <= last_year:
        raise ValueError("the years must satisfy first_year <= last_estimate <= last_year")
    return World(name_countries(countries), first_year, last_estimate, last_year, seed)


def _older(counts: Floats) -> Floats:
    """Move counts up one age, into and within the open group, leaving age 0 empty."""
    moved = np.zeros_like(counts)
    moved[..., 1:] = counts[..., :-1]
    moved[..., -1] += counts[..., -1]
    return moved


def _balanced(net: Floats) -> Floats:
    """Shrink the gains or the losses, whichever are greater, until they cancel."""
    gains, losses = np.maximum(net, 0), np.maximum(-net, 0)
    moved = min(gains.sum(), losses.sum())
    if moved == 0:
        return np.zeros_like(net)
    return moved * (gains / gains.sum() - losses / losses.sum())


def _live(countries: list[Rates], size: float) -> History:
    mx = np.stack([country.mx for country in countries])
    fertility = np.stack([country.fertility for country in countries])
    wanted = np.stack([country.wanted_migration_rate for country in countries])
    sex_shares = np.array([[1, country.males_per_female_birth] for country in countries])
    sex_shares /= sex_shares.sum(axis=1, keepdims=True)
    schedules = [country.schedule for country in countries]
    m = np.array([schedule.m for schedule in schedules])
    arriving = np.stack([schedule.shares(schedule.mu_immigration) for schedule in schedules])
    leaving = np.stack([schedule.shares(schedule.mu_emigration) for schedule in schedules])
    lower_risk, upper_risk = lexis_risks(mx)

    count, years, sexes, ages = mx.shape
    population = np.empty((count, years + 1, sexes, ages))
    population[:, 0] = [size * country.first_population for country in countries]
    deaths, cohort_deaths, immigration, emigration = (np.empty_like(mx) for _ in range(4))
    births, births_by_age = np.empty((count, years, sexes)), np.empty_like(fertility)
    for year in range(years):
        start = population[:, year]
        upper = start * upper_risk[:, year]
        reaching = _older(start - upper)
        staying_open = (start - upper)[..., -1]
        lower = reaching * lower_risk[:, year]
        lower[..., -1] -= staying_open * lower_risk[:, year, :, -1]

        women = (start + reaching - lower)[:, 0] / 2
        births_by_age[:, year] = fertility[:, year] * women
        births[:, year] = births_by_age[:, year].sum(axis=-1, keepdims=True) * sex_shares
        reaching[..., 0] = births[:, year]
        lower[..., 0] = births[:, year] * lower_risk[:, year, :, 0]
        survivors = reaching - lower
        deaths[:, year] = upper + lower
        cohort_deaths[:, year] = _older(upper) + lower

        total = start.sum(axis=(1, 2))
        net = _balanced(wanted[:, year] * total)
        wishing = (m * total - net / 2)[:, None, None] * leaving
        emigration[:, year] = np.minimum(wishing, survivors / 2)
        arrivals = emigration[:, year].sum(axis=(1, 2)) + net
        immigration[:, year] = arrivals[:, None, None] * arriving
        population[:, year + 1] = survivors + immigration[:, year] - emigration[:, year]
    return History(
        population=population,
        mx=mx,
        deaths=deaths,
        cohort_deaths=cohort_deaths,
        fertility=fertility,
        births=births,
        births_by_age=births_by_age,
        immigration=immigration,
        emigration=emigration,
    )
