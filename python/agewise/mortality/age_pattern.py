"""Death rates by age for a given life expectancy: the one method for all future mortality.

Rates follow the world's usual pattern at each level of e0, times the place's own departure from it
(Ševčíková, Li, Kantorová, Gerland and Raftery 2016). Past the best levels yet seen, all ages to 80
improve at one pace and older ones less (Li, Lee and Gerland 2013).

Rates are (..., sex, age). `ages` holds the lower bounds of their groups, and is single ages if not
given. `last_year` is for backtests: the usual pattern is then estimated on no later year.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import SEXES, Floats, Ints, ratio
from agewise.demography.graduation import split_death_rates
from agewise.demography.life_table import abridged_ages, life_table, shift_to_life_expectancy
from agewise.demography.pooled_life_expectancy import PooledForecast, ultimate_pace
from agewise.demography.stored_pools import LAST_YEAR, stored_set

# A place's own pattern hardly fades in twenty years, but an epidemic's mark cannot last a century.
_OWN_PATTERN_YEARS, _OWN_PATTERN_KEPT = 20, 0.98
_SMOOTHED_OVER_AGES = 1.5
# Deaths as expected are added to those counted, so that chance among a few does not become pattern.
_LASTING_PRIOR, _PASSING_PRIOR = 10.0, 20.0
_OLDEST, _RATE_AT_OLDEST = 130, 1.0
_YEARS_BEYOND_BEST = np.array([3.0, 6, 10, 15, 20, 30])
_CALM_YEARS = 5
CALM_WITHIN_YEARS = 20
"""How far before the last period `starting_spells` is meant to look."""
# Rates that come without a population are taken at their word.
_AMPLE_EXPOSURE = 1e6


class Spell(NamedTuple):
    """The death rates and person-years of some years together, as (place, sex, age)."""

    mx: Floats
    exposure: Floats


def at_life_expectancy(
    mx: Floats, e0: Floats, ages: Ints | None = None, last_year: int | None = None
) -> Floats:
    """Move rates along the usual pattern of decline until they give `e0` (..., sex)."""
    ages = np.arange(mx.shape[-1]) if ages is None else ages
    now = life_table(mx, ages).e0
    change = _log_standard(e0, ages, last_year) - _log_standard(now, ages, last_year)
    return _fine_tuned(mx * np.exp(change), e0, ages)


def starting_spells(
    mx: Floats, exposure: Floats, e0: Floats, period_years: int
) -> tuple[Spell, Spell]:
    """The last period, and the five years with the highest `e0`, which are taken to be calm.

    `mx` and `exposure` are (place, period, sex, age). `e0` is (place, period), NaN where left out.
    """
    mx, exposure = np.nan_to_num(mx), np.nan_to_num(exposure)
    # A rate of zero that comes without a population says nothing.
    exposure = np.where(
        exposure.any(axis=(2, 3), keepdims=True), exposure, _AMPLE_EXPOSURE * (mx > 0)
    )
    period = np.arange(e0.shape[1])
    behind = period[:, None] - period
    is_in_spell = (behind >= 0) & (behind < _CALM_YEARS // period_years)
    spells = (is_in_spell & np.isfinite(e0)[:, None]).astype(float)
    means = ratio(np.matvec(spells, np.nan_to_num(e0)), spells.sum(axis=-1))

    def spell(weights: Floats) -> Spell:
        # The trace gives an age that nobody has reached the rate of its life table.
        lived = weights[..., None, None] * (exposure + 1e-9)
        return Spell((mx * lived).sum(axis=1) / lived.sum(axis=1), lived.sum(axis=1))

    return spell(np.eye(len(period))[-1]), spell(spells[range(len(e0)), means.argmax(axis=1)])


def forecast_rates(
    last: Spell,
    calm: Spell,
    forecast: PooledForecast,
    years: Floats,
    ages: Ints | None = None,
    last_year: int | None = None,
) -> Floats:
    """Rates (place, horizon, sex, age) that give the forecast's e0, `years` after the last period.

    The place's own pattern is that of the calm spell. What the last period has beyond it, such as a
    war's dead, passes as the forecast's shock does.
    """
    ages = np.arange(last.mx.shape[-1]) if ages is None else ages

    def usual(e0: Floats, departure: Floats | float = 0.0) -> Floats:
        return _fine_tuned(np.exp(_log_standard(e0, ages, last_year) + departure), e0, ages)

    own = _smoothed_departure(calm, usual(life_table(calm.mx, ages).e0), ages)
    expected = last.exposure * usual(life_table(last.mx, ages).e0, own)
    passing = np.log(ratio(last.mx * last.exposure + _PASSING_PRIOR, expected + _PASSING_PRIOR))
    own_left = _OWN_PATTERN_KEPT ** np.maximum(years - _OWN_PATTERN_YEARS, 0)
    departure = own[:, None] * own_left[:, None, None]
    departure += passing[:, None] * forecast.shock_left[..., None, None]
    rates = np.exp(_log_standard(forecast.e0, ages, last_year) + departure)
    rates[:, years == 0] = last.mx[:, None]
    return _fine_tuned(rates, forecast.e0, ages)


def _fine_tuned(mx: Floats, e0: Floats, ages: Ints) -> Floats:
    """Close the small distance that is left between the rates' own e0 and the one wanted."""
    return shift_to_life_expectancy(mx, e0, ages, pattern=ultimate_pace(ages), tolerance=1e-8)


