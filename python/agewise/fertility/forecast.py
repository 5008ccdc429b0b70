"""Our forecast of fertility: the TFR with its bounds, rates by age, and the sex ratio at birth.

Histories are [place, period, ...] in years or five-year periods, with the origin last and NaN where
a period is missing. `last_year` is the last calendar year that they cover. No parameter has seen a
later one, so a history that is cut at a past origin gives a true backtest.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from agewise.demography import pooled_fertility, pooled_trend
from agewise.demography.arrays import USUAL_BOYS_PER_GIRL, Floats
from agewise.demography.pooled_fertility import YEARS, Model
from agewise.fertility.starting_level import Levels, starting_levels
from agewise.fertility.timing import forecast_shares, mean_age, recent_weights

_BOUND_SCORES = ndtri(pooled_trend.PROBABILITIES)
_REAL_EXCESS_SD = 0.07
"""How far large countries' changes of log TFR in five years lie from the pooled change."""
_HIGHEST_NATURAL_SEX_RATIO, _SEX_SELECTION_HALF_LIFE = 1.07, 15.0
_SEX_RATIO_BIRTHS, _SEX_RATIO_YEARS = 10_000.0, 10


class FertilityForecast(NamedTuple):
    tfr: Floats  # place, horizon
    bounds: Floats  # place, horizon, bound: lower 95, lower 80, upper 80, upper 95
    rates: Floats  # place, horizon, age: births per woman and year
    mean_age: Floats  # place, horizon


def forecast_fertility(
    rates: Floats,
    last_year: int,
    ahead: Floats,
    *,
    period_years: int = 1,
    age_width: int = 1,
    births: Floats | None = None,
    model: Model | None = None,
) -> FertilityForecast:
    """Forecast rates [place, period, age from 0], `ahead` years from the last period's middle.

    `births` [place, period] say how much of a small place's rates is chance. Without a `model`, one
    is fitted to these places if they are enough, and is else the stored one.
    """
    ahead = np.asarray(ahead, float)
    levels = starting_levels(age_width * rates.sum(axis=-1), period_years, births)
    model = model or pooled_fertility.model_for(levels.steps, last_year, period_years)
    tfr, bounds = forecast_tfr(levels, model, ahead)
    shares = forecast_shares(
        rates, tfr, last_year, ahead, period_years=period_years, age_width=age_width, births=births
    )
    future = shares * tfr[..., None] / age_width
    return FertilityForecast(tfr, bounds, future, mean_age(future, age_width))


def carry_on(rates: Floats, years: int) -> FertilityForecast:
    """The `years` that follow a source's projection, given as rates [place, year, single age]."""
    # Projected changes are smoother than real ones, so they must not calibrate a pool.
    newest = pooled_fertility.stored_model(9999, 1)
    return forecast_fertility(rates, 9999, np.arange(1.0, years + 1), model=newest)


def forecast_tfr(
    levels: Levels, model: Model, ahead: Floats, revisions: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """The median TFR [place, horizon], and its bounds on a further axis.

    `revisions` [place, bound] are the errors of a starting level that is still provisional.
    """
    design, pool = model
    start = pooled_trend.state(levels.steps, pool, design)
    real = _REAL_EXCESS_SD**2
    start = start._replace(excess=start.excess * real / (real + 2 * levels.level_variance))
    median = pooled_trend.central(start, pool, design, ahead / YEARS)
    errors = pooled_fertility.errors(start, model, ahead / YEARS)

    chance = (levels.level_variance + levels.sampling_variance)[:, None] * _BOUND_SCORES**2
    # A shock may prove to last, so the bounds on its side reach that far.
    shock = np.maximum(levels.shock[:, None] * np.sign(_BOUND_SCORES), 0)
    at_the_start = chance + shock**2 + revisions**2
    errors = np.sign(_BOUND_SCORES) * np.sqrt(errors**2 + at_the_start[:, None])
    return np.exp(median), np.exp(median[..., None] + errors)


def forecast_sex_ratio(sex_ratio: Floats, births: Floats, ahead: Floats) -> Floats:
    """Boys per girl [place, horizon], from their history by year.

    Few births are filled up with the usual ratio. What lies above the natural range comes from sex
    selection, and fades.
    """
    counted = np.where(np.isfinite(sex_ratio), births, 0)
    weights = recent_weights(counted, 10 * _SEX_RATIO_BIRTHS, _SEX_RATIO_YEARS)
    boys = np.vecdot(weights, np.nan_to_num(sex_ratio / (1 + sex_ratio)))
    boys += _SEX_RATIO_BIRTHS * USUAL_BOYS_PER_GIRL / (1 + USUAL_BOYS_PER_GIRL)
    start = (boys / (weights.sum(axis=1) + _SEX_RATIO_BIRTHS - boys))[:, None]
    selection = np.maximum(start - _HIGHEST_NATURAL_SEX_RATIO, 0)
    return np.asarray(start - selection * (1 - 0.5 ** (ahead / _SEX_SELECTION_HALF_LIFE)))
