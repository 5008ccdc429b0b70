"""Profiles by single age from the overlapping age bands in which labour statistics come."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isclose

import numpy as np
from scipy.optimize import brentq

from agewise.demography.arrays import Bools, Floats, ratio

RETIREMENT_FROM = 55
WORK_ENDS_AT = 90
# Where the data do not settle the pace: from 65, this halves the rate in about five years.
_USUAL_PACE = 3.0
_FASTEST_PACE = 200.0


@dataclass(frozen=True)
class Band:
    first_age: int
    last_age: int | None
    value: float

    @property
    def is_open(self) -> bool:
        """Offices also write an open band as 80-99."""
        return self.last_age is None or self.first_age < WORK_ENDS_AT <= self.last_age


def participation_by_age(bands: Iterable[Band], population: Floats, falls: bool = True) -> Floats:
    """Each age takes its narrowest band; NaN where none covers it. Rates are fractions.

    A wider band leaves the remaining ages what its own mean requires. Given 65+ and 65-74, giving
    those over 75 the rate of 65+ would count the same workers twice. If `falls`, an open band's
    rate falls with age.
    """
    rates = np.full(len(population), np.nan)
    for band in _in_order_of_trust(list(bands)):
        inside = _covers(band, len(rates))
        known, left = inside & ~np.isnan(rates), inside & np.isnan(rates)
        if not left.any():
            continue
        rate = band.value
        if known.any() and population[left].sum() > 0:
            workers = band.value * population[inside].sum() - rates[known] @ population[known]
            # The survey's weights are not quite ours, and a small remainder magnifies that.
            rate = min(max(workers / population[left].sum(), 0), 1)
        if band.is_open and falls:
            rates[left] = _falling(rate, left, rates, population, is_remainder=bool(known.any()))
        else:
            rates[left] = min(rate, band.value) if band.is_open else rate
    return rates


def open_band_excess(bands: Iterable[Band], rates: Floats, population: Floats) -> float:
    """How much higher a rate the oldest open band states than the profile has at its ages."""
    oldest = max((b for b in bands if b.is_open), key=lambda b: b.first_age, default=None)
    if oldest is None:
        return 0.0
    people = population * _covers(oldest, len(rates))
    return oldest.value - float(ratio(np.nan_to_num(rates) @ people, people.sum(), oldest.value))


def level_by_age(bands: Iterable[Band], ages: int) -> Floats:
    """Hours or employment rates: the narrowest band, and the nearest for ages outside them all."""
    values = np.full(ages, np.nan)
    for band in _narrowest_first(bands):
        values[_covers(band, ages) & np.isnan(values)] = band.value
    known = np.flatnonzero(~np.isnan(values))
    if not known.size:
        return values
    return values[known[np.abs(np.arange(ages)[:, None] - known).argmin(1)]]


def _falling(
    mean: float, left: Bools, rates: Floats, population: Floats, is_remainder: bool
) -> Floats:
    """Rates for the ages `left`: a level times (the share of working life still ahead) ** pace.

    The level is the rate of the age before, and the pace is that which gives the mean.
    """
    ages = np.flatnonzero(left)
    onset = max(ages[0], RETIREMENT_FROM)
    end = max(WORK_ENDS_AT, onset + 5)
    ahead = np.clip((end - ages - 0.5) / (end - onset), 0, 1)
    people = population[left] if population[left].sum() > 0 else np.ones(len(ages))
    weights = people / people.sum()
    before = rates[onset - 1] if ages[0] == onset else np.nan

    def shape(pace: float) -> Floats:
        return np.where(ahead > 0, ahead**pace, 0)

    if is_remainder and mean >= before:
        # Work does not rise in old age: the survey stopped short, and calls its 65-74 "65+".
        return before * shape(_USUAL_PACE)
    if before * shape(_FASTEST_PACE) @ weights < mean < before * shape(0) @ weights:
        return before * shape(
            brentq(lambda pace: before * shape(pace) @ weights - mean, 0, _FASTEST_PACE)
        )
    # With no rate to start from, the level gives the mean, at a pace that keeps it under 100%.
    for pace in (0,) if mean > before / 2 else (_USUAL_PACE, 2, 1, 0.5, 0):
        level = ratio(mean, shape(pace) @ weights, empty=np.inf)
        if level <= 1:
            return level * shape(pace)
    return np.full(len(ages), mean)


def _in_order_of_trust(bands: Sequence[Band]) -> list[Band]:
    """Narrowest first, but an open band of old age before the closed ones that would blur it."""
    old = [band for band in bands if band.is_open and band.first_age > RETIREMENT_FROM]

    def blurs(band: Band) -> bool:
        last = band.last_age or 0
        if band.is_open or not any(band.first_age < each.first_age <= last for each in old):
            return False
        # What 15-74 leaves to its last ages is mostly error. The OECD may repeat 65+ as 65-74.
        return band.first_age < RETIREMENT_FROM or any(
            each.first_age == band.first_age and isclose(each.value, band.value) for each in old
        )

    def rank(band: Band) -> tuple[int, int]:
        if band.is_open:
            return 1 if band in old else 3, -band.first_age
        return 2 if blurs(band) else 0, 0

    return sorted(_narrowest_first(bands), key=rank)


def _narrowest_first(bands: Iterable[Band]) -> list[Band]:
    def width(band: Band) -> tuple[float, int]:
        return (
            np.inf if band.last_age is None else band.last_age - band.first_age
        ), -band.first_age

    return sorted(bands, key=width)


def _covers(band: Band, ages: int) -> np.ndarray:
    age = np.arange(ages)
    return (age >= band.first_age) & (age <= (ages if band.last_age is None else band.last_age))
