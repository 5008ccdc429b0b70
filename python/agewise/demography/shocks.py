"""Years that are no guide to the future: crises of mortality, and sudden mass movements.

A shock begins with a sudden departure from what the calm years before it led one to expect, and
lasts while the departure does. One that has not passed after some years was a change of level.
Series are (place, year), with NaN for unknown years.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from agewise.demography.arrays import Bools, Floats, ratio

LONGEST_CRISIS, LONGEST_INFLUX, LONGEST_FLIGHT = 8, 6, 12
"""In years. A boom can last, but no place goes on losing people at the pace of a flight."""
SMALLEST_CRISIS = 0.06
"""Of log mortality. A bad winter adds up to 5% to a year's deaths."""
SMALLEST_INFLUX, SMALLEST_FLIGHT = 0.02, 0.015
"""Net migrants a year per head. Few countries have ever kept these up."""
DEVIATIONS = 3
"""How many of the place's usual yearly deviations make a shock."""
_CALM_YEARS, _YEARS_OF_RETURN = 10, 15
_MAD_TO_SD = 1.4826
# Moves in and out per head in the most mobile districts, doubled since families move together.
_MOVES_PER_HEAD = 0.4


class Expectation(NamedTuple):
    """For each year, from the calm years before it."""

    level: Floats
    slope: Floats
    limit: Floats
    """The departure from the level that makes a shock."""
    is_onset: Bools


def mortality_crises(deaths: Floats, exposure: Floats) -> Floats:
    """Excess deaths in the years of a crisis, and NaN in others. Inputs are (place, year, group).

    The series watched is deaths over those at the place's mean rates by group of age and sex.
    """
    is_known = np.isfinite(deaths + exposure).all(axis=-1, keepdims=True)
    deaths, exposure = np.where(is_known, deaths, 0), np.where(is_known, exposure, 0)
    usual_rates = ratio(deaths.sum(axis=1), exposure.sum(axis=1))
    total, expected = deaths.sum(axis=-1), np.vecdot(exposure, usual_rates[:, None])
    log_ratio = np.log(np.where(total > 0, ratio(total, expected, empty=np.nan), np.nan))
    # The level that a year is held against has its own error of chance.
    by_chance = 1.7 / np.sqrt(np.maximum(np.minimum(total, expected), 1))
    return -total * np.expm1(-_shocks(log_ratio, by_chance, _expected_mortality, LONGEST_CRISIS, 0))


def mass_movements(net_migration: Floats, population: Floats) -> tuple[Floats, Bools]:
    """Net migrants beyond the usual in the years of a flight or an influx, and NaN in others.

    The movement back that follows counts too. The second array marks its years.
    """
    population = np.where(population > 0, population, np.nan)
    rates = net_migration / population
    excess = _shocks(
        rates, chance_of_net_rate(population), _expected_migration, LONGEST_INFLUX, LONGEST_FLIGHT
    )
    is_return = np.zeros(rates.shape, bool)
    for place in np.flatnonzero(np.isfinite(excess).any(axis=1)):
        is_return[place] = _add_returns(rates[place], population[place], excess[place])
    return excess * population, is_return


def chance_of_net_rate(population: Floats) -> Floats:
    """The standard deviation of a yearly net rate, if people move independently."""
    return np.sqrt(_MOVES_PER_HEAD / np.maximum(population, 1))


