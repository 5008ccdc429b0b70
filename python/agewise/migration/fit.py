"""Fit `m` and both peak ages to net migration by sex and age (Raymer et al. 2025, section 5)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography import rogers_castro
from agewise.demography.arrays import Bools, Floats, ratio
from agewise.demography.rogers_castro import DEFAULT_M, LAST_AGE, Family
from agewise.migration import peak_search

HIGHEST_M = 0.05
BATCH = 1024
# A smaller flow below this share of the larger is rounding error.
NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Fit:
    """One entry per case. Errors are root mean squares over the cells, in the target's unit."""

    m: Floats
    mu_immigration: Floats
    mu_emigration: Floats
    error: Floats
    default_error: Floats
    is_at_ceiling: Bools


def cohort_weights(age_span: int = 1, years: int = 1, open_age: int = 100) -> Floats:
    """The share of each single age's migrants found in each age group at the end of a period.

    A migrant of the first of five years is four years older when the period ends, so grouping by
    age alone would put every peak two years late. Groups that no migrant reaches are left out.
    """
    ages = np.arange(LAST_AGE + 1)
    groups = np.minimum(ages + np.arange(years)[:, None], open_age) // age_span
    return np.eye(groups.max() + 1)[groups].mean(axis=0)


def highest_allowed_m(lowest: Floats, highest_m: ArrayLike = HIGHEST_M) -> Floats:
    """The ceiling of the search, which always leaves room above the paper's lower bound."""
    return np.maximum(highest_m, 2 * lowest)


def fit(
    target: Floats,
    net_migration: Floats,
    person_years: Floats,
    family: Family,
    *,
    female_shares: ArrayLike = 0.5,
    sex_pattern: str = "neutral",
    weights: Floats | None = None,
    default_m: float = DEFAULT_M,
    highest_m: ArrayLike = HIGHEST_M,
) -> Fit:
    """Minimise the squared error of each case, keeping its net total.

    `target` is (case, sex, age group at the end of the period), with the groups of `weights`
    (see `cohort_weights`), by default ages 0 to 75. `female_shares` broadcasts to
    (case, immigration or emigration).
    """
    grouping = cohort_weights() if weights is None else weights
    table = rogers_castro.schedules_by_sex(family, peak_search.TABLE_PEAKS, sex_pattern, LAST_AGE)
    curves = peak_search.Curves(table @ grouping)

    def error_of(cases: peak_search.Cases, peaks: Floats, counterflow: Floats) -> Floats:
        net = cases.net_total
        totals = np.stack([counterflow + np.maximum(net, 0), np.minimum(net, 0) - counterflow], 1)
        shares, _, _ = curves.at(peaks)
        profile = np.einsum("cfs,cfsa->csa", totals[..., None] * cases.sex_shares, shares)
        return np.sqrt(np.mean((profile - cases.target) ** 2, axis=(1, 2)))

    female = np.broadcast_to(np.asarray(female_shares, float), (len(target), 2))
    lowest = rogers_castro.lowest_m(net_migration, person_years)
    room = highest_allowed_m(lowest, highest_m) - lowest
    # Rates, not counts, so that one tolerance suits places of every size.
    every_case = peak_search.Cases(
        ratio(target, person_years[:, None, None]),
        ratio(net_migration, person_years),
        room,
        np.stack([female, 1 - female], axis=-1),
    )
    default_peaks = np.stack(rogers_castro.default_peaks(family, net_migration), axis=1)
    default_counterflow = np.maximum(default_m - lowest, 0)

    peaks = np.empty_like(default_peaks)
    counterflow, error, default_error = np.empty((3, len(target)))
    for first in range(0, len(target), BATCH):
        rows = slice(first, first + BATCH)
        cases = every_case.take(rows)
        peaks[rows], counterflow[rows] = peak_search.search(curves, cases)
        error[rows] = error_of(cases, peaks[rows], counterflow[rows])
        default_error[rows] = error_of(cases, default_peaks[rows], default_counterflow[rows])

    counterflow[counterflow < NEGLIGIBLE * lowest] = 0
    improved = error < default_error
    counterflow = np.where(improved, counterflow, default_counterflow)
    # The data say nothing about the peak of a flow that is zero.
    flowing = (counterflow > 0)[:, None] | (net_migration[:, None] * np.array([1, -1]) > 0)
    peaks = np.where(improved[:, None] & flowing, peaks, default_peaks)
    return Fit(
        m=lowest + counterflow,
        mu_immigration=peaks[:, 0],
        mu_emigration=peaks[:, 1],
        error=np.minimum(error, default_error) * person_years,
        default_error=default_error * person_years,
        is_at_ceiling=counterflow >= room,
    )
