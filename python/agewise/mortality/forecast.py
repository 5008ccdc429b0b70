"""Forecast death rates and life expectancy from a fitted model (equation 5A)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from agewise.demography.arrays import Floats, Ints, ratio
from agewise.demography.life_table import life_table
from agewise.mortality.time_series import (
    Autoregression,
    RandomWalk,
    fit_autoregression,
    fit_random_walk,
)

# Beyond this a rate is nil or certain death either way; the bound only prevents overflow.
_LARGEST_LOG_CHANGE = 30.0
# The open group lives 1 / mx years, which a noisy trend would otherwise raise without limit.
_LOWEST_OPEN_RATE = 1 / 30


@dataclass(frozen=True)
class IndexModels:
    """The time-series models of indices shaped (place, sex, factor, year)."""

    common: RandomWalk
    specific: Autoregression
    observations: int

    @classmethod
    def fit(cls, indices: Floats, steps: Ints, max_order: int) -> "IndexModels":
        return cls(
            fit_random_walk(indices[:, :, :1], steps),
            fit_autoregression(indices[:, :, 1:], steps, max_order),
            len(steps),
        )

    def forecast(self, horizons: Floats) -> tuple[Floats, Floats]:
        """Each index's change since the jump-off and its variance, by horizon."""
        parts = zip(self.common.forecast(horizons), self.specific.forecast(horizons), strict=True)
        change, variance = (np.concatenate(part, axis=2) for part in parts)
        return change, variance

    def critical_value(self, level: float) -> float:
        """Student's t, since a variance from five or twenty observations is itself uncertain."""
        return float(stdtrit(self.observations - 2, (1 + level / 100) / 2))


def forecast_rates(jump_off: Floats, loadings: Floats, changes: Floats) -> Floats:
    """Rates as (place, horizon, sex, age), moved from the observed (place, sex, age)."""
    log_change = (changes.mT @ loadings).swapaxes(1, 2)
    change = np.exp(np.minimum(log_change, _LARGEST_LOG_CHANGE))
    rates = jump_off[:, None] * change
    # As in the life table, an open group without deaths takes the highest rate of any age.
    oldest = np.where(jump_off[..., -1] > 0, jump_off[..., -1], jump_off.max(-1))[:, None]
    rates[..., -1] = np.maximum(oldest * change[..., -1], np.minimum(oldest, _LOWEST_OPEN_RATE))
    return rates


def forecast_life_expectancy(
    jump_off: Floats,
    loadings: Floats,
    models: IndexModels,
    horizons: Floats,
    ages: Ints,
    levels: tuple[int, ...] = (80, 95),
    sex: ArrayLike | None = None,
) -> dict[str, Floats]:
    """`e0` and its bounds, such as `e0_lower_95`, each as (place, horizon, sex).

    A bound is the e0 of the likeliest indices that move it that far: a first-order reliability
    method. It is exact for one factor, and costs one life table where simulation needs thousands.
    """
    changes, variances = models.forecast(horizons)
    table = life_table(forecast_rates(jump_off, loadings, changes), ages, sex=sex)
    # Keyfitz: raising a rate by 1% costs 1% of the years that those who die there had left.
    years_left = table.ex.copy()
    years_left[..., :-1] = (table.ex[..., :-1] + table.ex[..., 1:]) / 2
    gradient = -loadings @ (table.dx * years_left).transpose(0, 2, 3, 1)
    deviation = np.sqrt((gradient**2 * variances).sum(2, keepdims=True))
    direction = ratio(gradient * variances, deviation)

    result = {"e0": table.e0}
    reached = [table.e0]
    for level in sorted(levels):
        for sign in (-1, 1):
            moved = changes + sign * models.critical_value(level) * direction
            reached.append(life_table(forecast_rates(jump_off, loadings, moved), ages, sex=sex).e0)
        # Loadings of both signs can bend e0 back, so either direction may give either bound.
        result[f"e0_lower_{level}"] = np.min(reached, axis=0)
        result[f"e0_upper_{level}"] = np.max(reached, axis=0)
    return result
