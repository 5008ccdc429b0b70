"""Life expectancy along the diagonals of a table of period death rates."""

import numpy as np

from agewise.demography.arrays import Floats, Ints, ratio
from agewise.demography.life_table import life_table
from agewise.demography.pooled_trend import hats
from agewise.mortality.age_pattern import at_life_expectancy

AGES = (0, 60, 65, 70, 80)
_YEARS_BETWEEN_SOLVED = 5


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


def rates_at_bound(mx: Floats, e0: Floats, bound: Floats) -> Floats:
    """Rates (place, year, sex, age) along a bound of their life expectancy `e0`.

    Their ratio to the central rates changes smoothly, so it is solved in the first years and then
    in every fifth, and interpolated. Observed years lie on their bound, and keep their rates.
    """
    is_moved = np.isfinite(bound) & (bound != e0)
    moved_years = np.flatnonzero(is_moved.any(axis=(0, 2)))
    if not len(moved_years):
        return mx
    years = np.arange(moved_years[0], mx.shape[1])
    solved = np.unique([*years[:3], *years[::_YEARS_BETWEEN_SOLVED], years[-1]])
    central, wanted = mx[:, solved], is_moved[:, solved]
    # The solver takes both sexes together, and only tables that are known.
    tables = wanted.any(axis=-1)
    targets = np.where(wanted, bound[:, solved], e0[:, solved])[tables]
    shift = np.zeros(central.shape)
    moved = at_life_expectancy(central[tables], targets)
    shift[tables] = np.log(ratio(moved, central[tables], empty=1.0))
    between = hats(years.astype(float), solved.astype(float))
    shifts = (between @ shift.reshape(*shift.shape[:2], -1)).reshape(mx[:, years].shape)
    rates = mx.copy()
    rates[:, years] *= np.exp(shifts * is_moved[:, years, :, None])
    return rates
