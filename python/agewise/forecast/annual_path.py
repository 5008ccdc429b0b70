"""One path by single age and year, which shows how cohorts move within five-year periods."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from agewise.demography import cohort_component as projection
from agewise.demography import graduation
from agewise.demography.arrays import Floats, ratio
from agewise.demography.life_table import life_table
from agewise.forecast.age_index import YEARS
from agewise.forecast.history import VitalRates
from agewise.forecast.vital_outlook import ages_of


class Origin(NamedTuple):
    """The source's own figures at the origin, by [place, sex, single age]."""

    population: Floats
    mx: Floats


def in_groups(population: Floats) -> Floats:
    """From single ages to five-year groups. The open age is a multiple of five."""
    return np.add.reduceat(population, np.arange(0, population.shape[-1], YEARS), axis=-1)


def complete_origin(given: Origin | None, population: Floats, mx: Floats) -> Origin:
    """Graduate the five-year `population` and abridged `mx` where no single ages are given."""
    closed = graduation.split_counts(population[..., :-1], np.full(population.shape[-1] - 1, YEARS))
    graduated = Origin(np.concatenate([closed, population[..., -1:]], axis=-1), _split_rates(mx))
    if given is None:
        return graduated
    return Origin(
        *(
            np.where(np.isfinite(own).all(axis=(1, 2), keepdims=True), own, other)
            for own, other in zip(given, graduated, strict=True)
        )
    )


def annual_populations(origin: Floats, central: VitalRates, targets: Floats) -> Iterator[Floats]:
    """Populations [..., place, sex, single age] on each 1 January after the origin.

    They meet the five-year groups of `targets` [step, ..., place, sex, group]. What a cohort lacks
    or has too many at the end of a period, it gains or loses evenly over the five years.
    """
    population = origin
    ages = np.arange(origin.shape[-1])
    group = ages // YEARS
    for step, target in enumerate(targets):
        rates = projection.Rates(
            life_table(_split_rates(central.mx[:, step])).survival_ratios(),
            central.fertility[:, step, group],
            central.sex_ratio_at_birth[:, step],
        )
        closed = [each.population for each in projection.project(population, [rates] * YEARS)]
        reached = in_groups(closed[-1])
        # Those who leave have the ages of those who are there. Those who arrive do not.
        staying = np.minimum(ratio(target, reached, empty=1.0), 1)[..., group]
        arriving = (np.maximum(target - reached, 0) / np.bincount(group))[..., group]
        for year, survivors in enumerate(closed, 1):
            at_end = ages + YEARS - year
            cohort = np.minimum(at_end, ages[-1])
            # The open group gathers several cohorts, and its arrivals are counted once.
            arrived = arriving[..., cohort] * ((at_end < ages[-1]) | (ages == ages[-1]))
            population = survivors + year / YEARS * (
                survivors * (staying[..., cohort] - 1) + arrived
            )
            yield population


def _split_rates(mx: Floats) -> Floats:
    return graduation.split_death_rates(mx, np.diff(ages_of(mx)))
