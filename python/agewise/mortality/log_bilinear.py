"""Maximum likelihood for Poisson log-bilinear models, many tables at a time.

    deaths[g, t, x] ~ Poisson(exposure[g, t, x] exp(level[g, x] + sum_f index[f, t] loading[f, x]))

The sum runs over the factors that act on group g (a sex). The levels have a closed form. The rest
is a damped Newton search in which the loadings are eliminated age by age, leaving one small system
in the indices. It converges in a few steps where alternating updates need hundreds.

Axes are (table, group, year, age) for counts, and (table, factor, year or age) for parameters.
"""

from dataclasses import dataclass

import numpy as np

from agewise.demography.arrays import Bools, Floats, ratio

MAX_ITERATIONS = 200
# Convergence is judged on the log rates. The likelihood also levels off when there is no maximum
# and a parameter is running away, but the log rates do not.
TOLERANCE = 1e-4
_FIRST_DAMPING = 1e-3
_TINY = 1e-12


@dataclass
class BilinearFit:
    """Parameters in arbitrary scale, with each index summing to zero."""

    loadings: Floats
    indices: Floats
    expected: Floats
    converged: Bools


def fit_one_factor(
    deaths: Floats, exposure: Floats, max_iterations: int = MAX_ITERATIONS
) -> BilinearFit:
    """Fit one factor that all groups share. With one group this is Poisson Lee-Carter."""
    loadings, indices = _leading_factor(deaths, exposure)
    acts_on = np.ones((deaths.shape[1], 1))
    return maximise(deaths, exposure, acts_on, loadings, indices, max_iterations)


def maximise(
    deaths: Floats,
    exposure: Floats,
    acts_on: Floats,
    loadings: Floats,
    indices: Floats,
    max_iterations: int = MAX_ITERATIONS,
) -> BilinearFit:
    """Climb from the given start. `acts_on[g, f]` is 1 where factor f acts on group g."""
    loadings, indices = loadings.copy(), indices.copy()
    log_rates, expected, likelihood = _evaluate(deaths, exposure, acts_on, loadings, indices)
    rounding = _TINY * deaths.sum((1, 2, 3))
    damping = np.zeros(len(deaths))
    converged = np.zeros(len(deaths), bool)
    for _ in range(max_iterations):
        todo = np.flatnonzero(~converged & (damping < 1 / _TINY))
        if not todo.size:
            break
        counts = deaths[todo]
        trial = _newton_step(
            counts, expected[todo], acts_on, loadings[todo], indices[todo], damping[todo]
        )
        new_rates, new_expected, new_likelihood = _evaluate(counts, exposure[todo], acts_on, *trial)
        better = new_likelihood >= likelihood[todo] - rounding[todo]
        settled = np.abs(new_rates - log_rates[todo]).max((1, 2, 3)) < TOLERANCE
        converged[todo] = better & settled & (damping[todo] == 0)
        relaxed = np.where(settled, 0, damping[todo] / 5)
        tightened = np.where(damping[todo] == 0, _FIRST_DAMPING, damping[todo] * 8)
        damping[todo] = np.where(better, relaxed, tightened)
        moved = todo[better]
        loadings[moved], indices[moved] = trial[0][better], trial[1][better]
        log_rates[moved], expected[moved] = new_rates[better], new_expected[better]
        likelihood[moved] = new_likelihood[better]
    return BilinearFit(loadings, indices, expected, converged)


def with_levels(deaths: Floats, relative: Floats) -> Floats:
    """Expected deaths under the best levels: each age's total matches the observed one."""
    return relative * ratio(deaths.sum(-2), relative.sum(-2))[..., None, :]


def _leading_factor(deaths: Floats, exposure: Floats) -> tuple[Floats, Floats]:
    """Start from the first singular vector of the weighted log residuals."""
    expected = with_levels(deaths, exposure)
    weights = (deaths + expected) / 2
    residuals = np.log((deaths + 0.5) / (expected + 0.5))
    scaled = residuals * np.sqrt(weights)
    _, vectors = np.linalg.eigh((scaled @ scaled.mT).sum(1))
    index = ratio(vectors[..., -1], np.sqrt(weights.sum((1, 3))))
    index -= index.mean(-1, keepdims=True)
    index = ratio(index, np.linalg.norm(index, axis=-1, keepdims=True))[:, None]
    loading = ratio(index @ (weights * residuals).sum(1), index**2 @ weights.sum(1))
    return loading, index


