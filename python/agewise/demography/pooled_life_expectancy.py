"""The pooled forecast of life expectancy at birth: the mean of the sexes, and their gap."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from agewise.demography import pooled_trend
from agewise.demography.arrays import SEXES, Bools, Floats, Ints, ratio
from agewise.demography.life_expectancy_trends import YEARS, Trends
from agewise.demography.pooled_trend import CALIBRATED_STEPS, PROBABILITIES, Design, Pool, State
from agewise.demography.stored_pools import stored_design, stored_pool

_SHARES = (0.1, 0.3, 0.5, 0.7, 0.9)
_COMMON_CHOICES = {
    "recency": (0.6, 0.7, 0.8, 0.9, 1.0),
    "memory": (0.0, 0.2, 0.4, 0.6, 0.8),
    "carry": (0.2, 0.4, 0.6, 0.8, 1.0),
    "fade": _SHARES,
}
LEVEL_CHOICES = {**_COMMON_CHOICES, "shock_kept": _SHARES, "outlier": (0.75, 1.0, 1.5, 2.0, 3.0)}
GAP_CHOICES = {**_COMMON_CHOICES, "outlier": (0.25, 0.35, 0.5, 0.7, 1.0)}
# NaN stands for what is chosen at each origin. The final gain is near the UN's own.
_TUNED: dict[str, Any] = dict.fromkeys(GAP_CHOICES, np.nan)
LEVEL = Design(knots=tuple(range(35, 90, 5)), final=(10.0, 0.6), shock_kept=np.nan, **_TUNED)
GAP = Design(knots=tuple(range(0, 13, 2)), **_TUNED)
PASSING_KEPT = 0.6
"""The share of a year's departure from the trend that is left a year later."""
_REAL_EXCESS = 0.5
"""How far a five-year gain typically lies from the pooled one for reasons other than chance."""
_ORDINARY_GAP, _GAP_KEPT = 5.0, 0.98
_SLOPE_OVER = 5.0
_TO_SEXES = np.array([[1.0, 1.0], [0.5, -0.5]])


class Pools(NamedTuple):
    """What is learnt from all countries, with the constants under which it was estimated."""

    level: Pool
    gap: Pool
    lasting: tuple[Pool, ...]
    """For each sex, the pool of its best e0 so far, whose errors hold no passing shock."""
    level_design: Design
    gap_design: Design


class PooledForecast(NamedTuple):
    e0: Floats  # place, horizon, sex
    bounds: Floats  # ..., PROBABILITIES
    shock_left: Floats  # place, horizon: the share of today's disturbance that remains
    is_shocked: Bools  # place
    periods_since_calm: Ints  # place: as in Trends

    def select(self, places: Ints) -> "PooledForecast":
        arrays: list[Any] = [each[places] for each in self]
        return PooledForecast(*arrays)


def pooled_series(history: Trends) -> tuple[Floats, Floats]:
    """The series [place, period] that the pools of the level and of the gap are estimated on."""
    return history.steps[..., 0], _without_shocks(history.steps)


def lasting_series(history: Trends) -> list[Floats]:
    """Each sex's best e0 so far, as [place, period]."""
    return [pooled_trend.best_so_far(history.steps @ weights) for weights in _TO_SEXES.T]


def lasting_design(level: Design) -> Design:
    """The design for errors far ahead, whose size depends on nothing but the level then reached.

    The longer horizons weigh most, as much of a first period's error is made good in the next.
    """
    return replace(level, has_own_errors=False, horizon_power=2.0)


def fit_pools(history: Trends, last_year: int) -> Pools:
    """Estimate on a history that ends in `last_year`, with constants chosen before then."""
    designs = _stored_designs(last_year)
    level, gap = map(pooled_trend.fit_pool, pooled_series(history), designs)
    far = lasting_design(designs[0])
    lasting = tuple(pooled_trend.fit_pool(series, far) for series in lasting_series(history))
    return Pools(level, gap, lasting, *designs)


