"""Split net migration rates into inflows and outflows. Rates are per person and five years."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from agewise.demography import rogers_castro
from agewise.demography.arrays import Floats, Ints
from agewise.forecast.age_index import YEARS

MIN_PLACES = 3


@dataclass(frozen=True)
class MixedModel:
    """Equation 1: inflow = intercept of the place + slope x max(net, 0)."""

    intercepts: Floats
    mean_intercept: float
    slope: float
    sd_between: float
    sd_within: float
    r_squared_inflow: float
    r_squared_outflow: float


def split(net: Floats, model: MixedModel | None) -> tuple[Floats, Floats]:
    """Inflow and outflow rates (..., place), neither negative. With no model, by Raymer's m."""
    if model is None:
        return rogers_castro.flows(net, YEARS)
    gain = np.maximum(net, 0)
    inflow = np.maximum(model.intercepts + model.slope * gain, gain)
    return inflow, inflow - net


def fit_mixed_model(place: Ints, inflow: Floats, outflow: Floats, places: int) -> MixedModel | None:
    """Fit by restricted maximum likelihood, as lme4 does, from one entry per place and period.

    A place without entries gets the mean intercept. The result is None unless a few places are
    seen twice, since the two variances cannot be told apart otherwise.
    """
    counts = np.bincount(place, minlength=places)
    gain = np.maximum(inflow - outflow, 0)
    if (counts > 1).sum() < MIN_PLACES or np.ptp(gain) == 0 or np.ptp(outflow) == 0:
        return None
    columns = np.stack([np.ones_like(gain), gain, inflow], axis=1)
    sums = np.zeros((places, 3))
    np.add.at(sums, place, columns)
    products, freedom = columns.T @ columns, len(place) - 2

    def solve(log_ratio: float) -> tuple[float, Floats, float, Floats]:
        """Generalised least squares, given the ratio of the variance between to that within."""
        weights = 1 / (counts + np.exp(-log_ratio))
        weighted = products - (sums.T * weights) @ sums
        beta = np.linalg.solve(weighted[:2, :2], weighted[:2, 2])
        variance = max(weighted[2, 2] - weighted[2, :2] @ beta, 1e-30) / freedom
        deviance = (
            freedom * np.log(variance)
            + np.log1p(counts * np.exp(log_ratio)).sum()
            + np.linalg.slogdet(weighted[:2, :2])[1]
        )
        return deviance, beta, variance, weights * (sums[:, 2] - sums[:, :2] @ beta)

    best = minimize_scalar(lambda x: solve(x)[0], bounds=(-16, 16), options={"xatol": 1e-8}).x
    _, beta, variance, effects = solve(best)
    error = np.mean((inflow - beta[0] - effects[place] - beta[1] * gain) ** 2)
    return MixedModel(
        intercepts=beta[0] + effects,
        mean_intercept=beta[0],
        slope=beta[1],
        sd_between=np.sqrt(variance * np.exp(best)),
        sd_within=np.sqrt(variance),
        r_squared_inflow=1 - error / inflow.var(),
        r_squared_outflow=1 - error / outflow.var(),
    )
