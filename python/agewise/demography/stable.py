"""Where constant rates lead: stable populations, momentum, and stationarity under immigration.

Each result is the exact limit of `cohort_component.step`, not its continuous-time approximation.
"""

from dataclasses import dataclass

import numpy as np

from agewise.demography.arrays import FEMALE, Bools, Floats, ratio
from agewise.demography.cohort_component import Rates, birth_shares, expected_births

_NEWTON_STEPS = 50
_TOLERANCE = 1e-13
EMPTIED_BEFORE = 80
"""Emigration must leave people at every younger age. Later, error in the counts can empty one."""
MIGRATION_RULES = np.array(["numbers", "inflows_as_numbers", "rates"])
"""How a projection holds migration, in order of preference."""


@dataclass(frozen=True)
class StablePopulation:
    """The limit of a closed population. Where it does not exist, the other fields are zero."""

    growth_rate: Floats
    """Lotka's r: continuous, per person and year."""
    structure: Floats
    """(..., sex, age), summing to 1."""
    exists: Bools


@dataclass(frozen=True)
class StationaryPopulation:
    """The limit under a fixed number of migrants. Where it does not exist, it is zero."""

    population: Floats
    exists: Bools


def net_reproduction_rate(rates: Rates) -> Floats:
    """Daughters per newborn girl."""
    return _net_maternity(rates).sum(axis=-1)


def stable_population(rates: Rates) -> StablePopulation:
    """Solve Lotka's equation, ignoring migration.

    There is no solution without births, or if the open group dies out more slowly than births fall.
    """
    maternity = _net_maternity(rates)
    has_births = maternity.sum(axis=-1) > 0
    log_growth = _solve_lotka(maternity, has_births)
    margin = np.exp(log_growth)[..., None] - rates.survival[..., -1]
    exists = has_births & (margin > 0).all(axis=-1)

    discount = np.exp(-log_growth[..., None] * np.arange(maternity.shape[-1]))
    people = _survivors_per_birth(rates) * discount[..., None, :]
    people[..., -1] = people[..., -2] * ratio(rates.survival[..., -1], margin)
    people *= exists[..., None, None]
    structure = ratio(people, people.sum(axis=(-2, -1), keepdims=True))
    return StablePopulation(np.where(exists, log_growth / rates.years, 0), structure, exists)


def momentum(population: Floats, rates: Rates) -> Floats:
    """Final over present size, if fertility moved to replacement at once and migration ceased.

    By the renewal theorem, births settle at those still due to the women now alive, divided by the
    length of a generation in steps (Preston and Guillot 1997). Zero where there are no births.
    """
    maternity = _net_maternity(rates)
    women = population[..., FEMALE, :]
    alive = np.cumprod(rates.survival[..., FEMALE, :], axis=-1)
    births_by_age = rates.fertility * alive
    from_next_age = np.cumsum(births_by_age[..., ::-1], axis=-1)[..., ::-1] - births_by_age
    births_due = rates.years * np.vecdot(women, rates.fertility / 2 + ratio(from_next_age, alive))
    # Scaling fertility to replacement divides both terms by the same net reproduction rate.
    final_births = ratio(births_due, maternity @ (np.arange(maternity.shape[-1]) + 0.5))
    final_size = final_births * _stationary_per_birth(rates).sum(axis=(-2, -1))
    return ratio(final_size, population.sum(axis=(-2, -1)))


def stationary_population(rates: Rates) -> StationaryPopulation:
    """The limit under `rates.migration` each step (Espenshade, Bouvier and Arthur 1982).

    It exists if fertility is below replacement, more people come than go, the migrants sustain
    births, and every emigrant can leave: no cohort is emptied before the oldest ages.
    """
    if rates.migration is None:
        raise ValueError("A stationary population with immigration needs `rates.migration`.")
    survival, migration = np.broadcast_arrays(rates.survival, rates.migration)
    shortfall = 1 - net_reproduction_rate(rates)
    migrants = _accumulate(survival, migration, np.zeros(2), floor=-np.inf)
    births_to_migrants = expected_births(
        migrants, migrants - migration, rates.fertility, rates.years
    )
    births = ratio(births_to_migrants, shortfall)[..., None] * birth_shares(
        rates.sex_ratio_at_birth
    )
    people = _accumulate(survival, migration, births, floor=0)

    is_peopled = (people[..., : EMPTIED_BEFORE // rates.years] > 0).all(axis=(-2, -1))
    is_inflow = migration.sum(axis=(-2, -1)) > 0
    exists = (shortfall > 0) & is_inflow & (births_to_migrants > 0) & is_peopled
    return StationaryPopulation(people * exists[..., None, None], exists)


def _net_maternity(rates: Rates) -> Floats:
    alive = np.cumprod(rates.survival[..., FEMALE, :], axis=-1)
    girls = birth_shares(rates.sex_ratio_at_birth)[..., FEMALE, None]
    return rates.years * girls * rates.fertility * alive


def _survivors_per_birth(rates: Rates) -> Floats:
    return birth_shares(rates.sex_ratio_at_birth)[..., None] * np.cumprod(rates.survival, axis=-1)


def _stationary_per_birth(rates: Rates) -> Floats:
    people = _survivors_per_birth(rates)
    people[..., -1] = ratio(people[..., -1], 1 - rates.survival[..., -1])
    return people


def _solve_lotka(maternity: Floats, has_births: Bools) -> Floats:
    """The x for which sum(maternity[a] * exp(-a x)) * (1 + exp(-x)) / 2 = 1.

    The logarithm of the left side is convex and falling, so Newton's method cannot miss.
    """
    fertile = np.flatnonzero(maternity.reshape(-1, maternity.shape[-1]).any(axis=0))
    maternity = np.where(has_births[..., None], maternity[..., fertile], 0)
    log_growth = np.zeros(has_births.shape)
    for _ in range(_NEWTON_STEPS):
        terms = maternity * np.exp(-log_growth[..., None] * fertile)
        total = np.where(has_births, terms.sum(axis=-1), 1)
        lag = np.exp(-log_growth)
        change = np.log(total * (1 + lag) / 2) / (terms @ fertile / total + lag / (1 + lag))
        log_growth = log_growth + change
        if not (np.abs(change) > _TOLERANCE).any():
            break
    return log_growth


def _accumulate(survival: Floats, migration: Floats, births: Floats, floor: float) -> Floats:
    """The population that the same births and migrants in every step build up."""
    shape = np.broadcast_shapes(survival.shape[:-1], births.shape)
    people = np.empty((*shape, survival.shape[-1]))
    cohort = births
    for age in range(survival.shape[-1]):
        cohort = np.maximum(cohort * survival[..., age] + migration[..., age], floor)
        people[..., age] = cohort
    people[..., -1] = ratio(people[..., -1], 1 - survival[..., -1])
    return people
