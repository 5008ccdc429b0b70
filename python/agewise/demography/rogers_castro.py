"""Model age schedules of migration, and flows from a net total (Raymer et al. 2025).

The warehouse applies the same formulas in SQL to the same parameters, kept as seeds.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography.arrays import Floats, ratio

DEFAULT_M = 0.007
LAST_AGE = 75


@dataclass(frozen=True)
class Family:
    """The seven parameters of equation 3. `mu2` is the neutral peak."""

    a0: float
    a1: float
    alpha1: float
    a2: float
    alpha2: float
    mu2: float
    lambda2: float


# Table 1.
WESTERN_STANDARD = Family(0.0028, 0.0215, 0.105, 0.0694, 0.112, 21.04, 0.391)
LOW_DEPENDENCY = Family(0.0028, 0.005, 0.105, 0.08, 0.112, 17.09, 0.391)
FAMILIES = {"western_standard": WESTERN_STANDARD, "low_dependency": LOW_DEPENDENCY}

# Years added to the neutral peak, for (female, male). With "none" a flow keeps its own schedule.
SEX_PATTERNS = {
    "neutral": (0.0, 0.0),
    "younger_male": (1.0, -1.0),
    "younger_female": (-1.0, 1.0),
    "none": None,
}


def schedule(
    family: Family = WESTERN_STANDARD,
    mu: ArrayLike | None = None,
    open_age: int = 100,
    last_age: int = LAST_AGE,
) -> Floats:
    """Shares of a flow at ages 0 to `open_age`, summing to 1 (equation 3).

    `mu` replaces the family's peak and may be an array; age is added as the last axis. Nobody
    moves above `last_age`: those ages' share goes to the others pro rata (section 5).
    """
    ages = np.arange(last_age + 1)
    past_peak = ages - np.asarray(family.mu2 if mu is None else mu, float)[..., None]
    curve = (
        family.a0
        + family.a1 * np.exp(-family.alpha1 * ages)
        + family.a2 * np.exp(-family.alpha2 * past_peak - np.exp(-family.lambda2 * past_peak))
    )
    shares = np.zeros((*curve.shape[:-1], max(open_age, last_age) + 1))
    shares[..., : last_age + 1] = curve / curve.sum(axis=-1, keepdims=True)
    return np.add.reduceat(shares, np.arange(open_age + 1), axis=-1)


def default_peaks(family: Family, net_migration: ArrayLike) -> tuple[Floats, Floats]:
    """Peaks of immigration and emigration: the larger flow is the younger (table 1, panel A)."""
    shift = np.where(np.asarray(net_migration) >= 0, -1.0, 1.0)
    return family.mu2 + shift, family.mu2 - shift


def schedules_by_sex(
    family: Family, mu: ArrayLike, sex_pattern: str = "neutral", open_age: int = 100
) -> Floats:
    """Each sex's age shares: the mean of the flow's schedule and that sex's own (section 5)."""
    by_direction = schedule(family, mu, open_age)[..., None, :]
    shifts = SEX_PATTERNS[sex_pattern]
    if shifts is None:
        return np.repeat(by_direction, 2, axis=-2)
    return (by_direction + schedule(family, family.mu2 + np.array(shifts), open_age)) / 2


def flow_shares(
    family: Family,
    mu: ArrayLike,
    female_share: ArrayLike = 0.5,
    sex_pattern: str = "neutral",
    open_age: int = 100,
) -> Floats:
    """Shares of one flow by sex and age, summing to 1 over both: a term of equation 4."""
    female = np.asarray(female_share, float)
    by_sex = np.stack([female, 1 - female], axis=-1)[..., None]
    return by_sex * schedules_by_sex(family, mu, sex_pattern, open_age)


def lowest_m(net_migration: ArrayLike, population: ArrayLike) -> Floats:
    """The rate below which one of the two flows would be negative: |N| / 2P."""
    return ratio(np.abs(net_migration), 2 * np.asarray(population, float))


def flows(
    net_migration: ArrayLike, population: ArrayLike, m: ArrayLike = DEFAULT_M
) -> tuple[Floats, Floats]:
    """Total immigration and emigration (equations 5 and 6), with `m` raised to its bound.

    `m` is a yearly rate: for a longer period, pass person-years as `population`.
    """
    half_net = np.asarray(net_migration, float) / 2
    mean_flow = np.maximum(np.asarray(population, float) * np.asarray(m, float), np.abs(half_net))
    return mean_flow + half_net, mean_flow - half_net