def _evaluate(
    deaths: Floats, exposure: Floats, acts_on: Floats, loadings: Floats, indices: Floats
) -> tuple[Floats, Floats, Floats]:
    """The factors' sum, the expected deaths, and the log-likelihood up to a constant."""
    log_rates = np.einsum("bgft,bfx->bgtx", acts_on[:, :, None] * indices[:, None], loadings)
    totals = deaths.sum(2)
    # A step that overflows gets a likelihood of NaN or -inf, and is refused.
    with np.errstate(all="ignore"):
        expected = np.exp(log_rates)
        expected *= exposure
        levels = np.where(totals > 0, totals / expected.sum(2), 1)
        likelihood = np.einsum("bgtx,bgtx->b", deaths, log_rates)
        likelihood += (totals * np.log(levels)).sum((1, 2))
        expected *= (levels * (totals > 0))[:, :, None]
    return log_rates, expected, np.where(np.isfinite(likelihood), likelihood, -np.inf)


def _newton_step(
    deaths: Floats,
    expected: Floats,
    acts_on: Floats,
    loadings: Floats,
    indices: Floats,
    damping: Floats,
) -> tuple[Floats, Floats]:
    """One Levenberg-Marquardt step on the exact Hessian, with the levels profiled out."""
    tables, factors, years = indices.shape
    own = np.arange(factors)
    group_loadings = acts_on[:, :, None] * loadings[:, None]
    group_indices = acts_on[:, :, None] * indices[:, None]
    per_death = ratio(1, expected.sum(2))[:, :, None]
    residuals = np.einsum("gf,bgtx->bftx", acts_on, deaths - expected)
    loading_score = np.vecmat(indices, residuals)
    index_score = np.matvec(residuals, loadings).reshape(tables, -1)

    centred = group_indices[..., None] - (group_indices @ expected * per_death)[:, :, :, None]
    centred *= expected[:, :, None]
    loading_block = np.einsum("bgftx,bght->bxfh", centred, group_indices)
    loading_block[..., own, own] *= 1 + damping[:, None, None]
    loading_block[..., own, own] += _TINY
    inverse = 1 / loading_block if factors == 1 else np.linalg.inv(loading_block)

    cross = np.einsum("bghtx,bgfx->bfthx", centred, group_loadings)
    for factor in own:
        cross[:, factor, :, factor] -= residuals[:, factor]
    solved = np.einsum("bfthx,bxhk->bftkx", cross, inverse).reshape(tables, factors * years, -1)
    cross = cross.reshape(solved.shape)

    through_levels = np.einsum("bgtx,bgfx->bftgx", expected, group_loadings * np.sqrt(per_death))
    through_levels = through_levels.reshape(tables, factors * years, -1)
    system = -(through_levels @ through_levels.mT) - solved @ cross.mT
    pairs = group_loadings[:, :, :, None] * group_loadings[:, :, None]
    index_block = np.einsum("bgtx,bgfhx->tbfh", expected, pairs)
    size = index_block[..., own, own].mean(0) + _TINY
    index_block[..., own, own] *= 1 + damping[:, None]
    index_block[..., own, own] += _TINY * size
    blocks = system.reshape(tables, factors, years, factors, years)
    blocks[:, :, np.arange(years), :, np.arange(years)] += index_block
    for factor in own:
        # Shifting or scaling an index, or mixing it with another of the same groups, changes no
        # rate. Pinning those directions makes the system regular.
        alike = indices[:, (acts_on == acts_on[:, [factor]]).all(0)]
        blocks[:, factor, :, factor] += size[:, factor, None, None] * (alike.mT @ alike + 1 / years)

    right = index_score - np.matvec(solved, loading_score.reshape(tables, -1))
    index_step = np.linalg.solve(system, right[..., None])[..., 0]
    loading_step = np.einsum("bxfh,bhx->bfx", inverse, loading_score)
    loading_step -= np.vecmat(index_step, solved).reshape(loadings.shape)
    indices = indices + index_step.reshape(indices.shape)
    indices -= indices.mean(-1, keepdims=True)
    length = np.linalg.norm(indices, axis=-1, keepdims=True)
    return (loadings + loading_step) * length, ratio(indices, length)
