"""The cohort-component engine: two sexes, age groups as wide as the step, an open last group.

Populations are (..., sex, age). Survival and migration are indexed by the age group reached at
the end of the step, so the first entry belongs to the step's births. Migrants move at its end.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography.arrays import FEMALE, Floats


@dataclass(frozen=True)
class Rates:
    """What drives one step. Leading axes broadcast against the population's."""

    survival: Floats
    """(..., sex, age): the share of each cohort that lives to the end of the step."""
    fertility: Floats
    """(..., age): births per woman and year, for every age group; zero in the first and last."""
    sex_ratio_at_birth: ArrayLike
    """(...): boys per girl."""
    migration: Floats | None = None
    """(..., sex, age): net migrants over the whole step."""
    migration_rate: Floats | None = None
    """(..., sex, age): net migrants over the whole step per survivor. Adds to `migration`."""
    years: int = 1
    """The length of the step, and the width of the age groups."""

    def at(self, index: int) -> "Rates":
        """One step of rates whose last leading axis is time. Scalars hold for every step."""
        sex_ratio = np.asarray(self.sex_ratio_at_birth)
        return Rates(
            self.survival[..., index, :, :],
            self.fertility[..., index, :],
            sex_ratio[..., index] if sex_ratio.ndim else sex_ratio,
            None if self.migration is None else self.migration[..., index, :, :],
            None if self.migration_rate is None else self.migration_rate[..., index, :, :],
            self.years,
        )

    def each_step(self) -> Iterator["Rates"]:
        """Every step of rates whose last leading axis is time."""
        return (self.at(index) for index in range(self.survival.shape[-3]))


@dataclass(frozen=True)
class Step:
    """The accounts of one step: start + births - deaths + net migration = population."""

    start: Floats
    births: Floats
    """(..., sex)"""
    survivors: Floats
    """The population at the end, before migration."""
    population: Floats

    @property
    def cohorts(self) -> Floats:
        """Each cohort's size at the start, or at birth, by the age group it reaches."""
        return cohorts_at_start(self.start, self.births)

    @property
    def deaths(self) -> Floats:
        return self.cohorts - self.survivors

    @property
    def net_migration(self) -> Floats:
        """The migrants who did move: no cohort loses more people than it has."""
        return self.population - self.survivors

    def with_migration(self, migration: Floats) -> "Step":
        """The same step with these net migrants, for migration that depends on the survivors."""
        population = self.survivors + migration
        np.maximum(population, 0, out=population)
        return Step(self.start, self.births, self.survivors, population)


def step(population: Floats, rates: Rates) -> Step:
    """Project one step (Preston, Heuveline and Guillot 2001, section 6.3)."""
    survival = rates.survival
    shares = birth_shares(rates.sex_ratio_at_birth)
    leading = np.broadcast_shapes(
        population.shape[:-2], survival.shape[:-2], rates.fertility.shape[:-1], shares.shape[:-1]
    )
    # Batches of trajectories come as 32-bit floats in Fortran order, and are kept so for speed.
    is_batch = population.dtype == survival.dtype == np.float32 and np.isfortran(survival)
    shape = (*leading, *population.shape[-2:])
    survivors: Floats = np.empty(shape, survival.dtype, "F") if is_batch else np.empty(shape)
    np.multiply(population[..., :-1], survival[..., 1:], out=survivors[..., 1:])
    survivors[..., -1] += population[..., -1] * survival[..., -1]
    survivors[..., 0] = 0
    births = (
        expected_births(population, survivors, rates.fertility, rates.years)[..., None] * shares
    )
    survivors[..., 0] = births * survival[..., 0]

    closed = Step(population, births, survivors, survivors)
    migration = rates.migration
    if rates.migration_rate is not None:
        by_rate = survivors * rates.migration_rate
        migration = by_rate if migration is None else by_rate + migration
    return closed if migration is None else closed.with_migration(migration)


def project(population: Floats, rates: Iterable[Rates]) -> Iterator[Step]:
    """Yield step after step, holding one at a time. `itertools.repeat` gives constant rates."""
    for current in rates:
        result = step(population, current)
        population = result.population
        yield result


def project_populations(population: Floats, rates: Iterable[Rates]) -> Floats:
    """The starting population and that after each step, as (..., time, sex, age)."""
    ends = [result.population for result in project(population, rates)]
    return np.stack(np.broadcast_arrays(population, *ends), axis=-3)


def expected_births(start: Floats, survivors: Floats, fertility: Floats, years: int = 1) -> Floats:
    """Births in a step, to the mean of the women at its start and those who survive to its end."""
    women = start[..., FEMALE, :] + survivors[..., FEMALE, :]
    return np.asarray(years / 2 * np.einsum("...a,...a->...", women, fertility))


def birth_shares(sex_ratio_at_birth: ArrayLike) -> Floats:
    """The shares of girls and boys among births, along a new last axis."""
    girls = 1 / (1 + np.asarray(sex_ratio_at_birth, float))
    return np.stack([girls, 1 - girls], axis=-1)


def cohorts_at_start(population: Floats, births: Floats) -> Floats:
    """Index a population, and the step's births, by the age group reached at the step's end."""
    cohorts = np.empty(
        (*np.broadcast_shapes(population.shape[:-1], births.shape), population.shape[-1])
    )
    cohorts[..., 0] = births
    cohorts[..., 1:] = population[..., :-1]
    cohorts[..., -1] += population[..., -1]
    return cohorts