def stored_pools(last_year: int) -> Pools:
    level, gap = (stored_pool(name, last_year) for name in ("e0", "gap"))
    lasting = tuple(stored_pool(f"lasting_e0_{sex}", last_year) for sex in SEXES)
    return Pools(level, gap, lasting, *_stored_designs(last_year))


def _stored_designs(last_year: int) -> tuple[Design, Design]:
    return stored_design("e0", last_year, LEVEL), stored_design("gap", last_year, GAP)


def pooled_forecast(history: Trends, pools: Pools, years: Floats) -> PooledForecast:
    """The forecast at `years` after the origin, or after the middle of its period."""
    steps = years / YEARS
    level_series, gap_series = pooled_series(history)
    level = _start(level_series, history.noise[:, 0], pools.level, pools.level_design)
    gap = _start(gap_series, history.noise[:, 1], pools.gap, pools.gap_design)
    shock_left = (pools.level_design.shock_kept or 0.0) ** steps
    left, chance = _last_year_left(history, years)
    passing = history.passing[:, None] * left

    mean_e0 = pooled_trend.central(level, pools.level, pools.level_design, steps) + passing[..., 0]
    gaps = pooled_trend.central(gap, pools.gap, pools.gap_design, steps) + passing[..., 1]
    gaps += (history.steps[:, -1, 1] - gap.level)[:, None] * shock_left
    e0 = np.stack([mean_e0, _towards_usual_gap(gaps, pools, years)], axis=-1) @ _TO_SEXES

    scores = ndtri(PROBABILITIES)
    near = np.minimum(steps, CALIBRATED_STEPS)
    of_level = pooled_trend.errors(level, pools.level, pools.level_design, near) ** 2
    of_gap = pooled_trend.errors(gap, pools.gap, pools.gap_design, near) ** 2
    # Each sex bears half of the gap's error, in either direction.
    variance = of_level + (of_gap + of_gap[..., ::-1]) / 8
    variance = _with_later_errors(variance, level, gap, pools, steps)
    variance += (_TO_SEXES.T**2 @ chance) * scores**2
    bounds = e0[..., None] + np.sign(scores) * np.sqrt(variance)
    # Where a lower bound would pass half of the median, it closes in on zero in proportion.
    half = e0[..., None] / 2
    bounds = np.where(bounds < half, half * np.exp(np.minimum(bounds / half - 1, 0)), bounds)

    long, brief = np.abs(level.shock[:, None]), np.abs(history.passing[:, :1]) + 1e-9
    last_year_kept = np.where(history.ends_in_crisis[:, None], years == 0, PASSING_KEPT**years)
    disturbance_left = (long * shock_left + brief * last_year_kept) / (long + brief)
    is_shocked = level.shock + history.passing[:, 0] + 2 * history.noise[:, 0] < -1
    return PooledForecast(e0, bounds, disturbance_left, is_shocked, history.periods_since_calm)


def ultimate_pace(ages: Ints) -> Floats:
    """The relative pace at which death rates fall at low mortality (Li, Lee and Gerland 2013)."""
    middles = np.append((ages[:-1] + ages[1:]) / 2, ages[-1] + 5)
    return np.interp(middles, [80, 115], [1, 0.1])


def _start(series: Floats, noise: Floats, pool: Pool, design: Design) -> State:
    """The state at the origin. In a small place, much of a recent excess is chance."""
    start = pooled_trend.state(series, pool, design)
    return start._replace(excess=start.excess / (1 + (noise / _REAL_EXCESS) ** 2))


def _last_year_left(history: Trends, years: Floats) -> tuple[Floats, Floats]:
    """The share left of the last year's departure, and the variance that it and chance add.

    The share is [place, horizon, 2], and the variance has a further axis for the bounds.
    """
    size, noise, ahead = history.passing[:, None] ** 2, history.noise[:, None] ** 2, years[:, None]
    # A departure that chance could explain is gone a year later.
    left = PASSING_KEPT**ahead * ratio(size, size + 4 * noise) ** np.minimum(ahead, 1)
    # Chance moves the year that is forecast, and has moved the trend that it starts from.
    chance = 1.5 * noise * np.minimum(ahead, 1)
    # A known crisis ends with the data in the median, but the lower bounds allow for its going on.
    is_over = history.ends_in_crisis[:, None, None] & (ahead > 0)
    going_on = (size * left)[..., None] * (np.array(PROBABILITIES) < 0.5)
    of_departure = np.where(is_over[..., None], going_on, (size * left * (1 - left))[..., None])
    return np.where(is_over, 0, left), chance[..., None] + of_departure


