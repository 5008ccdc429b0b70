"""The pooled forecast of total fertility, which is modelled in logarithms."""

import numpy as np

from agewise.demography import pooled_trend
from agewise.demography.arrays import Floats
from agewise.demography.pooled_trend import Design, Pool

# validation/pooled_design.py compares the shares. Errors level off, as fertility has bounds.
LOG_TFR = Design(
    knots=tuple(np.log([1.3, 1.6, 1.9, 2.3, 3, 4, 5, 6, 7])),
    outlier=0.1,
    recency=0.7,
    memory=0.1,
    carry=0.7,
    fade=0.5,
    error_kept=0.5,
)


def logarithm(tfr: Floats) -> Floats:
    return np.log(np.maximum(tfr, 0.1))


def fit_pool(tfr: Floats) -> Pool:
    """From five-year means [place, period]."""
    return pooled_trend.fit_pool(logarithm(tfr), LOG_TFR)


def outlook(tfr: Floats, pool: Pool, steps: int) -> tuple[Floats, Floats]:
    """The median [place, step] of the next periods, and its bounds on a further axis."""
    start, ahead = pooled_trend.state(logarithm(tfr), pool, LOG_TFR), np.arange(1.0, steps + 1)
    median = np.exp(pooled_trend.central(start, pool, LOG_TFR, ahead))
    return median, median[..., None] * np.exp(pooled_trend.errors(start, pool, LOG_TFR, ahead))
