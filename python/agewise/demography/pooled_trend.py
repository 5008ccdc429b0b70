"""Forecast a series from what happened in all countries at its level.

Life expectancy and fertility both change at a pace that depends on their level (Raftery, Chunn,
Gerland and Ševčíková 2013; Alkema and others 2011). A forecast here is the pooled change at each
level, plus a fading share of the place's own recent excess, plus what is left of any shock. Its
intervals are the errors that the same method made from earlier origins.

Series are [place, period], in five-year periods, with the origin last. NaN is a missing period.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from agewise.demography.arrays import Floats, ratio
from agewise.demography.tuning import Choices, mean_choice

PROBABILITIES = (0.025, 0.1, 0.9, 0.975)
"""The bounds, in the order in which they are given."""
FEWEST_PLACES, FEWEST_PERIODS = 50, 4
"""What a pool needs."""
CALIBRATED_STEPS = 4
_FIRST_CALIBRATED_ORIGIN = 3


@dataclass(frozen=True)
class Design:
    """The model's constants, which `choose_design` can tune. Shares are for each period."""

    knots: tuple[float, ...]
    """The levels at which the pooled change is estimated."""
    outlier: float
    """A change further than this from the pooled one counts for less, and as no more than this."""
    recency: float
    """The weight of a period in the pool, relative to the next."""
    memory: float
    """The weight of a period in a place's own excess, relative to the next."""
    carry: float
    """The share of that excess that is expected in the first period."""
    fade: float
    """The share of it that is kept from each period to the next."""
    final: tuple[float, float] | None = None
    """How far past the highest levels seen the change settles, and at what."""
    shock_kept: float | None = None
    """If given, a fall below the best level so far is a shock, of which this share is kept."""
    error_kept: float = 1.0
    """The share of each period's added variance that the next adds, past the calibrated steps."""
    horizon_power: float = 0.0
    """In calibrating, an error weighs as this power of its horizon."""
    has_own_errors: bool = True
    """Whether the size of errors depends on the place's volatility and shock, besides its level."""
    smoothing: float = 3.0
    """The penalty on differences of the pooled change between neighbouring knots."""

    def change(self, step: int, level: Floats, pooled: Floats, start: "State") -> Floats:
        """The change expected in period `step`, from `level`, where the pool's is `pooled`."""
        return pooled + self.carry * self.fade**step * start.excess


class Pool(NamedTuple):
    """What is estimated from all countries."""

    levels: Floats
    changes: Floats
    """The pooled change in one period from each of `levels`."""
    scale: Floats
    """The size of errors: at low, middle and high levels, and per unit of volatility and shock."""
    growth: Floats
    """The power of the horizon with which errors grow."""
    quantiles: Floats
    """PROBABILITIES of errors, in units of their size."""


class State(NamedTuple):
    """Where each place stands at the origin."""

    level: Floats
    shock: Floats
    excess: Floats
    volatility: Floats


def can_pool(series: Floats) -> bool:
    """Whether enough places have a long enough run of periods to estimate and calibrate on."""
    if series.shape[1] < FEWEST_PERIODS:
        return False
    runs = sliding_window_view(np.isfinite(series), FEWEST_PERIODS, axis=1).all(axis=-1)
    return bool(np.count_nonzero(np.any(runs, axis=1)) >= FEWEST_PLACES)


def choose_design(series: Floats, design: Design, choices: Choices) -> Design:
    """`design` with its `choices` tuned on `series` alone.

    Each earlier origin picks the candidates with its least mean absolute error, and the result is
    the mean of those picks.
    """

    def mean_absolute_error(origin: int, candidate: Design) -> float:
        return float(np.nanmean(np.abs(_forecast_from(series, origin, candidate)[1])))

    losses = [partial(mean_absolute_error, origin) for origin in _earlier_origins(series)]
    return mean_choice(design, choices, losses)


