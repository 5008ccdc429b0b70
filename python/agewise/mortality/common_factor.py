"""The Poisson common factor model (Parr, Li and Tickle 2015, equations 1A and 2A).

    log m[t, sex, x] = a[sex, x] + B[x] K[t] + sum_j b[sex, j, x] k[sex, j, t]

Counts have the axes (place, year, sex, age). A cell without exposure carries no weight. The years
need not be consecutive: the likelihood knows nothing of their order.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlogy

from agewise.demography.arrays import Bools, Floats, Ints, ratio
from agewise.mortality.log_bilinear import MAX_ITERATIONS, fit_one_factor, maximise, with_levels

_JOINT_ITERATIONS = 5 * MAX_ITERATIONS


@dataclass
class FactorFit:
    """Fitted parameters. Factor 0 is the common one; those not in use have no index."""

    levels: Floats  # (place, sex, age); -inf where nobody died
    loadings: Floats  # (place, sex, factor, age), each summing to one
    indices: Floats  # (place, sex, factor, year), each summing to zero
    factors: Ints  # sex-specific factors in use
    converged: Bools
    log_likelihood: Floats
    deviance: Floats
    parameters: Ints
    cells: Ints
    # (place, sex-specific factors): conditional fits; NaN if not tried, inf if not converged.
    bic_by_factors: Floats

    @property
    def bic(self) -> Floats:
        return _bic(self.log_likelihood, self.parameters, self.cells)


def fit_common_factor(
    deaths: Floats,
    exposure: Floats,
    factors: int,
    *,
    choose: bool = False,
    joint: bool = False,
    max_iterations: int = MAX_ITERATIONS,
) -> FactorFit:
    """Fit with `factors` sex-specific factors or, with `choose`, add them while the BIC falls.

    As in the paper the likelihood is conditional: each factor is fitted given those before it,
    which leaves the long-run trend to the common one. `joint` then frees all parameters at once.
    With one sex and no further factor the model is Poisson Lee-Carter.
    """
    deaths, exposure = _by_sex(np.where(exposure > 0, deaths, 0)), _by_sex(exposure)
    places, sexes, years, ages = deaths.shape
    loadings = np.zeros((places, sexes, factors + 1, ages))
    indices = np.zeros((places, sexes, factors + 1, years))
    common = fit_one_factor(deaths, exposure, max_iterations)
    loadings[:, :, 0], indices[:, :, 0] = common.loadings, common.indices
    expected, converged = common.expected, common.converged

    saturated = (xlogy(deaths, deaths) - deaths - gammaln(deaths + 1)).sum((1, 2, 3))
    cells = (exposure > 0).sum((1, 2, 3))
    used_ages = (exposure > 0).any((1, 2)).sum(-1)
    per_factor = used_ages + years - 2
    parameters = sexes * used_ages + per_factor
    used = np.zeros(places, np.int64)
    bic = np.full((places, factors + 1), np.nan)
    first_bic = _bic(saturated - deviance(deaths, expected) / 2, parameters, cells)
    bic[:, 0] = np.where(converged, first_bic, np.inf)

    todo = np.flatnonzero(converged)
    for factor in range(1, factors + 1):
        # A factor needs something left to explain.
        todo = todo[parameters[todo] + sexes * per_factor[todo] < cells[todo]]
        if not todo.size:
            break
        each_sex = (-1, 1, years, ages)
        stage = fit_one_factor(
            deaths[todo].reshape(each_sex), expected[todo].reshape(each_sex), max_iterations
        )
        fitted = stage.expected.reshape(-1, sexes, years, ages)
        settled = stage.converged.reshape(-1, sexes).all(1)
        likelihood = saturated[todo] - deviance(deaths[todo], fitted) / 2
        score = _bic(likelihood, parameters[todo] + sexes * per_factor[todo], cells[todo])
        bic[todo, factor] = np.where(settled, score, np.inf)
        keep = bic[todo, factor] < (bic[todo, factor - 1] if choose else np.inf)
        if not choose:
            converged[todo] = settled
        todo = todo[keep]
        loadings[todo, :, factor] = stage.loadings.reshape(-1, sexes, ages)[keep]
        indices[todo, :, factor] = stage.indices.reshape(-1, sexes, years)[keep]
        expected[todo] = fitted[keep]
        parameters[todo] += sexes * per_factor[todo]
        used[todo] = factor

    for place in np.flatnonzero(converged & (used > 0) & joint):
        in_use = (place, slice(None), slice(used[place] + 1))
        expected[place], converged[place] = _free_all(
            deaths[place], exposure[place], loadings[in_use], indices[in_use]
        )

    loadings, indices = constrain(loadings, indices)
    with np.errstate(all="ignore"):
        relative = exposure * np.exp(indices.mT @ loadings)
        levels = np.log(ratio(deaths.sum(2), relative.sum(2)))
    misfit = deviance(deaths, expected)
    likelihood = saturated - misfit / 2
    return FactorFit(
        levels, loadings, indices, used, converged, likelihood, misfit, parameters, cells, bic
    )


def constrain(loadings: Floats, indices: Floats) -> tuple[Floats, Floats]:
    """Scale loadings to sum to one. A factor with no effect gets even loadings and no index."""
    scale = loadings.sum(-1, keepdims=True)
    return ratio(loadings, scale, empty=1 / loadings.shape[-1]), indices * scale


def deviance(deaths: Floats, expected: Floats) -> Floats:
    """Poisson deviance of each place."""
    with np.errstate(divide="ignore", invalid="ignore"):
        terms = np.where(deaths > 0, deaths * np.log(deaths / expected), 0) - deaths + expected
    return np.maximum(2 * terms.sum((1, 2, 3)), 0)


def linearity_ratio(deaths: Floats, exposure: Floats, times: Floats) -> Floats:
    """How much worse the common factor fits once its index is a straight line.

    This is the ratio of mean deviances by which Booth, Maindonald and Smith choose the fitting
    period. It is infinite where the fit does not converge.
    """
    deaths, exposure = _by_sex(np.where(exposure > 0, deaths, 0)), _by_sex(exposure)
    fit = fit_one_factor(deaths, exposure)
    index = fit.indices[:, 0]
    drift = (index[:, -1] - index[:, 0]) / (times[-1] - times[0])
    line = drift[:, None] * (times - times.mean())
    ages = (exposure > 0).any((1, 2)).sum(-1)
    line_freedom = (exposure > 0).sum((1, 2, 3)) - (deaths.shape[1] + 1) * ages
    with np.errstate(all="ignore"):
        straight = with_levels(deaths, exposure * np.exp(line[:, :, None] * fit.loadings)[:, None])
        # Adding one keeps the ratio meaningful for modelled rates that fit to within rounding.
        worse = (deviance(deaths, straight) + 1) / (deviance(deaths, fit.expected) + 1)
        worse *= (line_freedom - len(times) + 2) / line_freedom
    return np.where(fit.converged & (worse > 0), worse, np.inf)


def _free_all(
    deaths: Floats, exposure: Floats, loadings: Floats, indices: Floats
) -> tuple[Floats, bool]:
    """Maximise over all of one place's factors together, updating them in place."""
    sexes, factors = len(deaths), loadings.shape[1] - 1
    acts_on = np.hstack([np.ones((sexes, 1)), np.repeat(np.eye(sexes), factors, axis=1)])
    start = [np.vstack([part[0, :1], *part[:, 1:]])[None] for part in (loadings, indices)]
    fit = maximise(deaths[None], exposure[None], acts_on, start[0], start[1], _JOINT_ITERATIONS)
    loadings[:, 0], indices[:, 0] = fit.loadings[0, 0], fit.indices[0, 0]
    # Only the sum of a sex's own factors is identified; its singular vectors name them.
    own_loadings = fit.loadings[0, 1:].reshape(sexes, factors, -1)
    own_indices = fit.indices[0, 1:].reshape(sexes, factors, -1)
    left, values, right = np.linalg.svd(own_indices.mT @ own_loadings, full_matrices=False)
    indices[:, 1:] = left.mT[:, :factors] * values[:, :factors, None]
    loadings[:, 1:] = right[:, :factors]
    return fit.expected[0], bool(fit.converged[0])


def _bic(log_likelihood: Floats, parameters: Ints, cells: Ints) -> Floats:
    return -2 * log_likelihood + parameters * np.log(np.maximum(cells, 1))


def _by_sex(counts: Floats) -> Floats:
    return np.ascontiguousarray(counts.swapaxes(1, 2), dtype=float)
