"""The central path of fertility and mortality, and the spread about it."""

from typing import NamedTuple

import numpy as np

from agewise.demography import pooled_fertility, pooled_life_expectancy
from agewise.demography.arrays import Floats, Ints, ratio
from agewise.demography.life_table import abridged_ages, life_table, shift_to_life_expectancy
from agewise.demography.pooled_trend import can_pool
from agewise.demography.stored_pools import stored_pool
from agewise.forecast.age_index import YEARS
from agewise.forecast.history import VitalRates

TREND_PERIODS = 6
MAX_IMPROVEMENT = 0.03 * YEARS


class Bounds(NamedTuple):
    """The lower 95, lower 80, upper 80 and upper 95 bounds, on the last axis. NaN if not given."""

    tfr: Floats  # place, step, bound
    e0: Floats  # place, step, sex, bound


class Outlook(NamedTuple):
    central: VitalRates
    bounds: Bounds
    """What past changes suggest about the central path."""


def ages_of(mx: Floats) -> Ints:
    """The lower bounds of the age groups of abridged death rates."""
    return abridged_ages(YEARS * (mx.shape[-1] - 2))


def vital_outlook(
    past: VitalRates, origin_year: int, steps: int, projected: VitalRates | None = None
) -> Outlook:
    """The source's projection as far as it goes, and from there the changes of the pooled one."""
    mx, e0_errors = _mortality(past.mx, origin_year, steps)
    fertility, tfr_ratios = _fertility(past.fertility, origin_year, steps)
    sex_ratio = np.repeat(past.sex_ratio_at_birth[:, -1:], steps, axis=1)
    central = VitalRates(mx, fertility, sex_ratio)
    if projected is not None:
        central = VitalRates(*map(_carried_on, projected, central))
    tfr, e0 = YEARS * central.fertility.sum(axis=-1), life_table(central.mx, ages_of(mx)).e0
    return Outlook(central, Bounds(tfr[..., None] * tfr_ratios, e0[..., None] + e0_errors))


def _mortality(mx: Floats, origin_year: int, steps: int) -> tuple[Floats, Floats]:
    ages = ages_of(mx)
    history = pooled_life_expectancy.trends(life_table(mx, ages).e0, YEARS)
    if can_pool(history.steps[..., 0]):
        pools = pooled_life_expectancy.fit_pools(history, origin_year - 1)
    else:
        pools = pooled_life_expectancy.stored_pools(origin_year - 1)
    found = pooled_life_expectancy.outlook(history, pools, YEARS * np.arange(1.0, steps + 1))

    # In a small place a period without deaths at some age is chance, not a trend or a level.
    recent = mx[:, -TREND_PERIODS - 1 :]
    last = np.where(recent[:, -1] > 0, recent[:, -1], _mean(recent))
    falls = -np.diff(np.log(np.where(recent > 0, recent, np.nan)), axis=1)
    own = np.clip(_mean(falls.mean(axis=2, keepdims=True)), 0, MAX_IMPROVEMENT)
    pace = own + MAX_IMPROVEMENT / 2 * pooled_life_expectancy.ultimate_pace(ages)
    rates = shift_to_life_expectancy(last[:, None], found.e0, ages, pattern=pace[:, None])
    return rates, found.bounds - found.e0[..., None]


def _fertility(rates: Floats, origin_year: int, steps: int) -> tuple[Floats, Floats]:
    tfr = YEARS * rates.sum(axis=-1)
    pool = (
        pooled_fertility.fit_pool(tfr) if can_pool(tfr) else stored_pool("log_tfr", origin_year - 1)
    )
    median, bounds = pooled_fertility.outlook(tfr, pool, steps)
    return rates[:, -1:] * ratio(median, tfr[:, -1:])[..., None], bounds / median[..., None]


def _carried_on(given: Floats, own: Floats) -> Floats:
    path = np.where(np.isnan(given), own, given)
    for step in range(1, path.shape[1]):
        carried = path[:, step - 1] * ratio(own[:, step], own[:, step - 1], empty=1.0)
        path[:, step] = np.where(np.isnan(given[:, step]), carried, given[:, step])
    return path


def correlation_between_places(series: Floats) -> float:
    """The mean correlation of past changes between two places, if positive."""
    changes = np.diff(series, axis=1)
    surprises = changes - _mean(changes)[:, None]
    scores = np.nan_to_num(ratio(surprises, np.sqrt(_mean(surprises**2))[:, None]))
    present = (scores != 0).sum(axis=0)
    products = (scores.sum(axis=0) ** 2 - (scores**2).sum(axis=0)).sum()
    return float(np.clip(ratio(products, (present * (present - 1)).sum()), 0, 1))


def _mean(values: Floats) -> Floats:
    """The mean over periods of what is known, or 0 if nothing is."""
    return ratio(np.nansum(values, axis=1), np.isfinite(values).sum(axis=1))
