"""Death rates by age for a path of life expectancy.

Rates follow the world's usual pattern at each level, times the place's own departure from it,
which fades slowly (Ševčíková, Li, Kantorová, Gerland and Raftery 2016). Past the best levels yet
seen, all ages to 80 improve at one pace and older ones less (Li, Lee and Gerland 2013).

Rates are (..., sex, single age).
"""

from functools import cache

import numpy as np

from agewise.demography.arrays import SEXES, Floats, ratio
from agewise.demography.graduation import split_death_rates
from agewise.demography.life_table import abridged_ages, life_table, shift_to_life_expectancy
from agewise.demography.pooled_life_expectancy import ultimate_pace
from agewise.demography.pooled_trend import hats
from agewise.demography.stored_pools import stored_rows

LEVELS = np.array([np.arange(35.0, 86, 5), np.arange(30.0, 81, 5)])
"""The e0 of each sex's stored standard tables."""
_OWN_PATTERN_KEPT = 0.985
_SMOOTHED_OVER_AGES = 1.5
# Deaths as expected are added to those counted, so that chance among a few does not become pattern.
_LASTING_PRIOR, _PASSING_PRIOR = 10.0, 20.0
_OLDEST, _RATE_AT_OLDEST = 130, 1.0


def at_life_expectancy(mx: Floats, e0: Floats) -> Floats:
    """Move rates along the ultimate pattern of improvement until they give `e0`."""
    pace = ultimate_pace(np.arange(mx.shape[-1]))
    return shift_to_life_expectancy(mx, e0, pattern=pace, tolerance=1e-8)


def standard(e0: Floats, open_age: int) -> Floats:
    """The usual rates at `e0` (..., sex), or at the nearest level that is stored."""
    tables = _standard_tables(open_age)
    by_sex = [hats(e0[..., sex], LEVELS[sex]) @ tables[sex] for sex in range(2)]
    return np.exp(np.stack(by_sex, axis=-2))


def own_pattern(mx: Floats, exposure: Floats) -> Floats:
    """The logarithm of a place's rates over the usual ones at its level, smoothed over age."""
    e0, ages = life_table(mx).e0, np.arange(mx.shape[-1])
    usual = at_life_expectancy(standard(e0, ages[-1]), e0)
    near = np.exp(-(((ages[:, None] - ages) / _SMOOTHED_OVER_AGES) ** 2) / 2)
    # Infants and the open group are unlike their neighbours.
    is_apart = np.isin(ages, ages[[0, -1]])
    near = np.where(is_apart[:, None] | is_apart, np.eye(len(ages)), near)
    died, expected = ((rates * exposure) @ near + _LASTING_PRIOR for rates in (mx, usual))
    return np.log(died / expected)


def forecast_rates(
    last: tuple[Floats, Floats],
    calm: tuple[Floats, Floats],
    e0: Floats,
    years: Floats,
    shock_left: Floats,
) -> Floats:
    """Rates (place, horizon, sex, age) that give `e0` (place, horizon, sex), `years` from now.

    `last` and `calm` are rates and exposure: of the last year, and of a spell without a shock. What
    the last year has beyond the calm pattern, such as a war's dead, goes as `shock_left` does.
    """
    mx, exposure = last
    own, open_age = own_pattern(*calm), mx.shape[-1] - 1
    start = life_table(mx).e0
    expected = exposure * at_life_expectancy(standard(start, open_age) * np.exp(own), start)
    passing = np.log(ratio(mx * exposure + _PASSING_PRIOR, expected + _PASSING_PRIOR))
    departure = own[:, None] * (_OWN_PATTERN_KEPT**years)[:, None, None]
    departure += passing[:, None] * shock_left[..., None, None]
    rates = standard(e0, open_age) * np.exp(departure)
    rates[:, years == 0] = mx[:, None]
    return at_life_expectancy(rates, e0)


@cache
def _standard_tables(open_age: int) -> Floats:
    """Log rates (sex, level, age)."""
    rows = stored_rows("standard_rates")
    stored = [[rows[SEXES[sex], f"{e0:.0f}"] for e0 in LEVELS[sex]] for sex in range(2)]
    closed = split_death_rates(np.exp(stored), np.diff(abridged_ages()))[..., :-1]
    share = np.arange(1, _OLDEST - 98) / (_OLDEST - 99)
    oldest = closed[..., -1:] + (_RATE_AT_OLDEST - closed[..., -1:]) * (1 - (1 - share) ** 2)
    rates = np.concatenate([closed, oldest], axis=-1)
    open_rate = 1 / life_table(rates, sex=np.arange(2)[:, None]).ex[..., open_age, None]
    return np.log(np.concatenate([rates[..., :open_age], open_rate], axis=-1))
