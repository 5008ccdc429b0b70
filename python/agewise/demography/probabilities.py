"""Recover death rates from a life table's probabilities of dying."""

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography.arrays import Floats
from agewise.demography.life_table import life_table
from agewise.demography.old_age_mortality import fit_kannisto, open_group_rate

_AGES_FITTED = 15
_CERTAIN = 1 - 1e-9


def rates_from_probabilities(qx: Floats, sex: ArrayLike | None = None) -> Floats:
    """Single-age death rates (..., sex, age).

    Everybody dies in an open group, so a probability of 1 there says nothing of its rate, which
    then follows Kannisto's curve through the ages before. A lower one is taken to hold each year.
    """
    rates = qx / (1 - qx / 2)
    for _ in range(3):
        a0 = life_table(rates[..., :3], sex=sex).ax[..., 0]
        rates[..., 0] = qx[..., 0] / (1 - (1 - a0) * qx[..., 0])
    open_age = qx.shape[-1] - 1
    ages = np.arange(max(open_age - _AGES_FITTED, 0), open_age)
    weights = np.full(rates[..., ages].shape, 1e4)
    curve = fit_kannisto(np.minimum(rates[..., ages], 0.99) * weights, weights, ages + 0.5 - 80)
    rates[..., -1] = np.where(
        qx[..., -1] < _CERTAIN, rates[..., -1], open_group_rate(curve, open_age)
    )
    return rates
