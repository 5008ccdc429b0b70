"""The level of fertility that a forecast starts from: the TFR without chance and passing shocks.

A Kalman filter follows log TFR as a level with a fading slope. A year's births are a Poisson count,
so a large place's level is its last year, and a small place's is drawn from several. No year's
level uses a later year, so a history may be cut anywhere for a backtest.
"""

from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Floats
from agewise.demography.pooled_fertility import YEARS

# Yearly changes of log TFR in large countries before 2000: an AR(1) slope, plus white noise.
_SLOPE_KEPT, _SLOPE_SD, _STEP_SD = 0.75, 0.025, 0.02
_TRANSITION = np.array([[1, _SLOPE_KEPT], [0, _SLOPE_KEPT]])
_PROCESS_VARIANCE = _SLOPE_SD**2 * (1 - _SLOPE_KEPT**2) + np.diag([_STEP_SD**2, 0])

SHOCK_DEVIATIONS, LONGEST_SHOCK_YEARS = 5.0, 3
"""A leap of so many standard deviations is a shock, until it deepens or has lasted longer.

That is about 14% in a large place. Smaller leaps, such as the fall across Europe in 2022, last.
"""
_DEEPENING = 0.05
_FEW_BIRTHS, _AMPLE_WOMEN = 20.0, 1e9


class Levels(NamedTuple):
    """Logarithms of TFR."""

    steps: Floats
    """[place, step]: the level every five years, with the origin last."""
    level_variance: Floats
    """[place]: how uncertain chance leaves the level at the origin."""
    sampling_variance: Floats
    """[place]: what chance adds to the TFR of any one period."""
    shock: Floats
    """[place]: how far the last year lies from the level, if it is a shock. Else 0."""


def starting_levels(tfr: Floats, period_years: int = 1, births: Floats | None = None) -> Levels:
    """Filter TFRs [place, period], which are NaN where missing.

    `births` are those of each whole period. Without them, rates are taken to be free of chance.
    """
    women = _women(tfr, births)
    places, periods = tfr.shape
    state = np.tile([np.log(2.0), 0.0], (places, 1))
    variance = np.tile(np.diag([1.0, _SLOPE_SD**2]), (places, 1, 1))
    levels = np.empty(tfr.shape)
    shock, first_leap, shock_years = np.zeros((3, places))
    for period in range(periods):
        for _ in range(period_years):
            state = state @ _TRANSITION.T
            variance = _TRANSITION @ variance @ _TRANSITION.T + _PROCESS_VARIANCE
        expected = women[:, period] * np.exp(state[:, 0])
        surprise = _log_ratio(women[:, period] * tfr[:, period], expected)
        is_known = np.isfinite(surprise)
        surprise = np.nan_to_num(surprise)

        # A mean over five years hides whether a change came at once.
        if period_years == 1:
            limit = SHOCK_DEVIATIONS * np.sqrt(variance[:, 0, 0] + 1 / expected)
            begins = (shock_years == 0) & (np.abs(surprise) > limit)
            first_leap = np.where(begins, surprise, first_leap)
            depth, first_depth = surprise * np.sign(first_leap), np.abs(first_leap)
            is_away = begins | ((shock_years > 0) & (depth > first_depth / 3))
            has_lasted = (shock_years >= LONGEST_SHOCK_YEARS) | (depth > first_depth + _DEEPENING)
            # A leap that lasts moves the level, and says little of the slope.
            variance[:, 0, 0] += np.where(is_away & has_lasted, surprise**2, 0)
            shock = np.where(is_away & ~has_lasted, surprise, 0)
            shock_years = np.where(shock != 0, shock_years + 1, 0)

        gain = variance[:, 0] / (variance[:, 0, 0] + 1 / expected)[:, None]
        gain *= (is_known & (shock == 0))[:, None]
        state = state + gain * surprise[:, None]
        variance = variance - gain[:, :, None] * variance[:, None, 0]
        levels[:, period] = np.where(is_known, state[:, 0], np.nan)

    sampling = 1 / (women[:, -1] * np.exp(state[:, 0]))
    steps = levels[:, :: -(YEARS // period_years)][:, ::-1]
    return Levels(steps, variance[:, 0, 0], sampling, shock)


def _women(tfr: Floats, births: Floats | None) -> Floats:
    """Births per unit of TFR: about the women of one age. A period without any has the last's."""
    if births is None:
        return np.full(tfr.shape, _AMPLE_WOMEN)
    is_known = (births > 0) & (tfr > 0)
    women = np.divide(births, tfr, out=np.full(tfr.shape, _AMPLE_WOMEN), where=is_known)
    latest = np.maximum.accumulate(np.where(is_known, np.arange(tfr.shape[1]), 0), axis=1)
    return np.take_along_axis(women, np.maximum(latest, is_known.argmax(axis=1)[:, None]), axis=1)


def _log_ratio(births: Floats, expected: Floats) -> Floats:
    """log(births / expected), but nearly linear in a handful of births, which may be none."""
    # A TFR of exactly 0 among many women would still pull the level to nothing.
    few = np.maximum(_FEW_BIRTHS, 1e-6 * expected)
    return np.log((births + few) / (expected + few)) * (1 + few / expected)
