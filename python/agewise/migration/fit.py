"""Fit `m` and both peak ages to net migration by sex and age (Raymer et al. 2025, section 5)."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography import rogers_castro
from agewise.demography.arrays import FEMALE, Bools, Floats, ratio
from agewise.demography.rogers_castro import DEFAULT_M, LAST_AGE, Family
from agewise.migration import peak_search

HIGHEST_M = 0.05
BATCH = 1024
# A smaller flow below this share of the larger is rounding error.
NEGLIGIBLE = 1e-7
# Doubling the usual counterflow must save this share of the squared error.
PRICE = 0.05
# Where the usual counterflow is below this rate, departures are measured against this instead.
LEAST_SCALE = 0.001
# Shares of the target's sum of squares: what a fit is first assumed to miss, and the miss below
# which the data are so nearly exact that the penalty fades.
FIRST_MISFIT, NEARLY_EXACT = 0.4, 0.01
CONCESSIONS = 8


@dataclass(frozen=True)
class Fit:
    """One entry per case. Errors are root mean squares over the cells, in the target's unit."""

    m: Floats
    mu_immigration: Floats
    mu_emigration: Floats
    counterflow: Floats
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


def sexes_of(target: Floats, person_years: Floats) -> tuple[Floats, Floats]:
    """Women's share of all gains and losses, and their net rate beyond that share of the total."""
    moved, net = np.abs(target).sum(axis=-1), target.sum(axis=-1)
    share = ratio(moved[:, FEMALE], moved.sum(axis=1), empty=0.5)
    return share, ratio(net[:, FEMALE] - share * net.sum(axis=1), person_years)


def least_flows(net_rate: Floats, female_shares: Floats, female_surplus: ArrayLike) -> Floats:
    """The flows (case, immigration or emigration, sex) that each sex's net rate needs."""
    women = net_rate * np.where(net_rate >= 0, *female_shares.T) + np.asarray(female_surplus)
    net = np.stack([women, net_rate - women], axis=1)
    return np.maximum(np.stack([net, -net], axis=1), 0)


def fit(
    target: Floats,
    net_migration: Floats,
    person_years: Floats,
    family: Family,
    *,
    female_shares: ArrayLike = 0.5,
    female_surplus: ArrayLike = 0.0,
    usual_counterflow: ArrayLike | None = None,
    sex_pattern: str = "neutral",
    weights: Floats | None = None,
    default_m: float = DEFAULT_M,
    highest_m: ArrayLike = HIGHEST_M,
) -> Fit:
    """Minimise the squared error of each case, keeping its net total.

    `target` is (case, sex, age group at the end of the period), with the groups of `weights`
    (see `cohort_weights`), by default ages 0 to 75. `female_shares` broadcasts to
    (case, immigration or emigration); see `sexes_of` for `female_surplus`.

    The data fix little more than the counterflow times the gap between the peaks. With a
    `usual_counterflow`, the fit leaves that rate only as far as the error gains by it.
    """
    curves = _curves(family, sex_pattern, cohort_weights() if weights is None else weights)
    female = np.broadcast_to(np.asarray(female_shares, float), (len(target), 2))
    least = least_flows(ratio(net_migration, person_years), female, female_surplus)
    lowest = least.sum(axis=(1, 2)) / 2
    room = highest_allowed_m(lowest, highest_m) - lowest
    usual = np.minimum(0 if usual_counterflow is None else usual_counterflow, room / 2)
    # Rates, not counts, so that one tolerance suits places of every size.
    every_case = peak_search.Cases(
        ratio(target, person_years[:, None, None]),
        least,
        np.stack([female, 1 - female], axis=-1),
        room,
        usual,
        stiffness=np.zeros(len(target)),
    )
    default_peaks = np.stack(rogers_castro.default_peaks(family, net_migration), axis=1)
    default_counterflow = np.maximum(default_m - lowest, 0)

    peaks = np.empty_like(default_peaks)
    counterflow, error, default_error = np.empty((3, len(target)))
    for first in range(0, len(target), BATCH):
        rows = slice(first, first + BATCH)
        cases = every_case.take(rows)
        default_error[rows] = _misfit(curves, cases, default_peaks[rows], default_counterflow[rows])
        peaks[rows], counterflow[rows] = (
            peak_search.search(curves, cases)
            if usual_counterflow is None
            else _steady_search(curves, cases, default_error[rows])
        )
        error[rows] = _misfit(curves, cases, peaks[rows], counterflow[rows])

    counterflow[counterflow < NEGLIGIBLE * lowest] = 0
    improved = error < default_error
    counterflow = np.where(improved, counterflow, default_counterflow)
    # The data say nothing about the peak of a flow that is zero.
    flowing = counterflow[:, None] + least.sum(axis=-1) > 0
    peaks = np.where(improved[:, None] & flowing, peaks, default_peaks)
    cells = np.prod(target.shape[1:])
    return Fit(
        m=lowest + counterflow,
        counterflow=counterflow,
        mu_immigration=peaks[:, 0],
        mu_emigration=peaks[:, 1],
        error=np.sqrt(np.minimum(error, default_error) / cells) * person_years,
        default_error=np.sqrt(default_error / cells) * person_years,
        is_at_ceiling=counterflow >= room,
    )