def _with_later_errors(
    near: Floats, level: State, gap: State, pools: Pools, steps: Floats
) -> Floats:
    """Carry `near` [place, horizon, bound] on past the calibrated steps, and give it a sex axis.

    Values are squared distances of the bounds from the median. Any year may fall in a war or an
    epidemic, but such shocks pass and so do not add up: each later period adds only the lasting
    error of a place at the level then reached. Earlier errors shrink wherever the pooled gain falls
    with the level, as a place that lags then gains faster.
    """
    later = np.arange(CALIBRATED_STEPS, max(steps.max(initial=0), CALIBRATED_STEPS + 1), 1.0)
    levels = pooled_trend.central(level, pools.level, pools.level_design, later)
    gaps = pooled_trend.central(gap, pools.gap, pools.gap_design, later)
    e0 = np.stack([levels, _towards_usual_gap(gaps, pools, YEARS * later)], axis=-1) @ _TO_SEXES
    design = lasting_design(pools.level_design)
    added = [_last_added(e0[..., sex], pool, design) for sex, pool in enumerate(pools.lasting)]
    below, above = (
        np.interp(levels + distance, pools.level.levels, pools.level.changes)
        for distance in (-_SLOPE_OVER, _SLOPE_OVER)
    )
    kept = (1 + (above - below) / (2 * _SLOPE_OVER)) ** 2
    # The share that is left, at the end of each later period, of the variance at their start.
    left = np.cumprod(np.pad(kept, [(0, 0), (1, 0)], constant_values=1), axis=1)[..., None]
    between = pooled_trend.hats(steps - CALIBRATED_STEPS, np.arange(len(later) + 1.0))
    by_sex = [
        between[:, 1:] @ (left[:, 1:] * np.cumsum(each / left[:, 1:], axis=1)) for each in added
    ]
    return (near * (between @ left))[:, :, None] + np.stack(by_sex, axis=2)


def _last_added(e0: Floats, pool: Pool, design: Design) -> Floats:
    """The variance [..., bound] that the last calibrated step adds, for a place at each `e0`."""
    ordinary = State(e0.ravel(), *np.zeros((3, e0.size)))
    variance = (
        pooled_trend.errors(ordinary, pool, design, CALIBRATED_STEPS - np.array([1.0, 0])) ** 2
    )
    return (variance[:, 1] - variance[:, 0]).reshape(*e0.shape, len(PROBABILITIES))


def _towards_usual_gap(gap: Floats, pools: Pools, years: Floats) -> Floats:
    """In the long run an unusual gap closes on that which the pool leads an ordinary place to.

    Ten years between the sexes at an e0 of 90 would have men die at many times the rate of women.
    """
    ordinary = State(np.array([_ORDINARY_GAP]), *np.zeros((3, 1)))
    usual = pooled_trend.central(ordinary, pools.gap, pools.gap_design, years / YEARS)
    return usual + (gap - usual) * _GAP_KEPT ** np.maximum(years - YEARS * CALIBRATED_STEPS, 0)


def _without_shocks(steps: Floats) -> Floats:
    """The gap as it last was when life expectancy stood at its best: wars widen it for a time."""
    level, gap = steps[..., 0], steps[..., 1]
    is_calm = level >= np.fmax.accumulate(level, axis=1) - _REAL_EXCESS
    latest = np.maximum.accumulate(np.where(is_calm, np.arange(level.shape[1]), 0), axis=1)
    return np.where(np.isnan(gap), np.nan, np.take_along_axis(gap, latest, axis=1))
