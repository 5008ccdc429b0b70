"""Reduce a history of life expectancy to five-year steps, cleared of bad years and of chance.

Histories are [place, period or year, sex], with the origin last, and NaN where left out.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from agewise.demography.arrays import FEMALE, MALE, Bools, Floats, Ints, ratio

YEARS = 5
_LINE_YEARS, _FEWEST_CALM_YEARS, _NOISE_YEARS = 10, 4, 30
_ORDINARY_GAIN = 0.2
_RECENT_STEPS = 4
_REAL_DEPARTURE = 0.2
"""How far a year's e0 typically lies from its line for reasons other than chance."""


class Trends(NamedTuple):
    """A last axis of two holds the mean e0 of the sexes, and women's less men's."""

    steps: Floats  # place, period, 2
    passing: Floats  # place, 2: how far the last year lies from its trend
    noise: Floats  # place, 2: the standard deviation of such departures, without shocks
    ends_in_crisis: Bools  # place: whether the last year is a known crisis, and below its trend
    periods_since_calm: Ints  # place: of the source's periods, since the last that was no shock


def trends(e0: Floats, period_years: int, is_crisis: Bools | None = None) -> Trends:
    """No step uses a later year than its own.

    `is_crisis` [place, year] marks known wars, famines and epidemics in annual data. They are left
    out of each step's trend wherever enough other years remain.
    """
    series = np.stack([e0.mean(axis=-1), e0[..., FEMALE] - e0[..., MALE]], axis=-1)
    level, nothing = series[..., 0], np.zeros((len(e0), 2))
    if period_years == YEARS:
        since_calm = _since_calm(level, level, nothing[:, :1])
        return Trends(series, nothing, nothing, np.zeros(len(e0), bool), since_calm)

    is_crisis = np.zeros(level.shape, bool) if is_crisis is None else is_crisis
    calm_series = np.where(is_crisis[..., None], np.nan, series)
    every_year, calm_years = _years_up_to_each_step(series), _years_up_to_each_step(calm_series)
    has_enough = np.isfinite(calm_years[..., -_LINE_YEARS:]).sum(axis=-1) >= _FEWEST_CALM_YEARS
    years = np.where(has_enough[..., None], calm_years, every_year)
    noise, line = _noise(years), _end_of_line(years[..., -_LINE_YEARS:])
    departure = np.nan_to_num(years[..., -1] - line)
    steps = (line + _share_believed(departure[:, :1], noise) * departure).swapaxes(1, 2)
    passing = series[:, -1] - steps[:, -1]
    since_calm = _since_calm(calm_series[..., 0], steps[..., 0], noise[:, :1, -1])
    return Trends(
        steps, passing, noise[..., -1], is_crisis[:, -1] & (passing[:, 0] < 0), since_calm
    )


def _years_up_to_each_step(series: Floats) -> Floats:
    """From [place, year, 2] to windows [place, 2, step, year]. The last ends with the series."""
    padded = np.pad(
        series.swapaxes(1, 2), [(0, 0), (0, 0), (_NOISE_YEARS, 0)], constant_values=np.nan
    )
    return sliding_window_view(padded, _NOISE_YEARS + 1, axis=-1)[:, :, ::-YEARS][:, :, ::-1]


def _noise(years: Floats) -> Floats:
    """The standard deviation of chance, from second differences.

    Each bad year spoils three of those, so repeated crises can spoil most. The lower quartile still
    gives the size of chance then, and differences far beyond it are set aside.
    """
    bends = np.abs(np.diff(years, 2))
    lower_half = np.where(bends <= _median(bends)[..., None], bends, np.nan)
    # For white noise this limit is 3.8 standard deviations of a second difference.
    ordinary = np.where(bends <= 12 * _median(lower_half)[..., None], bends, np.nan)
    # The median absolute second difference of white noise is 1.65 times its standard deviation.
    return np.nan_to_num(_median(ordinary)) / 1.65


def _share_believed(departure: Floats, noise: Floats) -> Floats:
    """The share of the last year's departure from its line that counts towards the level.

    A bad year is a shock, and none of it counts. No shock lengthens lives, so of a good year all
    counts that chance cannot explain: after repeated crises it is the line that is too low.
    """
    usual = _REAL_DEPARTURE**2 / (_REAL_DEPARTURE**2 + noise**2)
    beyond_chance = ratio(np.maximum(departure - 2 * noise[:, :1], 0), departure)
    is_bad_year = departure < -2 * np.hypot(_REAL_DEPARTURE, noise[:, :1])
    return np.where(is_bad_year, 0, np.maximum(usual, beyond_chance))


def _since_calm(e0: Floats, steps: Floats, noise: Floats) -> Ints:
    """How many periods ago `e0` [place, period] was last about as high as the best recent step."""
    best = np.fmax.reduce(steps[:, -_RECENT_STEPS:], axis=1, keepdims=True)
    # A trend may have been drawn on through a crisis, to a level that no calm year has reached.
    best = np.fmin(best, np.fmax.reduce(e0, axis=1, keepdims=True))
    is_calm = e0 >= best - 2 * np.hypot(_REAL_DEPARTURE, noise)
    return np.argmax(is_calm[:, ::-1], axis=1)


def _end_of_line(values: Floats) -> Floats:
    """Siegel's repeated-median line at the last of the years, which a few bad ones cannot move.

    Through any last years that are left out, it goes on at no more than an ordinary pace.
    """
    years = np.arange(values.shape[-1]) - (values.shape[-1] - 1.0)
    apart = years[:, None] - years
    slopes = (values[..., None] - values[..., None, :]) / np.where(apart == 0, np.nan, apart)
    slope = np.nan_to_num(_median(_median(slopes)))
    left_out = np.argmax(np.isfinite(values[..., ::-1]), axis=-1)
    too_fast = slope - np.clip(slope, -_ORDINARY_GAIN, _ORDINARY_GAIN)
    return _median(values - slope[..., None] * years) - too_fast * left_out


def _median(values: Floats) -> Floats:
    """Of what is known along the last axis."""
    ordered = np.sort(values, axis=-1)
    count = np.isfinite(ordered).sum(axis=-1, keepdims=True)
    middle = np.concatenate([np.maximum(count - 1, 0) // 2, count // 2], axis=-1)
    return np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)
