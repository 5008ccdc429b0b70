"""Rank-normalised split R-hat and bulk effective sample size of Markov chains."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from agewise.demography.arrays import Floats, ratio

MAX_R_HAT = 1.05
MIN_EFFECTIVE_SIZE = 100
CELLS_AT_ONCE = 250_000


class Diagnostics(NamedTuple):
    r_hat: Floats
    effective_size: Floats

    @property
    def converged(self) -> bool:
        return bool(np.all((self.r_hat < MAX_R_HAT) & (self.effective_size > MIN_EFFECTIVE_SIZE)))


def diagnose(draws: NDArray[np.floating]) -> Diagnostics:
    """Diagnose each parameter of draws [chain, draw, parameter]."""
    width = max(CELLS_AT_ONCE // (draws.shape[0] * draws.shape[1]), 1)
    parts = [_diagnose(draws[..., i : i + width]) for i in range(0, draws.shape[2], width)]
    return Diagnostics(*np.concatenate(parts, axis=1))


def _normal_scores(draws: NDArray[np.floating]) -> Floats:
    """Split each chain in two, and put normal scores for ranks: [parameter, half chain, draw]."""
    chains, length = 2 * draws.shape[0], draws.shape[1] // 2
    flat = np.ascontiguousarray(draws[:, : 2 * length].reshape(chains * length, -1).T)
    order = flat.argsort(axis=1)
    # Tied draws, as from a chain that is stuck, share the score of the first of them.
    ordered = np.take_along_axis(flat, order, axis=1)
    positions = np.arange(flat.shape[1])
    is_new = np.diff(ordered, axis=1, prepend=-np.inf) > 0
    ranks = np.maximum.accumulate(positions * is_new, axis=1)
    quantiles = special.ndtri((positions + 0.625) / (len(positions) + 0.25))
    scores = np.empty(flat.shape)
    np.put_along_axis(scores, order, quantiles[ranks], axis=1)
    return scores.reshape(-1, chains, length)


def _diagnose(draws: NDArray[np.floating]) -> Floats:
    scores = _normal_scores(draws)
    _, chains, length = scores.shape
    means = scores.mean(axis=2, keepdims=True)
    padded = fft.next_fast_len(2 * length, real=True)
    spectrum = fft.rfft((scores - means).astype(np.float32), padded)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=1)
    covariance = fft.irfft(power, padded)[:, :length] / length
    within = covariance[:, :1] * length / (length - 1)
    pooled = covariance[:, :1] + means.var(axis=1, ddof=1)
    correlation = 1 - ratio(within - covariance, pooled)
    correlation[:, 0] = 1
    # Geyer's rule: sum pairs of autocorrelations while they stay positive and fall.
    pairs = correlation[:, : length // 2 * 2].reshape(len(scores), -1, 2).sum(axis=2)
    time = 2 * np.maximum(np.minimum.accumulate(pairs, axis=1), 0).sum(axis=1) - 1
    total = chains * length
    r_hat = np.sqrt(ratio(pooled, within, empty=np.inf))[:, 0]
    return np.stack([r_hat, total / np.maximum(time, 1 / np.log10(total))])
