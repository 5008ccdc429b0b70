"""Death rates for single years from those of five-year periods, and what is known of each year.

Rates are (place, time, sex, age).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize.elementwise import find_root

from agewise.demography import graduation
from agewise.demography.arrays import BOTH, USUAL_BOYS_PER_GIRL, Floats, Ints, ratio
from agewise.demography.life_table import abridged_ages, life_table

# A bad year in an ordinary period raises all rates in proportion. In a period that stands above
# its neighbours by more than about this share, it raises them at the ages where the period does.
_ORDINARY_EXCESS = 0.05
_BOUNDS = (-4.0, 9.0)
_YEARS = 5


@dataclass(frozen=True)
class Evidence:
    """What is known of each calendar year, from the periods' first to their last; else NaN."""

    e0: Floats
    """(place, year, sex)"""
    pooled_e0: Floats
    """(place, year): of both sexes together."""
    deaths: Floats
    """(place, year)"""
    exposure: Floats

    def is_known(self) -> bool:
        deaths = self.deaths + self.exposure[..., 0, 0]
        return any(np.isfinite(each).any() for each in (self.e0, self.pooled_e0, deaths))


def single_ages(rates: Floats) -> Floats:
    """From the ages 0, 1, 5, ... 100, unless they are single already."""
    ages = abridged_ages()
    return (
        graduation.split_death_rates(rates, np.diff(ages))
        if rates.shape[-1] == len(ages)
        else rates
    )


def interpolated(rates: Floats) -> Floats:
    """Smooth rates for single ages, and for single years from the start of the first period."""
    return single_ages(graduation.split_periods(rates, axis=1))


def pooled(rates: Floats, exposure: Floats) -> Floats:
    """The rates of both sexes together. Where nobody is counted, they weigh as if stationary."""
    if (is_empty := ~(exposure.sum(axis=-2, keepdims=True) > 0)).any():
        stationary = graduation.years_lived(rates) * [[1], [USUAL_BOYS_PER_GIRL]] + 1e-300
        exposure = np.where(is_empty, stationary, exposure)
    return ratio((rates * exposure).sum(axis=-2), exposure.sum(axis=-2))


def meeting_evidence(rates: Floats, is_mid_year: bool, evidence: Evidence) -> Floats:
    """Rates for calendar years that meet the evidence, and NaN for a year that has none.

    Each year is a trend, plus as much of its period's excess over that trend as it needs. The trend
    leaves out what a period has above the mean of its two neighbours, so that a famine's pattern by
    age falls on the years of famine. Each age is then scaled back to the period's rate.
    """
    usual = rates.copy()
    usual[:, 1:-1] = np.minimum(rates[:, 1:-1], np.sqrt(rates[:, :-2] * rates[:, 2:]))
    excess = np.maximum(single_ages(rates) - single_ages(usual), 0)
    trend = _by_year(interpolated(usual), is_mid_year)
    shock = trend + _by_year(np.repeat(excess, _YEARS, axis=1), is_mid_year) / _ORDINARY_EXCESS
    scale = scale_to_periods(_meet(trend, shock, evidence), rates, is_mid_year)
    return _meet(trend * scale, shock * scale, evidence)


def scale_to_periods(annual: Floats, rates: Floats, is_mid_year: bool) -> Floats:
    """Factors that bring the mean of a period's annual rates to its own; 1 if a year is unknown."""
    steps = (annual[:, :-1] + annual[:, 1:]) / 2 if is_mid_year else annual[:, :-1]
    means = steps.reshape(len(rates), -1, _YEARS, *steps.shape[2:]).mean(axis=2)
    factors = np.nan_to_num(ratio(single_ages(rates), means, 1), nan=1)
    return _by_year(np.repeat(factors, _YEARS, axis=1), is_mid_year)


def _by_year(steps: Floats, is_mid_year: bool) -> Floats:
    steps = np.concatenate([steps, steps[:, -1:]], axis=1)
    return graduation.to_calendar_years(steps, axis=1) if is_mid_year else steps


def _meet(trend: Floats, shock: Floats, evidence: Evidence) -> Floats:
    """Life expectancy by sex comes first, then that of both sexes, and then deaths."""
    sexes = np.broadcast_to(np.arange(2), evidence.e0.shape).ravel()
    exposure = evidence.exposure.reshape(-1, *trend.shape[2:])

    def pooled_e0(mx: Floats, rows: Ints) -> Floats:
        return life_table(pooled(mx, exposure[rows]), sex=BOTH).e0

    met = _solve(trend, shock, evidence.e0, lambda mx, rows: life_table(mx, sex=sexes[rows]).e0)
    for target, measure in (
        (evidence.pooled_e0, pooled_e0),
        (
            np.where(evidence.exposure.sum(axis=(2, 3)) > 0, evidence.deaths, np.nan),
            lambda mx, rows: (mx * exposure[rows]).sum(axis=(1, 2)),
        ),
    ):
        is_open = np.isnan(met[..., 0]).any(axis=2)
        if is_open.any():
            met[is_open] = _solve(trend, shock, np.where(is_open, target, np.nan), measure)[is_open]
    return met


def _solve(
    trend: Floats, shock: Floats, target: Floats, measure: Callable[[Floats, Ints], Floats]
) -> Floats:
    """A year worse than the trend gets more of the shock, and a better one a lower trend."""
    met = np.full(trend.shape, np.nan)
    cells = trend.shape[target.ndim :]
    trend, shock = (each.reshape(-1, *cells) for each in (trend, shock))

    def rates(size: Floats, rows: Ints) -> Floats:
        size = size.reshape(-1, *[1] * len(cells))
        worse = np.expm1(np.maximum(size, 0))
        return trend[rows] * np.exp(np.minimum(size, 0)) + shock[rows] * worse

    def miss(size: Floats, rows: Ints) -> Floats:
        rows = rows.astype(int)
        return np.log(measure(rates(size, rows), rows) / target.ravel()[rows])

    if len(rows := np.flatnonzero(target > 0)):
        root = find_root(miss, _BOUNDS, args=(rows,), tolerances={"fatol": 1e-7})
        found = rows[root.success]
        met.reshape(trend.shape)[found] = rates(root.x[root.success], found)
    return met
