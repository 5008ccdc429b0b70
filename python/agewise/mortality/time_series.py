"""Time-series models of the mortality indices (equations 3A and 4A).

Time is the last axis. `steps` numbers the observations 0, 1, 2, ... and skips those left out.
Horizons count steps from the last observation, and may be fractions of a five-year step.
"""

from dataclasses import dataclass

import numpy as np

from agewise.demography.arrays import Floats, Ints, ratio

# With fewer observations than this for each lag, an order is not tried.
_OBSERVATIONS_PER_LAG = 4


@dataclass(frozen=True)
class RandomWalk:
    drift: Floats
    variance: Floats
    span: int

    def forecast(self, horizons: Floats) -> tuple[Floats, Floats]:
        """The expected change and its variance, which includes the error of the drift."""
        spread = horizons + horizons**2 / self.span
        return self.drift[..., None] * horizons, self.variance[..., None] * spread


@dataclass(frozen=True)
class Autoregression:
    """A stationary process around zero, the mean that the model's constraints give an index."""

    coefficients: Floats  # (..., lag); zero beyond the order
    order: Ints
    variance: Floats
    latest: Floats  # (..., lag), the newest first

    def forecast(self, horizons: Floats) -> tuple[Floats, Floats]:
        """The expected change and its variance, interpolated between whole steps."""
        steps = np.arange(int(np.ceil(horizons.max(initial=0))) + 1)
        impulse = np.zeros_like(self.latest)
        impulse[..., 0] = 1
        state = np.stack([self.latest, impulse])
        path = np.empty((*state.shape[:-1], len(steps)))
        for step in steps:
            path[..., step] = state[..., 0]
            state = _push(state, np.vecdot(state, self.coefficients))
        change = path[0] - path[0, ..., :1]
        spread = np.cumsum(path[1] ** 2, axis=-1) - path[1] ** 2
        between = np.maximum(1 - np.abs(horizons - steps[:, None]), 0)
        return change @ between, self.variance[..., None] * (spread @ between)


def fit_random_walk(index: Floats, steps: Ints) -> RandomWalk:
    """A change over a gap of several steps counts as the sum of that many innovations."""
    gaps, span = np.diff(steps), int(steps[-1] - steps[0])
    drift = (index[..., -1] - index[..., 0]) / span
    innovations = np.diff(index) - drift[..., None] * gaps
    return RandomWalk(drift, (innovations**2 / gaps).sum(-1) / (len(steps) - 2), span)


def fit_autoregression(index: Floats, steps: Ints, max_order: int) -> Autoregression:
    """Burg's method, whose estimates are always stationary, with the order chosen by BIC."""
    known = np.zeros(steps[-1] + 1, bool)
    known[steps] = True
    series = np.zeros((*index.shape[:-1], len(known)))
    series[..., steps] = index

    forward, backward, complete = series, series, known
    trial = np.zeros((*index.shape[:-1], max(max_order, 1)))
    trial_variance = (index**2).mean(-1)
    coefficients, variance = trial.copy(), trial_variance
    order = np.zeros(index.shape[:-1], np.int64)
    for lag in range(1, min(max_order, len(steps) // _OBSERVATIONS_PER_LAG) + 1):
        complete = complete[1:] & complete[:-1]
        forward, backward = forward[..., 1:] * complete, backward[..., :-1] * complete
        reflection = ratio(2 * np.vecdot(forward, backward), (forward**2 + backward**2).sum(-1))
        partial = reflection[..., None]
        forward, backward = forward - partial * backward, backward - partial * forward
        trial[..., : lag - 1] -= partial * trial[..., : lag - 1][..., ::-1]
        trial[..., lag - 1] = reflection
        trial_variance = trial_variance * (1 - reflection**2)
        better = trial_variance * len(steps) ** ((lag - order) / len(steps)) < variance
        coefficients[better] = trial[better]
        order, variance = np.where(better, lag, order), np.where(better, trial_variance, variance)

    latest = np.zeros_like(coefficients)
    for step, is_known in enumerate(known):
        latest = _push(latest, series[..., step] if is_known else np.vecdot(latest, coefficients))
    return Autoregression(coefficients, order, variance, latest)


def _push(lags: Floats, newest: Floats) -> Floats:
    return np.concatenate([newest[..., None], lags[..., :-1]], axis=-1)
