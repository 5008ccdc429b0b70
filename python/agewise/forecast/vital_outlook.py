"""The central path of fertility and mortality, and the spread about it."""

from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Floats, ratio
from agewise.forecast.age_index import YEARS
from agewise.forecast.history import VitalRates

TREND_PERIODS = 6
MAX_IMPROVEMENT = 0.03 * YEARS
# Short histories lean on a typical spread as if it had been seen in this many changes.
PRIOR_CHANGES = 3


class Walk(NamedTuple):
    """How errors build up where the source gives no bounds."""

    typical_spread: float  # of five-year changes: the median country of WPP 2019, rounded
    persistence: float


LOG_TFR_WALK = Walk(typical_spread=0.08, persistence=0.9)
E0_WALK = Walk(typical_spread=1.1, persistence=1.0)


def central_path(past: VitalRates, steps: int, projected: VitalRates | None = None) -> VitalRates:
    """The source's projection as far as it goes, then a plain continuation.

    Fertility stays as it last was. Death rates fall at each age's own pace of the last 30 years.
    """
    recent = past.mx[:, -TREND_PERIODS - 1 :]
    # In a small place a period without deaths at some age is chance, not a trend or a level.
    log_mx = np.log(np.where(recent > 0, recent, np.nan))
    last_mx = np.where(recent[:, -1] > 0, recent[:, -1], _mean(recent))
    past = past._replace(mx=last_mx[:, None])
    # Both sexes share a pace, or the gap between them would grow without end.
    falls = -np.diff(log_mx, axis=1).mean(axis=2, keepdims=True)
    pace = np.clip(_mean(falls), 0, MAX_IMPROVEMENT)
    paths = []
    for index, change in enumerate((np.exp(-pace), np.ones(1), np.ones(1))):
        latest, path = past[index][:, -1], []
        for step in range(steps):
            latest = latest * change
            if projected is not None:
                given = projected[index][:, step]
                latest = np.where(np.isnan(given), latest, given)
            path.append(latest)
        paths.append(np.stack(path, axis=1))
    return VitalRates(*paths)


def spread_from_changes(series: Floats, steps: int, walk: Walk) -> Floats:
    """The standard deviation [place, step] of forecasts of a series [place, period]."""
    surprises = _surprises(series)
    count = np.maximum(np.isfinite(surprises).sum(axis=1) - 1, 0)
    # One war or famine would otherwise set the spread for a century.
    limit = 3 * walk.typical_spread
    squares = np.nansum(np.clip(surprises, -limit, limit) ** 2, axis=1)
    variance = (squares + PRIOR_CHANGES * walk.typical_spread**2) / (count + PRIOR_CHANGES)
    return np.sqrt(variance[:, None] * np.cumsum(walk.persistence ** (2 * np.arange(steps))))


def correlation_between_places(series: Floats) -> float:
    """The mean correlation of past changes between two places, if positive."""
    surprises = _surprises(series)
    scores = np.nan_to_num(ratio(surprises, np.sqrt(_mean(surprises**2))[:, None]))
    present = (scores != 0).sum(axis=0)
    products = (scores.sum(axis=0) ** 2 - (scores**2).sum(axis=0)).sum()
    return float(np.clip(ratio(products, (present * (present - 1)).sum()), 0, 1))


def _surprises(series: Floats) -> Floats:
    changes = np.diff(series, axis=1)
    return changes - _mean(changes)[:, None]


def _mean(values: Floats) -> Floats:
    """The mean over periods of what is known, or 0 if nothing is."""
    return ratio(np.nansum(values, axis=1), np.isfinite(values).sum(axis=1))