def _curves(family: Family, sex_pattern: str, weights: Floats) -> peak_search.Curves:
    table = rogers_castro.schedules_by_sex(family, peak_search.TABLE_PEAKS, sex_pattern, LAST_AGE)
    return peak_search.Curves(table @ weights)


def _misfit(
    curves: peak_search.Curves, cases: peak_search.Cases, peaks: Floats, counterflow: Floats
) -> Floats:
    """The sum of squared errors, without the penalty."""
    flows = cases.least_flows + counterflow[:, None, None] * cases.sex_shares
    profile = np.einsum("cfs,cfsa->csa", flows * [[1], [-1]], curves.at(peaks)[0])
    return ((profile - cases.target) ** 2).sum(axis=(1, 2))


def _stiffness(misfit: Floats, cases: peak_search.Cases, counterflow: Floats) -> Floats:
    """A share of the misfit, per squared departure from the usual counterflow.

    It grows as the flow shrinks, so that no flow is lost cheaply. Far above the usual it eases,
    since a place with little net migration can still have large flows.
    """
    usual = cases.usual_counterflow
    squared_scale = np.where(
        counterflow < usual,
        np.maximum(counterflow, usual / 100) ** 2 + peak_search.TINY,
        np.maximum(usual**2, LEAST_SCALE**2 + (counterflow - usual) ** 2 / 4),
    )
    inexact = np.minimum(ratio(misfit, NEARLY_EXACT * (cases.target**2).sum(axis=(1, 2))), 1)
    return PRICE * misfit * inexact / squared_scale


def _steady_search(
    curves: peak_search.Curves, cases: peak_search.Cases, to_beat: Floats
) -> tuple[Floats, Floats]:
    """The penalty follows the misfit that is reached, so exact data are still fitted exactly."""
    usual = cases.usual_counterflow
    stiffness = _stiffness(FIRST_MISFIT * (cases.target**2).sum(axis=(1, 2)), cases, usual)
    peaks, counterflow = peak_search.search(curves, replace(cases, stiffness=stiffness))
    rows = np.arange(len(usual))
    for _ in range(peak_search.MAX_STEPS):
        open_cases = cases.take(rows)
        misfit = _misfit(curves, open_cases, peaks[rows], counterflow[rows])
        wanted = _stiffness(misfit, open_cases, counterflow[rows])
        is_unsettled = np.abs(wanted - stiffness[rows]) > stiffness[rows] / 3
        rows, wanted = rows[is_unsettled], wanted[is_unsettled]
        if not rows.size:
            break
        # A stiffer penalty raises a small flow, which then asks for a softer one: go half the way.
        is_small = counterflow[rows] < 0.9 * usual[rows]
        stiffness[rows] = np.where(is_small, np.sqrt(stiffness[rows] * wanted), wanted)
        priced = replace(cases, stiffness=stiffness)
        peaks[rows], counterflow[rows], _ = peak_search.descend(curves, priced, rows, peaks[rows])

    # Rather than jump to the default flows where those fit better, give way as little as will do.
    rows = np.arange(len(usual))
    for _ in range(CONCESSIONS):
        rows = rows[
            _misfit(curves, cases.take(rows), peaks[rows], counterflow[rows]) > to_beat[rows]
        ]
        if not rows.size:
            break
        stiffness[rows] /= 3
        priced = replace(cases, stiffness=stiffness)
        peaks[rows], counterflow[rows], _ = peak_search.descend(curves, priced, rows, peaks[rows])
    return peaks, counterflow
