"""The pooled forecast of life expectancy at birth: the mean of the sexes, and the gap between them.

Histories are [place, period or year, sex], with the origin last, and NaN where left out.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri

from agewise.demography import pooled_trend
from agewise.demography.arrays import FEMALE, MALE, Bools, Floats, Ints, ratio
from agewise.demography.pooled_trend import PROBABILITIES, Design, Pool, State
from agewise.demography.stored_pools import stored_design, stored_pool

YEARS = 5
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
_TUNED = {"outlier": np.nan, "recency": np.nan, "memory": np.nan, "carry": np.nan, "fade": np.nan}
LEVEL = Design(knots=tuple(range(35, 90, 5)), final=(10.0, 0.6), shock_kept=np.nan, **_TUNED)
GAP = Design(knots=tuple(range(0, 13, 2)), final=None, shock_kept=None, **_TUNED)
PASSING_KEPT = 0.6
"""The share of a year's departure from the trend that is left a year later."""
_LINE_YEARS, _NOISE_YEARS = 10, 30
# Typical real departures, in years: from a line in one year, and from the pooled gain in five.
_REAL_DEPARTURE, _REAL_EXCESS = 0.2, 0.5
_ORDINARY_GAP, _GAP_KEPT, _CALIBRATED_YEARS = 5.0, 0.98, 20
_TO_SEXES = np.array([[1.0, 1.0], [0.5, -0.5]])


class Pools(NamedTuple):
    """What is learnt from all countries, with the constants under which it was estimated."""

    level: Pool
    gap: Pool
    lasting: Pool
    """The same as `level` for the underlying level alone, whose errors hold no passing shock."""
    level_design: Design
    gap_design: Design


class Trends(NamedTuple):
    """A history in five-year steps. The last axis holds the mean of the sexes, and their gap."""

    steps: Floats  # place, period, 2
    passing: Floats  # place, 2: how far the last year lies from its trend
    noise: Floats  # place, 2: the standard deviation of such departures, without shocks
    periods_since_calm: Ints  # place: of the source's periods, since the last that was no shock


class Outlook(NamedTuple):
    e0: Floats  # place, horizon, sex
    bounds: Floats  # ..., PROBABILITIES
    shock_left: Floats  # place, horizon: the share of today's disturbance that remains
    is_shocked: Bools  # place
    periods_since_calm: Ints  # place: as in Trends


def trends(e0: Floats, period_years: int) -> Trends:
    """Annual figures are cleared of bad years and of chance, using no later year for any."""
    series = np.stack([e0.mean(axis=-1), e0[..., FEMALE] - e0[..., MALE]], axis=-1)
    if period_years == YEARS:
        return Trends(
            series,
            0 * series[:, -1],
            0 * series[:, -1],
            _since_calm(series[..., 0], series[..., 0], 0.0),
        )
    by_year = series.swapaxes(1, 2)
    padded = np.pad(by_year, [(0, 0), (0, 0), (_NOISE_YEARS, 0)], constant_values=np.nan)
    windows = sliding_window_view(padded, _NOISE_YEARS + 1, axis=-1)[:, :, ::-YEARS][:, :, ::-1]
    # The median absolute second difference of white noise is 1.65 times its standard deviation.
    noise = np.nan_to_num(_median(np.abs(np.diff(windows, 2)))) / 1.65
    line = _end_of_line(windows[..., -_LINE_YEARS:])
    departure = np.nan_to_num(windows[..., -1] - line)
    is_bad_year = departure[:, :1] < -2 * np.hypot(_REAL_DEPARTURE, noise[:, :1])
    believed = np.where(is_bad_year, 0, _REAL_DEPARTURE**2 / (_REAL_DEPARTURE**2 + noise**2))
    steps = (line + believed * departure).swapaxes(1, 2)
    return Trends(
        steps,
        series[:, -1] - steps[:, -1],
        noise[..., -1],
        _since_calm(series[..., 0], steps[..., 0], noise[:, :1, -1]),
    )


def pooled_series(history: Trends) -> tuple[Floats, Floats, Floats]:
    """The series [place, period] that the level, gap and lasting pools are estimated on."""
    level = history.steps[..., 0]
    return level, _without_shocks(history.steps), pooled_trend.best_so_far(level)


def fit_pools(history: Trends, last_year: int) -> Pools:
    """Estimate on a history that ends in `last_year`, with constants chosen before then."""
    level, gap = _stored_designs(last_year)
    fitted = map(pooled_trend.fit_pool, pooled_series(history), (level, gap, level))
    return Pools(next(fitted), next(fitted), next(fitted), level, gap)


def stored_pools(last_year: int) -> Pools:
    level, gap, lasting = (stored_pool(name, last_year) for name in ("e0", "gap", "lasting_e0"))
    return Pools(level, gap, lasting, *_stored_designs(last_year))


def _stored_designs(last_year: int) -> tuple[Design, Design]:
    return stored_design("e0", last_year, LEVEL), stored_design("gap", last_year, GAP)


