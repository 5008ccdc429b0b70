"""When women have their children: a forecast of the mean age at birth, and rates by age to match.

The mean age falls while families shrink, as the late births of high orders go, and rises once
fertility is low. Its change in five years is a share of the place's last change, plus a share of
its distance to LATE_MEAN_AGE that depends on the TFR.

Ages run from 0 along the last axis, in groups of `age_width` years.
"""

import numpy as np

from agewise.demography.arrays import Floats, ratio
from agewise.demography.pooled_fertility import YEARS
from agewise.demography.pooled_trend import hats
from agewise.demography.stored_pools import stored_set

LATE_MEAN_AGE = 33.0
"""An assumption: postponement ends about where it has gone furthest."""
HISTORY_YEARS = 15
"""How far back rates by age are of use."""
_TFR_KNOTS = np.log([1.5, 2.1, 3, 5, 7])
# The standard schedule is a beta distribution, as wide as those of late childbearing today.
_YOUNGEST, _OLDEST, _STANDARD_SD = 14.0, 50.0, 5.3
_OWN_SHAPE_HALF_LIFE = 40.0
_ENOUGH_BIRTHS, _POOLED_YEARS, _STANDARD_BIRTHS = 5000.0, 10, 200.0
_AMPLE_BIRTHS = 1e9
_REAL_CHANGE_SD, _USUAL_MEAN_AGE = 0.4, 29.0


def mean_age(rates: Floats, age_width: int = 1) -> Floats:
    """The mean age at birth of a schedule of rates. NaN if it has no births."""
    middles = age_width * (np.arange(rates.shape[-1]) + 0.5)
    return ratio(rates @ middles, rates.sum(axis=-1), empty=np.nan)


def fit_timing(mean_ages: Floats, tfr: Floats) -> Floats:
    """The coefficients of `_terms`, by least squares on five-year periods [place, period]."""
    changes = np.diff(mean_ages, axis=1)
    terms = _terms(mean_ages[:, 1:-1], changes[:, :-1], tfr[:, 1:-1])
    is_known = np.isfinite(terms.sum(axis=-1) + changes[:, 1:])
    terms, later = terms[is_known], changes[:, 1:][is_known]
    # The ridge leaves no drift at a level of fertility that no country has reached yet.
    return np.asarray(np.linalg.solve(terms.T @ terms + np.eye(terms.shape[1]), terms.T @ later))


