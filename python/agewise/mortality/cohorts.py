"""Life expectancy along the diagonals of a table of period death rates."""

import numpy as np

from agewise.demography.arrays import Floats, Ints
from agewise.demography.life_table import life_table

AGES = (0, 60, 65, 70, 80)


def cohort_life_expectancy(mx: Floats, births: Ints, ages: Ints) -> Floats:
    """Years left (place, cohort, sex, age) from rates (place, year, sex, single age).

    `births` are positions on the axis of years, and may lie before it. A cohort spends each age
    half in one calendar year and half in the next. The result is NaN if a rate that it needs is.
    """
    age = np.arange(mx.shape[-1])
    means = (mx[:, :-1] + mx[:, 1:]) / 2
    padded = np.pad(means, [(0, 0), (1, 1), (0, 0), (0, 0)], constant_values=np.nan)
    year = np.clip(births[:, None] + age + 1, 0, padded.shape[1] - 1)
    rates = padded[:, year[:, None], np.arange(2)[:, None], age]
    is_unknown = np.logical_or.accumulate(np.isnan(rates)[..., ::-1], axis=-1)[..., ::-1]
    # Those who reach an age are not affected by the rates below it.
    ex = life_table(np.where(np.isnan(rates), 0, rates)).ex
    return np.where(is_unknown[..., ages], np.nan, ex[..., ages])