def median(values: Floats) -> Floats:
    """Over the last axis, without NaN. For short rows this is far faster than `np.nanmedian`."""
    ordered, count = np.sort(values), np.isfinite(values).sum(axis=-1, keepdims=True)
    middle = partial(np.take_along_axis, ordered, axis=-1)
    return (middle(np.maximum(count - 1, 0) // 2) + middle(count // 2))[..., 0] / 2


def spread(values: Floats) -> Floats:
    """A standard deviation over the last axis that a few outliers do not move."""
    return _MAD_TO_SD * median(np.abs(values - median(values)[..., None]))


def _shocks(
    series: Floats,
    by_chance: Floats,
    expect: Callable[[Floats, Floats], Expectation],
    longest_rise: int,
    longest_fall: int,
) -> Floats:
    """Each shock's departure from what was expected at its onset, and NaN in calm years."""
    excess = np.full(series.shape, np.nan)
    if not series.size:
        return excess
    for place in np.flatnonzero(expect(series, by_chance).is_onset.any(axis=1)):
        calm, start = series[place].copy(), 0
        while (expected := expect(calm, by_chance[place])).is_onset[start:].any():
            start += int(expected.is_onset[start:].argmax())
            level, slope, limit, _ = (float(each[start]) for each in expected)
            longest = longest_rise if calm[start] > level else longest_fall
            found, has_passed = _spell(calm[start:], level, slope, limit, longest)
            years = slice(start, start + len(found))
            excess[place, years], calm[years] = found, np.nan
            # The first years at a new level are no further onset.
            start += len(found) + (0 if has_passed else 2)
    return excess


def _spell(
    series: Floats, level: float, slope: float, limit: float, longest: int
) -> tuple[Floats, bool]:
    """The departures of a shock that begins in the first year, and whether it passed in time.

    It lasts while they are over half the limit. If that is too long the level has changed, and
    only what far overshoots the new one is a shock.
    """
    gaps = (series - level - slope * np.arange(len(series)))[: longest + 1]
    sizes = gaps * np.sign(gaps[0])
    lasts = sizes > limit / 2
    has_passed = len(gaps) <= longest or not lasts.all()
    if not has_passed:
        lasts = sizes > sizes[-3:].max() + 2 * limit
    return gaps[: int(np.cumprod(lasts).sum())], has_passed


def _before(series: Floats) -> Floats:
    """(..., year, earlier year): the ten years before each year."""
    padding = [(0, 0)] * (series.ndim - 1) + [(_CALM_YEARS, 0)]
    padded = np.pad(series, padding, constant_values=np.nan)
    return sliding_window_view(padded, _CALM_YEARS, axis=-1)[..., :-1, :]


def _expected_mortality(series: Floats, by_chance: Floats) -> Expectation:
    earlier = _before(series)
    changes = np.diff(earlier)
    # Half the past decline is counted on, so that a mere end of progress is no crisis.
    trend = np.minimum(np.nan_to_num(median(changes)), 0)
    carried = earlier + trend[..., None] * np.arange(_CALM_YEARS, 0, -1)
    level = np.fmax(median(carried), median(carried[..., -3:])) - trend / 2
    noise = np.fmax(spread(changes) / np.sqrt(2), by_chance)
    limit = np.fmax(DEVIATIONS * noise, SMALLEST_CRISIS)
    is_sudden = ~(series - earlier[..., -1] < limit / 2)
    has_past = np.isfinite(earlier).sum(axis=-1) >= 2
    return Expectation(level, trend / 2, limit, has_past & is_sudden & (series - level > limit))


def _expected_migration(rates: Floats, by_chance: Floats) -> Expectation:
    earlier = _before(rates)
    level = median(earlier)
    gap = rates - level
    smallest = np.where(gap > 0, SMALLEST_INFLUX, SMALLEST_FLIGHT)
    limit = np.fmax(DEVIATIONS * np.fmax(spread(earlier), by_chance), smallest)
    # A flow that stops is no mass movement.
    is_onset = (np.abs(gap) > limit) & (rates * np.sign(gap) > smallest)
    # Two years, since periods that begin at mid-year halve the first one's change.
    is_onset &= ~((rates - earlier[..., -2]) * np.sign(gap) < 0.75 * limit)
    has_past = np.isfinite(earlier).sum(axis=-1) >= 2
    return Expectation(level, np.zeros_like(level), limit, has_past & is_onset)


def _add_returns(rates: Floats, population: Floats, excess: Floats) -> Bools:
    """Mark, in place, large flows against an earlier movement, until they have undone it."""
    is_return = np.zeros(len(rates), bool)
    displaced, usual, last = 0.0, 0.0, 0
    for year, (rate, people) in enumerate(zip(rates.tolist(), population.tolist(), strict=True)):
        if year > last + _YEARS_OF_RETURN:
            displaced = 0
        back = -np.sign(displaced)
        if min(back * rate, back * (rate - usual)) > SMALLEST_FLIGHT / 2:
            is_return[year] = abs(rate - usual) * people < 2 * abs(displaced)
        if is_return[year]:
            excess[year] = rate - usual
            displaced = -back * max(abs(displaced) - abs(excess[year]) * people, 0)
        elif np.isfinite(excess[year]):
            displaced, usual, last = displaced + excess[year] * people, rate - excess[year], year
    return is_return
