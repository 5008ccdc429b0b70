"""Recover death rates from the survival ratios that projections use."""

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography.arrays import Floats, ratio
from agewise.demography.life_table import life_table


def rates_from_survival_ratios(survival: Floats, sex: ArrayLike | None = None) -> Floats:
    """Single-age death rates (..., sex, age) from survival by age reached.

    The ratios chain into person-years, and survivors to an exact age lie between two of those.
    """
    survival = np.clip(survival, 1e-9, 1)
    person_years = np.cumprod(survival[..., :-1], axis=-1)
    last, ratio_open = person_years[..., -1], np.minimum(survival[..., -1], 0.999)
    survivors = np.ones_like(survival)
    survivors[..., 1:-1] = np.sqrt(person_years[..., :-1] * person_years[..., 1:])
    survivors[..., -1] = last * np.sqrt(survival[..., -2])

    # Most infant deaths come early, so exact age 1 follows from a0 instead.
    infant_rate = 1 - survival[..., :1]
    for _ in range(4):
        a0 = life_table(np.repeat(infant_rate, 3, axis=-1), sex=sex).ax[..., :1]
        infant_rate = (1 - survival[..., :1]) / (1 - a0) / survival[..., :1]
    at_one = 1 - infant_rate[..., 0] * survival[..., 0]
    survivors[..., 1] = np.clip(at_one, person_years[..., 1], person_years[..., 0])

    rates = np.empty_like(survival)
    rates[..., :-1] = ratio(-np.diff(survivors, axis=-1), person_years)
    rates[..., -1] = ratio(survivors[..., -1], last * ratio_open / (1 - ratio_open))
    return rates