def forecast_shares(
    rates: Floats,
    tfr: Floats,
    last_year: int,
    ahead: Floats,
    *,
    period_years: int = 1,
    age_width: int = 1,
    births: Floats | None = None,
) -> Floats:
    """Each age's share of the TFR [place, horizon, age], `ahead` years after the last period.

    `rates` [place, period, age] and `births` [place, period] are the history, which ends in
    `last_year`. `tfr` [place, horizon] is the forecast's.
    """
    counts = np.full(rates.shape[:2], np.nan) if births is None else births
    own, counted = _recent_shares(rates, counts, period_years)
    before = slice(max(rates.shape[1] - YEARS // period_years, 0))
    earlier, counted_earlier = _recent_shares(rates[:, before], counts[:, before], period_years)

    start = np.nan_to_num(mean_age(own, age_width), nan=_USUAL_MEAN_AGE)
    chance = _STANDARD_SD**2 * (ratio(1, counted) + ratio(1, counted_earlier))
    change = np.nan_to_num(mean_age(own, age_width) - mean_age(earlier, age_width))
    change *= _REAL_CHANGE_SD**2 / (_REAL_CHANGE_SD**2 + chance)
    target = _mean_age_path(start, change, tfr, last_year, ahead)

    # A place's own shape gives way to the standard with time, and at once if births are few.
    trust = 1 - _STANDARD_BIRTHS / (counted + _STANDARD_BIRTHS)
    kept = (trust[:, None] * 0.5 ** (ahead / _OWN_SHAPE_HALF_LIFE))[..., None]
    standard = _standard_shares(target, rates.shape[-1], age_width)
    shares = kept * _moved_to(own, target, age_width) + (1 - kept) * standard
    return ratio(shares, shares.sum(axis=-1, keepdims=True))


def recent_weights(births: Floats, enough: float, periods: int) -> Floats:
    """Births [place, period] in the fewest latest periods that hold `enough`, and 0 before them.

    No more than `periods` count. Births that are not known are taken to be ample.
    """
    latest_first = np.nan_to_num(births[:, ::-1], nan=_AMPLE_BIRTHS)
    latest_first[:, periods:] = 0
    later = np.cumsum(latest_first, axis=1) - latest_first
    return np.where(later < enough, latest_first, 0)[:, ::-1]


def _recent_shares(rates: Floats, births: Floats, period_years: int) -> tuple[Floats, Floats]:
    """The shares by age in the latest periods, and the number of births behind them."""
    totals = rates.sum(axis=-1)
    usable = np.where(totals > 0, births, 0)
    weights = recent_weights(usable, _ENOUGH_BIRTHS, _POOLED_YEARS // period_years)
    shares = np.nan_to_num(ratio(rates, totals[..., None]))
    counted = weights.sum(axis=1)
    return ratio(np.vecmat(weights, shares), counted[:, None]), counted


def _terms(mean_ages: Floats, last_change: Floats, tfr: Floats) -> Floats:
    room = np.maximum(LATE_MEAN_AGE - mean_ages, 0)[..., None]
    by_level = hats(np.log(np.maximum(tfr, 0.1)), _TFR_KNOTS) * room
    return np.concatenate([by_level, last_change[..., None]], axis=-1)


def _mean_age_path(
    start: Floats, change: Floats, tfr: Floats, last_year: int, ahead: Floats
) -> Floats:
    coefficients = stored_set("mean_age_at_birth", last_year)["coefficients"]
    years = YEARS * np.arange(np.ceil(ahead.max(initial=0) / YEARS) + 1)
    path = [start]
    for level in (tfr @ hats(years[:-1], ahead).T).T:
        change = _terms(path[-1], change, level) @ coefficients
        path.append(path[-1] + change)
    return np.stack(path, axis=1) @ hats(ahead, years).T


def _moved_to(shares: Floats, target: Floats, age_width: int) -> Floats:
    """Shares [place, age] moved to each mean age [place, horizon].

    The cumulated shares are raised to a power, which is a shift in Brass's relational Gompertz
    model. Ages without births stay without.
    """
    moved = np.zeros((*target.shape, shares.shape[-1]))
    fertile = np.flatnonzero(shares.any(axis=0))
    if not fertile.size:
        return moved
    ages = slice(fertile[0], fertile[-1] + 1)
    logs = np.log(np.clip(np.cumsum(shares[:, ages], axis=-1), 1e-300, 1))[:, None]
    power = np.ones(target.shape)
    for _ in range(5):
        cumulated = np.exp(power[..., None] * logs)
        mean = age_width * (ages.start + 0.5 + (1 - cumulated).sum(axis=-1))
        slope = -age_width * power * np.vecdot(cumulated, logs)
        power *= np.exp(np.clip(ratio(target - mean, slope), -1, 1))
    moved[..., ages] = np.diff(np.exp(power[..., None] * logs), axis=-1, prepend=0)
    return moved


def _standard_shares(mean_ages: Floats, groups: int, age_width: int) -> Floats:
    span = _OLDEST - _YOUNGEST
    ages = np.arange(int(_YOUNGEST), min(int(_OLDEST), groups * age_width))
    position = (ages + 0.5 - _YOUNGEST) / span
    mean = np.clip((mean_ages[..., None] - _YOUNGEST) / span, 0.2, 0.8)
    size = mean * (1 - mean) * (span / _STANDARD_SD) ** 2 - 1
    density = position ** (mean * size - 1) * (1 - position) ** ((1 - mean) * size - 1)
    shares = density @ (ages[:, None] // age_width == np.arange(groups))
    return ratio(shares, shares.sum(axis=-1, keepdims=True))
