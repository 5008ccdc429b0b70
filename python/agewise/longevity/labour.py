"""Profiles by single age from the overlapping age bands in which labour statistics come."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from agewise.demography.arrays import Floats


@dataclass(frozen=True)
class Band:
    first_age: int
    last_age: int | None
    value: float


def participation_by_age(bands: Iterable[Band], population: Floats) -> Floats:
    """Each age takes its narrowest band; NaN where none covers it. Rates are fractions.

    A wider band leaves the remaining ages what its own mean requires. Given 65+ and 65-74, giving
    those over 75 the rate of 65+ would count the same workers twice.
    """
    rates = np.full(len(population), np.nan)
    for band in _narrowest_first(bands):
        inside = _covers(band, len(rates))
        known, left = inside & ~np.isnan(rates), inside & np.isnan(rates)
        rate = band.value
        if known.any() and population[left].sum() > 0:
            workers = band.value * population[inside].sum() - rates[known] @ population[known]
            # The survey's weights are not quite ours, and a small remainder magnifies that.
            highest = band.value if band.last_age is None else 1
            rate = min(max(workers / population[left].sum(), 0), highest)
        rates[left] = rate
    return rates


def level_by_age(bands: Iterable[Band], ages: int) -> Floats:
    """Hours or employment rates: the narrowest band, and the nearest for ages outside them all."""
    values = np.full(ages, np.nan)
    for band in _narrowest_first(bands):
        values[_covers(band, ages) & np.isnan(values)] = band.value
    known = np.flatnonzero(~np.isnan(values))
    if not known.size:
        return values
    return values[known[np.abs(np.arange(ages)[:, None] - known).argmin(1)]]


def _narrowest_first(bands: Iterable[Band]) -> list[Band]:
    def width(band: Band) -> tuple[float, int]:
        return (
            np.inf if band.last_age is None else band.last_age - band.first_age
        ), -band.first_age

    return sorted(bands, key=width)


def _covers(band: Band, ages: int) -> np.ndarray:
    age = np.arange(ages)
    return (age >= band.first_age) & (age <= (ages if band.last_age is None else band.last_age))
