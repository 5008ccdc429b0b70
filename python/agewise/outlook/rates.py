"""Future mortality and fertility: the source's, ours or a held level, joined without a jump.

Arrays are (place, year, ...), and NaN where unknown. A spread is the distance of the lower 95,
lower 80, upper 80 and upper 95 bounds from the central value: in years for e0, and in logarithms
for TFR.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from agewise.demography.arrays import Bools, Floats, Ints, ratio
from agewise.demography.life_table import life_table
from agewise.fertility.forecast import carry_on
from agewise.mortality.age_pattern import at_life_expectancy
from agewise.outlook.basis import OBSERVED, SOURCE, UNKNOWN, Labels, choose, combine, seams
from agewise.outlook.settings import Basis

FERTILITY_TREND_YEARS = 20
"""The source's last years, from which its fertility is carried on."""
_WIDTH_80_PER_95 = ndtri(0.9) / ndtri(0.975)


class Mortality(NamedTuple):
    mx: Floats  # place, year, sex, age
    e0: Floats  # place, year, sex
    e0_bounds: Floats  # place, year, sex, bound
    basis: Labels

    def select(self, places: Ints | Bools) -> "Mortality":
        return Mortality(
            self.mx[places], self.e0[places], self.e0_bounds[places], self.basis[places]
        )


class Fertility(NamedTuple):
    rates: Floats  # place, year, age
    sex_ratio_at_birth: Floats
    tfr: Floats
    tfr_bounds: Floats  # place, year, bound
    basis: Labels


class DeathRates(NamedTuple):
    """One offer of mortality."""

    mx: Floats
    spread: Floats


class BirthRates(NamedTuple):
    """One offer of fertility."""

    rates: Floats
    sex_ratio_at_birth: Floats
    spread: Floats


def future_mortality(
    basis: Basis, is_future: Bools, source: DeathRates, ours: DeathRates, held_mx: Floats
) -> Mortality:
    """After the source ends, e0 makes our forecast's gains from the source's last level."""
    labels = choose(basis, is_future, _known(source.mx), _known(ours.mx), _known(held_mx, 1))
    mx = ours.mx.copy()
    for places, first, stop in seams(labels):
        last = source.mx[places, first - 1 : first]
        e0 = life_table(ours.mx[places, first - 1 : stop]).e0
        # Where our forecast starts just as the source ends, it has no gain to give in that year.
        gains = e0[:, 1:] - np.where(np.isnan(e0[:, :1]), e0[:, 1:2], e0[:, :1])
        mx[places, first:stop] = at_life_expectancy(last, life_table(last).e0 + gains)
    mx = combine(labels, source.mx, mx, held_mx)
    e0 = np.stack([life_table(each).e0 for each in mx])
    return Mortality(mx, e0, e0[..., None] + _spread(labels, source.spread, ours.spread), labels)


def future_fertility(
    basis: Basis,
    is_future: Bools,
    source: BirthRates,
    ours: BirthRates,
    held_rates: Floats,
    held_sex_ratio: Floats,
) -> Fertility:
    """After the source ends, our model forecasts from the source's last years."""
    labels = choose(
        basis, is_future, _known(source.rates), _known(ours.rates), _known(held_rates, 1)
    )
    rates, sex_ratio = ours.rates.copy(), ours.sex_ratio_at_birth.copy()
    for places, first, stop in seams(labels):
        recent = source.rates[places, max(first - FERTILITY_TREND_YEARS, 0) : first]
        rates[places, first:stop] = carry_on(recent, stop - first).rates
        sex_ratio[places, first:stop] = source.sex_ratio_at_birth[places, first - 1, None]
    rates = combine(labels, source.rates, rates, held_rates)
    sex_ratio = combine(labels, source.sex_ratio_at_birth, sex_ratio, held_sex_ratio)
    tfr = rates.sum(axis=-1)
    bounds = tfr[..., None] * np.exp(_spread(labels, source.spread, ours.spread))
    return Fertility(rates, sex_ratio, tfr, bounds, labels)


def _spread(labels: Labels, source: Floats, ours: Floats) -> Floats:
    """The source's spread where it gives one, which afterwards widens as ours does; else ours."""
    given = source.copy()
    for inner, outer in ((1, 0), (2, 3)):
        at_80, at_95 = source[..., inner], source[..., outer]
        given[..., inner] = np.where(np.isnan(at_80), at_95 * _WIDTH_80_PER_95, at_80)
        given[..., outer] = np.where(np.isnan(at_95), at_80 / _WIDTH_80_PER_95, at_95)
    given[labels != SOURCE] = np.nan

    spread = np.where(np.isnan(given), ours, given)
    has_given = np.logical_or.accumulate(np.isfinite(given), axis=1)
    for year in range(1, labels.shape[1]):
        widening = ratio(ours[:, year], ours[:, year - 1], empty=1.0)
        carried = spread[:, year - 1] * np.nan_to_num(widening, nan=1.0)
        is_carried = np.isnan(given[:, year]) & (has_given[:, year] | np.isnan(ours[:, year]))
        spread[:, year] = np.where(is_carried, carried, spread[:, year])
    spread[labels == OBSERVED] = 0
    spread[labels == UNKNOWN] = np.nan
    return spread


def _known(values: Floats, axes: int = 2) -> Bools:
    """Whether all is known of each entry of the first `axes` axes."""
    return np.isfinite(values.sum(axis=tuple(range(axes, values.ndim))))