def fit_pool(series: Floats, design: Design) -> Pool:
    """Estimate the pooled changes, and calibrate on forecasts from each earlier origin."""
    rows = []
    for origin in _earlier_origins(series):
        start, errors = _forecast_from(series, origin, design)
        place, step = np.nonzero(np.isfinite(errors))
        weight = design.recency ** (series.shape[1] - origin) * (step + 1.0) ** design.horizon_power
        rows.append((errors[place, step], step + 1.0, weight, _features(start, design)[place]))
    errors, steps, weights, features = map(np.concatenate, zip(*rows, strict=True))
    return Pool(*_pooled_changes(series, design), *_calibrate(errors, steps, weights, features))


def state(series: Floats, pool: Pool, design: Design) -> State:
    return _state(series, pool.levels, pool.changes, design)


def central(start: State, pool: Pool, design: Design, steps: Floats) -> Floats:
    """The median [place, horizon], at any fractions of periods after the origin."""
    return _path(start, pool.levels, pool.changes, design, steps)


def errors(start: State, pool: Pool, design: Design, steps: Floats) -> Floats:
    """How far each bound lies from the median, as [place, horizon, bound].

    Past the calibrated steps each period adds variance as the last of them did, but as for an
    ordinary place at the level then reached.
    """
    last, power = CALIBRATED_STEPS, 2 * pool.growth
    size = _features(start, design) @ pool.scale
    variance = size[:, None] ** 2 * np.minimum(steps, last) ** np.where(steps < 1, 1, power)
    further = np.arange(np.ceil(max(steps.max(initial=0) - last, 0)) + 1)
    levels = central(start, pool, design, last + further[:-1])
    ordinary = State(levels, 0 * levels, 0 * levels, np.full_like(levels, design.outlier / 2))
    added = (_features(ordinary, design) @ pool.scale) ** 2 * design.error_kept ** further[1:]
    added = (last**power - (last - 1) ** power) * np.pad(added, [(0, 0), (1, 0)]).cumsum(axis=1)
    variance += added @ hats(steps - last, further).T
    return np.sqrt(variance)[..., None] * pool.quantiles


def _earlier_origins(series: Floats) -> list[int]:
    """The numbers of periods after which a forecast can be both made and scored."""
    has_change = np.isfinite(np.diff(series, axis=1)).sum(axis=0) > 0
    origins = range(_FIRST_CALIBRATED_ORIGIN, series.shape[1])
    return [each for each in origins if has_change[: each - 1].any() and has_change[each - 1]]


def _forecast_from(series: Floats, origin: int, design: Design) -> tuple[State, Floats]:
    """The state after `origin` periods, and the errors [place, step] of a forecast from there."""
    past, later = series[:, :origin], series[:, origin : origin + CALIBRATED_STEPS]
    curve = _pooled_changes(past, design)
    start = _state(past, *curve, design)
    return start, later - _path(start, *curve, design, np.arange(1.0, later.shape[1] + 1))


def _recent_mean(values: Floats, memory: float) -> Floats:
    """A mean over periods that favours the latest. A missing period counts as zero."""
    weights = (1 - memory) * memory ** np.arange(values.shape[1])[::-1]
    return np.nan_to_num(values) @ weights


def _robust_fit(
    terms: Floats, values: Floats, weights: Floats, outlier: float, penalty: Floats
) -> Floats:
    """Huber's regression, with a quadratic penalty on the coefficients."""
    robust = weights
    for _ in range(12):
        weighted = terms.T * robust
        fitted = np.linalg.solve(weighted @ terms + penalty, weighted @ values)
        robust = weights * outlier / np.maximum(np.abs(values - terms @ fitted), outlier)
    return np.asarray(fitted, float)


def hats(levels: Floats, knots: Floats) -> Floats:
    """The weight of each knot in a linear interpolation, on a new last axis."""
    return np.stack([np.interp(levels, knots, each) for each in np.eye(len(knots))], axis=-1)


def best_so_far(series: Floats) -> Floats:
    """The highest value up to each known period."""
    return np.where(np.isnan(series), np.nan, np.fmax.accumulate(series, axis=1))


