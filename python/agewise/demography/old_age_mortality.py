"""Smooth death rates at the oldest ages, as in HMD Methods Protocol v6, section 7.1."""

import numpy as np
from scipy.special import expit

from agewise.demography.arrays import FEMALE, Bools, Floats, ratio

_FIRST_AGE = 80
_LAST_UNSMOOTHED_AGE = 95
_FEW_DEATHS = 100
# The spread allowed around the fit to all years, in level and slope. It is wide enough to
# vanish beside a few dozen deaths, and keeps a year without deaths finite.
_PRIOR_PRECISION = np.array([1 / 2.0**2, 1 / 0.1**2])
_TYPICAL = np.array([-2.5, 0.12])


def fit_kannisto(
    deaths: Floats, exposure: Floats, ages: Floats, prior: Floats = _TYPICAL
) -> Floats:
    """Level and slope of logit(mx) over `ages`, by Poisson likelihood and Fisher scoring."""
    design = np.stack([np.ones_like(ages), ages], axis=-1)
    squares = (design[:, :, None] * design[:, None, :]).reshape(-1, 4)
    fitted = np.broadcast_to(prior, (*deaths.shape[:-1], 2)).copy()
    for _ in range(100):
        rates = expit(fitted @ design.T)
        score = ((deaths - exposure * rates) * (1 - rates)) @ design
        information = ((exposure * rates * (1 - rates) ** 2) @ squares).reshape(*fitted.shape, 2)
        pull = score - _PRIOR_PRECISION * (fitted - prior)
        step = np.linalg.solve(information + np.diag(_PRIOR_PRECISION), pull[..., None])[..., 0]
        fitted += step / np.maximum(np.abs(step / [0.5, 0.05]).max(axis=-1, keepdims=True), 1)
        if np.abs(step).max() < 1e-10:
            break
    return fitted


def _curve(fitted: Floats, first_age: int) -> Floats:
    level, slope = np.moveaxis(fitted, -1, 0)[..., None]
    return expit(level + np.maximum(slope, 0) * (np.arange(first_age, 131) + 0.5 - _FIRST_AGE))


def open_group_rate(fitted: Floats, open_age: int) -> Floats:
    """The death rate of all from `open_age` up, on a curve whose ages were counted from 80."""
    tail = _curve(fitted, open_age)
    alive = np.exp(tail / 2 - np.cumsum(tail, axis=-1))
    return (alive * tail).sum(axis=-1) / alive.sum(axis=-1)


def smooth_old_ages(
    rates: Floats, deaths: Floats, exposure: Floats, always_from_95: bool
) -> tuple[Floats, Bools]:
    """Death rates (place, year, sex, age) with Kannisto's curve at the ages that need it.

    The curve takes over at the first age from 80 where either sex has at most 100 deaths. The HMD
    lets it do so from 95 in any case. Returns the rates, and where they were replaced.
    """
    ages = np.arange(rates.shape[-1])
    open_age = ages[-1]
    first = max(min(_FIRST_AGE, open_age - 15), 0)
    # An open group is like one more single age only when almost nobody lives on in it.
    last = open_age + 1 if open_age >= 110 else open_age
    offsets = np.arange(first, 131) + 0.5 - _FIRST_AGE
    died, lived = deaths[..., first:last], exposure[..., first:last]
    used = offsets[: last - first]
    pooled = fit_kannisto(died.sum(axis=1, keepdims=True), lived.sum(axis=1, keepdims=True), used)
    fitted = fit_kannisto(died, lived, used, pooled)
    curve = _curve(fitted, first)
    smoothed = rates.copy()
    smoothed[..., first:] = curve[..., : open_age + 1 - first]
    if open_age < 110:
        smoothed[..., -1] = open_group_rate(fitted, open_age)

    is_thin = (deaths <= _FEW_DEATHS).any(axis=-2, keepdims=True) & (
        ages >= min(_FIRST_AGE, open_age)
    )
    is_replaced = np.logical_or.accumulate(is_thin, axis=-1)
    if always_from_95:
        is_replaced |= ages >= _LAST_UNSMOOTHED_AGE
    return np.where(is_replaced, smoothed, rates), np.broadcast_to(is_replaced, rates.shape)


def share_of_women(exposure: Floats, is_smoothed: Bools) -> Floats:
    """The weight of women's rates in those of both sexes.

    At smoothed ages it is a quadratic in age on the logit scale, fitted with exposure as weight.
    """
    total = exposure.sum(axis=-2)
    observed = ratio(exposure[..., FEMALE, :], total, empty=0.5)
    first = max(min(_FIRST_AGE, exposure.shape[-1] - 16), 0)
    share, weight = observed[..., first:], total[..., first:]
    weight = np.where((share > 0) & (share < 1), weight, 0)
    logit = np.log(np.clip(share, 1e-9, None) / np.clip(1 - share, 1e-9, None))
    design = np.vander(np.arange(share.shape[-1]) / 30, 3)
    normal = np.einsum("...a,ai,aj->...ij", weight, design, design) + 1e-3 * np.eye(3)
    fitted = np.linalg.solve(normal, ((weight * logit) @ design)[..., None])[..., 0]
    smoothed = observed.copy()
    smoothed[..., first:] = expit(fitted @ design.T)
    return np.where(is_smoothed, smoothed, observed)