def _smoothed_departure(spell: Spell, usual: Floats, ages: Ints) -> Floats:
    """The logarithm of a spell's deaths over those at the usual rates, smoothed over age."""
    near = np.exp(-(((ages[:, None] - ages) / _SMOOTHED_OVER_AGES) ** 2) / 2)
    # Infants and the open group are unlike their neighbours.
    is_apart = np.isin(ages, ages[[0, -1]])
    near = np.where(is_apart[:, None] | is_apart, np.eye(len(ages)), near)
    died, expected = ((mx * spell.exposure) @ near + _LASTING_PRIOR for mx in (spell.mx, usual))
    return np.log(died / expected)


def _log_standard(e0: Floats, ages: Ints, last_year: int | None) -> Floats:
    """The usual log rates at `e0` (..., sex), or at the nearest level that has a table."""
    by_sex = []
    for sex in range(2):
        levels, tables = _standard_tables(sex, tuple(ages.tolist()), last_year or LAST_YEAR)
        position = np.interp(e0[..., sex], levels, np.arange(len(levels)))
        below = np.minimum(np.nan_to_num(position).astype(int), len(levels) - 2)
        steps = np.diff(tables, axis=0)
        by_sex.append(tables[below] + (position - below)[..., None] * steps[below])
    return np.stack(by_sex, axis=-2)


@cache
def _standard_tables(sex: int, ages: tuple[int, ...], last_year: int) -> tuple[Floats, Floats]:
    """Levels of e0, and the usual log rates (level, age) at each."""
    stored = stored_set("standard_rates", last_year)
    abridged = np.exp([rates for name, rates in stored.items() if name.split()[0] == SEXES[sex]])
    closed = split_death_rates(abridged, np.diff(abridged_ages()))[..., :-1]
    share = np.arange(1, _OLDEST - 98) / (_OLDEST - 99)
    oldest = closed[..., -1:] + (_RATE_AT_OLDEST - closed[..., -1:]) * (1 - (1 - share) ** 2)
    seen = np.concatenate([closed, oldest], axis=-1)
    targets = life_table(seen[-1], sex=sex).e0 + _YEARS_BEYOND_BEST
    pace = ultimate_pace(np.arange(_OLDEST + 1))
    beyond = shift_to_life_expectancy(seen[-1], targets, sex=sex, pattern=pace)
    table = life_table(np.concatenate([seen, beyond]), sex=sex)
    deaths, lived = (np.add.reduceat(x, ages, axis=-1) for x in (table.dx, table.person_years))
    return table.e0, np.log(deaths / lived)
