"""From death counts to fitted models: choose each place's period, pool sparse ages, and fit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from agewise.demography.arrays import Bools, Floats, Ints
from agewise.mortality.age_bands import age_bands, pool, spread, standardised
from agewise.mortality.common_factor import FactorFit, constrain, fit_common_factor, linearity_ratio
from agewise.mortality.forecast import IndexModels

# Tables fitted together: enough to hide Python's overhead, few enough to stay in the cache.
_CELLS_PER_BATCH = 60_000
_MOST_ZERO_RATES = 1 / 3


@dataclass(frozen=True)
class Specification:
    factors: int
    choose_factors: bool
    joint: bool
    max_order: int
    minimum_deaths: float
    last_band_from: int
    max_iterations: int


@dataclass(frozen=True)
class Model:
    """Places fitted on the same years, with parameters for every age of the input."""

    places: Ints
    start: int
    fit: FactorFit
    levels: Floats
    loadings: Floats
    indices: Floats
    bands: Ints
    index_models: IndexModels

    def jump_off(self, observed: Floats) -> tuple[Floats, Bools]:
        """The last year's observed rates, or its fitted ones where too many are zero; and which.

        A rate of zero would stay zero for ever, however the indices move.
        """
        is_fitted = (observed == 0).mean((1, 2)) > _MOST_ZERO_RATES
        with np.errstate(over="ignore"):
            fitted = np.exp(self.levels + np.vecmat(self.indices[..., -1], self.loadings))
        use_fitted = is_fitted[:, None, None] & np.isfinite(fitted)
        return np.where(use_fitted, fitted, observed), is_fitted


def score_periods(
    deaths: Floats, exposure: Floats, steps: Ints, starts: Sequence[int], spec: Specification
) -> Floats:
    """The linearity ratio of the period from each position in `starts`, as (place, start)."""
    scores = np.empty((len(deaths), len(starts)))
    for places in _batches(np.arange(len(deaths)), deaths[0].size):
        # The same bands for every period, or the ratios would not be comparable.
        bands = age_bands(deaths[places, max(starts) :], spec.minimum_deaths, spec.last_band_from)
        exposed = standardised(deaths[places], exposure[places], spec.last_band_from)
        counts, exposed = pool(deaths[places], bands), pool(exposed, bands)
        for column, start in enumerate(starts):
            scores[places, column] = linearity_ratio(
                counts[:, start:], exposed[:, start:], steps[start:].astype(float)
            )
    return scores


def fit_models(
    deaths: Floats, exposure: Floats, steps: Ints, starts: Ints, spec: Specification
) -> Iterator[Model]:
    """Fit each place from its own position in `starts` to the last year."""
    for start in np.unique(starts):
        for places in _batches(np.flatnonzero(starts == start), deaths[0, start:].size):
            counts, exposed = deaths[places, start:], exposure[places, start:]
            bands = age_bands(counts, spec.minimum_deaths, spec.last_band_from)
            fit = fit_common_factor(
                pool(counts, bands),
                pool(standardised(counts, exposed, spec.last_band_from), bands),
                spec.factors,
                choose=spec.choose_factors,
                joint=spec.joint,
                max_iterations=spec.max_iterations,
            )
            # The paper's constraints are sums over ages, not over bands.
            loadings, indices = constrain(spread(fit.loadings, bands), fit.indices)
            indices[~fit.converged] = 0
            with np.errstate(all="ignore"):
                relative = exposed * np.exp(indices.mT @ loadings).swapaxes(1, 2)
                levels = np.log(counts.sum(1) / relative.sum(1))
            models = IndexModels.fit(indices, steps[start:] - steps[start], spec.max_order)
            yield Model(places, int(start), fit, levels, loadings, indices, bands, models)


def _batches(places: Ints, cells: int) -> list[Ints]:
    size = max(_CELLS_PER_BATCH // cells, 1)
    return [places[first : first + size] for first in range(0, len(places), size)]
