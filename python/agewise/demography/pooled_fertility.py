"""The pooled forecast of total fertility, which is modelled in logarithms.

Series are log TFR [place, step], five years apart: means of periods, or the levels of single years.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from agewise.demography import pooled_trend
from agewise.demography.arrays import Floats
from agewise.demography.pooled_trend import Design, Pool, State
from agewise.demography.stored_pools import stored_design, stored_pool

YEARS = 5
QUANTITIES = {5: "log_tfr", 1: "annual_log_tfr"}
"""The files of stored parameters, by the years in a period of the data."""
_LOG_REPLACEMENT, _LOG_END_OF_TRANSITION = np.log(2.1), np.log(2.3)
_LOG_ONSET = np.log([3.5, 5.5])
# Assumptions about the long run, which a backtest of twenty years cannot settle.
_REVERSION, _POOL_KEPT = 0.1, 0.8


@dataclass(frozen=True)
class FertilityDesign(Design):
    """A pooled trend that comes to rest, which the pooled changes alone need not do."""

    onset_fade: float = 0.5
    """`fade` for places that start above a TFR of 5.5. It passes into `fade` by a TFR of 3.5."""
    ultimate: float = _LOG_REPLACEMENT
    """The log TFR to which all places tend."""

    def change(self, step: int, level: Floats, pooled: Floats, start: State) -> Floats:
        long_run = _REVERSION * (self.ultimate - level)
        # Far above the ultimate level, the pace is that of the transition and no faster.
        long_run = np.where(level > self.ultimate, np.maximum(long_run, pooled), long_run)
        kept = _POOL_KEPT ** (step + 1)
        fade = np.interp(start.level, _LOG_ONSET, [self.fade, self.onset_fade])
        return kept * pooled + (1 - kept) * long_run + self.carry * fade**step * start.excess


CHOICES = {
    "recency": (0.3, 0.5, 0.7, 0.85, 1.0),
    "smoothing": (1.0, 3.0, 10.0, 30.0, 100.0),
    "outlier": (0.06, 0.1, 0.15),
    "memory": (-0.3, -0.15, 0.0, 0.15, 0.3),
    "carry": (0.3, 0.45, 0.6, 0.75, 0.9),
    "fade": (0.0, 0.2, 0.4, 0.6, 0.8),
    "onset_fade": (0.0, 0.2, 0.4, 0.6, 0.8),
}
"""The constants that are chosen anew at each origin. A negative memory follows acceleration."""

# The tuned constants here are placeholders. Errors level off, as fertility has bounds.
LOG_TFR = FertilityDesign(
    knots=tuple(np.log([1.3, 1.6, 1.9, 2.3, 3, 4, 5, 6, 7])),
    error_kept=0.5,
    **{name: values[len(values) // 2] for name, values in CHOICES.items()},  # type: ignore[arg-type]
)


class Model(NamedTuple):
    design: FertilityDesign
    pool: Pool


def with_ultimate(design: FertilityDesign, series: Floats) -> FertilityDesign:
    """Set the ultimate level: the median of the places whose transition ended ten years before.

    Five places at replacement are counted in, so that there is one before any has come so far.
    """
    has_ended = (series[:, :-2] < _LOG_END_OF_TRANSITION).any(axis=1)
    levels = np.append(series[has_ended, -1], np.full(5, _LOG_REPLACEMENT))
    return replace(design, ultimate=float(np.nanmedian(levels)))


def tuned_model(series: Floats) -> Model:
    """Choose the constants and estimate the pool, both on `series` alone."""
    design = pooled_trend.choose_design(series, with_ultimate(LOG_TFR, series), CHOICES)
    assert isinstance(design, FertilityDesign)
    return Model(design, pooled_trend.fit_pool(series, design))


def errors(start: State, model: Model, steps: Floats) -> Floats:
    """How far each bound lies from the median, as [place, horizon, bound].

    Past the calibrated steps all places near one level, and their errors near an ordinary place's.
    """
    design, pool = model
    ordinary = State(*np.array([[design.ultimate], [0], [0], [design.outlier / 2]]))
    own, usual = (pooled_trend.errors(each, pool, design, steps) for each in (start, ordinary))
    kept = (1 - _REVERSION) ** (2 * np.maximum(steps - pooled_trend.CALIBRATED_STEPS, 0))[:, None]
    return np.asarray(np.sign(own) * np.sqrt(kept * own**2 + (1 - kept) * usual**2))


def stored_model(last_year: int, period_years: int) -> Model:
    """The newest stored model that has seen no year after `last_year`."""
    quantity = QUANTITIES[period_years]
    return Model(stored_design(quantity, last_year, LOG_TFR), stored_pool(quantity, last_year))


def model_for(series: Floats, last_year: int, period_years: int) -> Model:
    """A pool of these places under the stored constants if they are enough, else the stored one."""
    if not pooled_trend.can_pool(series):
        return stored_model(last_year, period_years)
    design = with_ultimate(stored_design(QUANTITIES[period_years], last_year, LOG_TFR), series)
    return Model(design, pooled_trend.fit_pool(series, design))
