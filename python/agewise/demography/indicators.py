"""Indicators of ageing on arrays: the twins of the SQL macros, for results too large to store.

Populations here are (..., age), already summed over sex, in groups `years` wide. People are taken
to be spread evenly within a group, the open one included. Ratios and shares are per 100; a ratio
with nobody in its denominator is NaN, which a table stores as null.
"""

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography.arrays import Floats, ratio

WORKING_AGE = 15
OLD_AGE = 65


def prospective_threshold(
    ex: Floats, ages: ArrayLike | None = None, remaining_years: float = 15
) -> Floats:
    """The last age at which life expectancy falls through `remaining_years`, interpolated.

    It is 0 if no age has that many years left, and the open age if that group still has.
    """
    starts = np.arange(ex.shape[-1]) if ages is None else np.asarray(ages)
    has_enough = ex >= remaining_years
    last = ex.shape[-1] - 1 - np.argmax(has_enough[..., ::-1], axis=-1)
    following = np.minimum(last + 1, ex.shape[-1] - 1)
    before, after = _pick(ex, last), _pick(ex, following)
    fraction = ratio(before - remaining_years, before - after)
    threshold = starts[last] + fraction * (starts[following] - starts[last])
    return np.where(has_enough.any(axis=-1), threshold, 0.0)


def population_from(population: Floats, age: ArrayLike, years: int = 1) -> Floats:
    """The people at or above an age, which may be fractional and differ along the leading axes."""
    group_ends = np.arange(1, population.shape[-1] + 1)
    weights = np.clip(group_ends - np.asarray(age, float)[..., None] / years, 0, 1)
    return np.vecdot(population, weights)


def dependency_ratio(population: Floats, threshold: ArrayLike = OLD_AGE, years: int = 1) -> Floats:
    """Those at or above the threshold per 100 aged from 15 up to it.

    This is OADR by default, and POADR at the prospective threshold.
    """
    old = population_from(population, threshold, years)
    working = population_from(population, WORKING_AGE, years) - old
    return 100 * ratio(old, np.maximum(working, 0), empty=np.nan)


def support_ratio(population: Floats, years: int = 1) -> Floats:
    """The potential support ratio: people aged 15-64 for each person aged 65 or over."""
    old = population_from(population, OLD_AGE, years)
    return ratio(population_from(population, WORKING_AGE, years) - old, old, empty=np.nan)


def share_from(population: Floats, age: ArrayLike = OLD_AGE, years: int = 1) -> Floats:
    """The percentage at or above an age."""
    return 100 * ratio(population_from(population, age, years), population.sum(axis=-1), np.nan)


def mean_age(population: Floats, years: int = 1) -> Floats:
    """The mean age, with everybody at the middle of their group."""
    midpoints = years * (np.arange(population.shape[-1]) + 0.5)
    return ratio(population @ midpoints, population.sum(axis=-1), empty=np.nan)


def median_age(population: Floats, years: int = 1) -> Floats:
    """The age that halves the population."""
    up_to = np.cumsum(population, axis=-1)
    half = up_to[..., -1] / 2
    group = np.argmax(up_to >= half[..., None], axis=-1)
    excess = ratio(_pick(up_to, group) - half, _pick(population, group), empty=np.nan)
    return years * (group + 1 - excess)


def _pick(values: Floats, index: ArrayLike) -> Floats:
    return np.take_along_axis(values, np.asarray(index)[..., None], axis=-1)[..., 0]