def outlook(history: Trends, pools: Pools, years: Floats) -> Outlook:
    """The forecast at `years` after the origin, or after the middle of its period."""
    steps, passing = years / YEARS, PASSING_KEPT**years
    gap = _without_shocks(history.steps)
    gap_shock = history.steps[:, -1, 1] - gap[:, -1]
    shock_left = (pools.level_design.shock_kept or 0.0) ** steps
    centres, variances = [], []
    for index, (series, pool, design) in enumerate(
        (
            (history.steps[..., 0], pools.level, pools.level_design),
            (gap, pools.gap, pools.gap_design),
        )
    ):
        start, noise = pooled_trend.state(series, pool, design), history.noise[:, index]
        if not index:
            level_shock = start.shock
        # In a small place, much of a recent excess is chance.
        start = start._replace(excess=start.excess / (1 + (noise / _REAL_EXCESS) ** 2))
        centre = pooled_trend.central(start, pool, design, steps)
        departure = history.passing[:, [index]]
        # A departure that chance could explain is gone a year later.
        is_real = ratio(departure**2, departure**2 + 4 * noise[:, None] ** 2)
        left = passing * is_real ** np.minimum(years, 1)
        centres.append(centre + departure * left)
        # Chance moves the year that is forecast, and has moved the trend that it starts from.
        chance = 1.5 * noise[:, None] ** 2 * np.minimum(years, 1) + departure**2 * left * (1 - left)
        if index:
            variance = pooled_trend.errors(start, pool, design, steps) ** 2
        else:
            variance = _level_variance(start, pools, steps)
        variances.append(variance + chance[..., None] * ndtri(PROBABILITIES) ** 2)
    centres[1] += gap_shock[:, None] * shock_left
    centres[1] = _towards_usual_gap(centres[1], pools, years)
    e0 = np.stack(centres, axis=-1) @ _TO_SEXES
    from_gap = (variances[1] + variances[1][..., ::-1]) / 8
    distance = np.sign(ndtri(PROBABILITIES)) * np.sqrt(variances[0] + from_gap)
    bounds = e0[..., None] + distance[:, :, None]
    lasting, brief = np.abs(level_shock[:, None]), np.abs(history.passing[:, :1]) + 1e-9
    left = (lasting * shock_left + brief * passing) / (lasting + brief)
    disturbance = level_shock + history.passing[:, 0] + 2 * history.noise[:, 0]
    # Where a lower bound would pass half of the median, it closes in on zero in proportion.
    half = e0[..., None] / 2
    bounds = np.where(bounds < half, half * np.exp(np.minimum(bounds / half - 1, 0)), bounds)
    return Outlook(e0, bounds, left, disturbance < -1, history.periods_since_calm)


def ultimate_pace(ages: Ints) -> Floats:
    """The relative pace at which death rates fall at low mortality (Li, Lee and Gerland 2013)."""
    middles = np.append((ages[:-1] + ages[1:]) / 2, ages[-1] + 5)
    return np.interp(middles, [80, 115], [1, 0.1])


def _level_variance(start: State, pools: Pools, steps: Floats) -> Floats:
    """The squared distance of each bound from the median, as [place, horizon, bound].

    Any year may fall in a war or an epidemic, but such shocks pass and so do not add up. Beyond the
    calibrated steps only the errors of the underlying level go on growing.
    """
    near = np.minimum(steps, pooled_trend.CALIBRATED_STEPS)
    total, lasting_near, lasting = (
        pooled_trend.errors(start, pool, pools.level_design, horizons) ** 2
        for pool, horizons in ((pools.level, near), (pools.lasting, near), (pools.lasting, steps))
    )
    return total + lasting - lasting_near


def _towards_usual_gap(gap: Floats, pools: Pools, years: Floats) -> Floats:
    """In the long run an unusual gap closes on that which the pool leads an ordinary place to.

    Ten years between the sexes at an e0 of 90 would have men die at many times the rate of women.
    """
    ordinary = State(np.array([_ORDINARY_GAP]), *np.zeros((3, 1)))
    usual = pooled_trend.central(ordinary, pools.gap, pools.gap_design, years / YEARS)
    return usual + (gap - usual) * _GAP_KEPT ** np.maximum(years - _CALIBRATED_YEARS, 0)


def _since_calm(e0: Floats, steps: Floats, noise: Floats | float) -> Ints:
    """How many periods ago `e0` [place, period] was last as high as the best of the `steps`."""
    best = np.fmax.reduce(steps, axis=1, keepdims=True)
    is_calm = e0 >= best - 2 * np.hypot(_REAL_DEPARTURE, noise)
    return np.argmax(is_calm[:, ::-1], axis=1)


def _without_shocks(steps: Floats) -> Floats:
    """The gap as it last was when life expectancy stood at its best: wars widen it for a time."""
    level, gap = steps[..., 0], steps[..., 1]
    is_calm = level >= np.fmax.accumulate(level, axis=1) - _REAL_EXCESS
    latest = np.maximum.accumulate(np.where(is_calm, np.arange(level.shape[1]), 0), axis=1)
    return np.where(np.isnan(gap), np.nan, np.take_along_axis(gap, latest, axis=1))


def _end_of_line(values: Floats) -> Floats:
    """Siegel's repeated-median line at the last of the years, which a few bad ones cannot move."""
    years = np.arange(values.shape[-1]) - (values.shape[-1] - 1.0)
    apart = years[:, None] - years
    slopes = (values[..., None] - values[..., None, :]) / np.where(apart == 0, np.nan, apart)
    slope = np.nan_to_num(_median(_median(slopes)))
    return _median(values - slope[..., None] * years)


def _median(values: Floats) -> Floats:
    """Of what is known along the last axis."""
    ordered = np.sort(values, axis=-1)
    count = np.isfinite(ordered).sum(axis=-1, keepdims=True)
    middle = np.concatenate([np.maximum(count - 1, 0) // 2, count // 2], axis=-1)
    return np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)
