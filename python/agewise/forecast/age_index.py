"""The migration age structure index (MASI): how much of a population is at migrating ages."""

from functools import cache

import numpy as np

from agewise.demography import rogers_castro
from agewise.demography.arrays import Floats, ratio

YEARS = 5  # the length of a period, and the width of an age group
PER_THOUSAND_A_YEAR = 1000 / YEARS


@cache
def reference_schedule(groups: int) -> Floats:
    """R(a): the Western standard Rogers-Castro schedule in five-year groups, summing to 1."""
    open_age = YEARS * (groups - 1)
    single_ages = rogers_castro.schedule(open_age=open_age)
    return np.add.reduceat(single_ages, np.arange(0, open_age + 1, YEARS))


def in_groups(population: Floats) -> Floats:
    """From single ages to five-year groups. The open age is a multiple of five."""
    return np.add.reduceat(population, np.arange(0, population.shape[-1], YEARS), axis=-1)


def masi(population: Floats) -> Floats:
    """The sum of R(a) times the share of people in each five-year group (..., age). Theorem 1."""
    weighted = np.einsum("...a,a", population, reference_schedule(population.shape[-1]))
    return ratio(weighted, population.sum(axis=-1))


def sender_masi(population: Floats, is_world: bool) -> Floats:
    """The index that scales inflows, for populations (..., place, age).

    It is the world's (equation 7). Where the places are not a world, the countries that send
    migrants are taken to age as the receiving place does.
    """
    if not is_world:
        return masi(population)
    return np.broadcast_to(masi(population.sum(axis=-2, keepdims=True)), population.shape[:-1])
