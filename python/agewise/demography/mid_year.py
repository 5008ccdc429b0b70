"""Recover the populations of 1 January from mid-year ones that are their means.

Since WPP 2022 the UN's mid-year count at each age is the mean of two 1 Januaries. Averaging the
mid-years again would blur every uneven cohort and every sudden move, so the mean is undone instead.
That leaves one thing open at each age, a zigzag from year to year, which cohorts settle: the share
of a cohort that is still there a year later changes little from one year to the next.
"""

import numpy as np
from scipy.linalg import solveh_banded
from scipy.ndimage import uniform_filter1d

from agewise.demography.arrays import Floats

# The spread of a count that is rounded to whole persons. The part in proportion to the count only
# keeps the equations well conditioned.
_ROUNDING = 12**-0.5
_RELATIVE_ERROR = 1e-6
_LEAST_CHANGE = 1e-3
# Undoing the means adds up their rounding errors, to about this many persons at worst.
_NOISE = 5


def from_mid_year_means(mid_year: Floats) -> Floats:
    """1 January of each year and of the year after the last. Arrays are (place, year, sex, age)."""
    means = np.moveaxis(mid_year, (1, 3), (3, 0))
    counts = np.empty((*means.shape[:-1], means.shape[-1] + 1))
    for age, mean in enumerate(means):
        if age == 0:
            before, mean_before = np.ones_like(counts[0]), np.ones_like(mean)
        else:
            stayers = mean * (age == len(means) - 1)
            before = _a_year_earlier(counts[age - 1] + _with_last_again(stayers), mean)
            mean_before = _a_year_earlier(means[age - 1] + stayers, mean)
        counts[age] = _undo_mean(mean, before, (mean + 1) / mean_before)
    # The line through the first two years is carried back, and that through the last two on.
    longer = np.pad(means, [(0, 0)] * 3 + [(1, 1)], "reflect", reflect_type="odd")
    averaged = np.maximum(longer[..., :-1] + longer[..., 1:], 0) / 2
    detail = counts - averaged
    return np.moveaxis(averaged + detail**3 / (detail**2 + _NOISE**2), (3, 0), (1, 3))


def _with_last_again(values: Floats) -> Floats:
    return np.concatenate([values, values[..., -1:]], axis=-1)


def _a_year_earlier(younger: Floats, mean: Floats) -> Floats:
    """Each cohort's size a year before, plus one so that it can divide. The first is a guess."""
    guess = (younger[..., :1] + 1) * (mean[..., :1] + 1) / (mean[..., 1:2] + 1)
    return np.concatenate([guess, younger[..., :-1] + 1], axis=-1)


def _undo_mean(mean: Floats, before: Floats, mean_ratio: Floats) -> Floats:
    """Least squares: counts that average to `mean`, and whose ratio to `before` changes least.

    A year counts for less where that ratio jumps in the means too, or the cohort is small.
    """
    jumps = uniform_filter1d(np.abs(np.diff(mean_ratio)), 3, mode="nearest")
    change = 2 * _with_last_again(jumps) + mean_ratio * (_LEAST_CHANGE + 1 / (mean + 1))
    change[..., 0] += mean_ratio[..., 0]
    fit = 1 / (_ROUNDING + _RELATIVE_ERROR * mean) ** 2
    first, second = 1 / (before[..., :-1] * change), 1 / (before[..., 1:] * change)

    bands, right = np.zeros((2, *before.shape)), np.zeros_like(before)
    for side, slope in ((np.s_[..., :-1], first), (np.s_[..., 1:], second)):
        bands[0][side] += fit / 4 + slope**2
        right[side] += fit * (mean + 1) / 2
    bands[1][..., :-1] = fit / 4 - first * second
    counts = solveh_banded(bands.reshape(2, -1), right.ravel(), lower=True)
    return np.maximum(counts.reshape(before.shape) - 1, 0)