def _underlying(series: Floats, design: Design) -> Floats:
    return series if design.shock_kept is None else best_so_far(series)


def _pooled_changes(series: Floats, design: Design) -> tuple[Floats, Floats]:
    underlying = _underlying(series, design)
    changes = np.diff(underlying, axis=1)
    place, period = np.nonzero(np.isfinite(changes))
    levels = underlying[place, period]
    # Knots that hardly any country has reached would follow one or two.
    lowest, highest = np.quantile(levels, [0.01, 0.99])
    inner = [knot for knot in design.knots if lowest + 0.01 < knot < highest - 0.01]
    knots = np.array([lowest, *inner, max(highest, lowest + 0.01)])
    steps = np.diff(np.eye(len(knots)), axis=0)
    weights = design.recency ** (changes.shape[1] - 1 - period)
    fitted = _robust_fit(
        hats(levels, knots),
        changes[place, period],
        weights,
        design.outlier / 2,
        design.smoothing * steps.T @ steps,
    )
    if design.final is None:
        return knots, fitted
    distance, change = design.final
    return np.append(knots, highest + distance), np.append(fitted, min(change, fitted[-1]))


def _state(series: Floats, levels: Floats, changes: Floats, design: Design) -> State:
    underlying = _underlying(series, design)
    expected = np.interp(underlying[:, :-1], levels, changes)
    excess = np.clip(np.diff(underlying, axis=1) - expected, -design.outlier, design.outlier)
    surprise = np.minimum(np.abs(np.diff(series, axis=1) - expected), 3 * design.outlier)
    # A period that is not known is taken to have been an ordinary one.
    usual = design.outlier / 2
    volatility = usual + _recent_mean(surprise - usual, 0.7)
    shock = series[:, -1] - underlying[:, -1]
    return State(underlying[:, -1], shock, _recent_mean(excess, design.memory), volatility)


def _path(start: State, levels: Floats, changes: Floats, design: Design, steps: Floats) -> Floats:
    path = [start.level]
    for step in range(int(np.ceil(steps.max(initial=0)))):
        pooled = np.interp(path[-1], levels, changes)
        path.append(path[-1] + design.change(step, path[-1], pooled, start))
    left = (design.shock_kept or 0.0) ** steps
    between = hats(steps, np.arange(len(path), dtype=float))
    return np.stack(path, axis=1) @ between.T + start.shock[:, None] * left


def _features(start: State, design: Design) -> Floats:
    knots = np.quantile(design.knots, [0.2, 0.5, 0.8])
    own = np.stack([start.volatility, np.sqrt(np.abs(start.shock))], axis=-1)
    return np.concatenate([hats(start.level, knots), design.has_own_errors * own], axis=-1)


def _calibrate(
    errors: Floats, steps: Floats, weights: Floats, features: Floats
) -> tuple[Floats, Floats, Floats]:
    """The scale and growth under which errors are likeliest as Laplace's, and their quantiles."""
    size = np.abs(errors) + 1e-9
    scale, growth = np.full(features.shape[1], size.mean()), 0.75
    centred = np.log(steps) - np.average(np.log(steps), weights=weights)
    for _ in range(60):
        fitted = features @ scale
        relative = size / (fitted * steps**growth)
        # Multiplying keeps each term positive. One that no country informs stays as it began.
        pull = weights / fitted
        scale = scale * ratio((pull * relative) @ features, pull @ features, empty=1.0)
        growth += float(ratio((weights * relative) @ centred, weights @ centred**2)) / 2
        growth = min(max(growth, 0.5), 1.0)
    standard = errors / (features @ scale * steps**growth)
    quantiles = np.quantile(standard, PROBABILITIES, weights=weights, method="inverted_cdf")
    # The bounds must hold the median, even in a pool whose errors all had one sign.
    signs = np.sign(np.array(PROBABILITIES) - 0.5)
    return scale, np.array(growth), signs * np.maximum(signs * quantiles, 0.5)
