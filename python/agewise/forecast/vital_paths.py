"""Random paths of fertility and mortality that match the centre's bounds and persist over time.

Each place has one standard normal score a period for its TFR, and one for the e0 of both sexes.
Rates are worked out once at the scores of the bounds, and interpolated for each trajectory.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from agewise.demography.arrays import Floats, ratio
from agewise.demography.cohort_component import (
    Rates,
    birth_shares,
    cohorts_at_start,
    expected_births,
)
from agewise.demography.life_table import life_table
from agewise.demography.pooled_trend import CALIBRATED_STEPS, PROBABILITIES
from agewise.forecast.age_index import YEARS
from agewise.forecast.batches import Batch, as_batch, weighted_sum
from agewise.forecast.centre import Centre
from agewise.forecast.history import VitalRates, ages_of
from agewise.mortality.age_pattern import at_life_expectancy

BOUND_SCORES = ndtri(PROBABILITIES)
# The outer nodes continue the 95% bounds to twice their distance from the centre.
NODES = np.array(
    [2 * BOUND_SCORES[0], *BOUND_SCORES[:2], 0, *BOUND_SCORES[2:], 2 * BOUND_SCORES[3]]
)
CENTRE = 3
# Tables of mortality have one more node: the central e0, with log death rates higher by this much
# in old age. The rise sets in between the two ages.
OLD_AGE_STEP, OLD_AGE_ONSET = 0.1, (45, 65)
FERTILITY_ERROR_KEPT = 0.85
LOWEST_RATE = 1e-6
PLACES_AT_ONCE = 25


class Scores(NamedTuple):
    """How the scores of one quantity are correlated."""

    persistence: Floats  # place, step: with the step before
    between_places: float

    def draw(self, noise: Floats) -> Floats:
        """Turn noise [trajectory, place + 1, step] into scores. Its last place is the world."""
        shocks = np.sqrt(1 - self.between_places) * noise[:, :-1]
        scores = np.asfortranarray(shocks + np.sqrt(self.between_places) * noise[:, -1:])
        for step in range(1, scores.shape[2]):
            kept = self.persistence[:, step]
            scores[..., step] *= np.sqrt(1 - kept**2)
            scores[..., step] += kept * scores[..., step - 1]
        return scores


@dataclass(frozen=True)
class VitalPaths:
    """Tables by [place, step, node], and the laws of the scores that choose among the nodes."""

    tfr_ratio: Floats  # to the central TFR
    e0_ratio: Floats  # ..., sex: to the central e0
    survival: Floats  # ..., sex, age
    mx_at_end: Floats  # ..., sex, abridged age: at the date of the step's closing population
    central: Rates
    fertility_scores: Scores
    mortality_scores: Scores

    def rates(self, step: int, tfr_ratio: Batch, mortality_weights: Batch) -> Rates:
        """What projects a batch through one step."""
        survival = weighted_sum(self.survival[:, step], mortality_weights)
        central = self.central.at(step)
        return replace(
            central,
            survival=np.clip(survival, 0, 1, out=survival),
            fertility=weighted_sum(central.fertility[:, None], tfr_ratio[..., None]),
        )


def node_weights(scores: Floats, old_age_shift: Floats | None = None) -> Batch:
    """The weight of each node, on a new last axis, that interpolates a table at these scores."""
    position = as_batch(np.interp(scores.T, NODES, np.arange(len(NODES))).T)
    nodes = len(NODES) + (old_age_shift is not None)
    weights = np.empty((*scores.shape, nodes), np.float32, "F")
    for node in range(len(NODES)):
        np.maximum(1 - np.abs(position - node), 0, out=weights[..., node])
    if old_age_shift is not None:
        weights[..., -1] = old_age_shift / OLD_AGE_STEP
        weights[..., CENTRE] -= weights[..., -1]
    return weights


def vital_paths(
    past: VitalRates, centre: Centre, matches_centre: bool, last_year: int | None = None
) -> VitalPaths:
    """`last_year` keeps a backtest's age pattern of mortality from knowing later years.

    With `matches_centre`, a step from the centre's population gives its births and deaths exactly.
    """
    tfr, e0 = centre.vital.tfr, centre.vital.e0
    log_tfr = np.log(np.maximum(past.tfr, 0.1))
    tfr_nodes, fertility_scores = _nodes(tfr, tfr[..., None] * centre.tfr_ratios, log_tfr)
    # Past our own model's twenty years, errors of fertility level off because they wear away.
    later = fertility_scores.persistence[:, CALIBRATED_STEPS:]
    later[~centre.has_source_bounds[:, 0]] = FERTILITY_ERROR_KEPT
    e0_nodes, mortality_scores = _nodes(e0, e0[..., None] + centre.e0_errors, past.e0.mean(axis=-1))
    e0_nodes = np.concatenate([e0_nodes, e0[..., None]], axis=-1).swapaxes(-1, -2)

    mx, ages = np.maximum(centre.mx, LOWEST_RATE), ages_of(centre.mx)
    survival = np.empty((*e0_nodes.shape, len(ages) - 1))
    mx_at_end = np.empty((*e0_nodes.shape, len(ages)))
    for start in range(0, len(mx), PLACES_AT_ONCE):
        some = slice(start, start + PLACES_AT_ONCE)
        shifted = _mortality_at_nodes(mx[some], e0_nodes[some], last_year)
        survival[some] = life_table(shifted, ages).survival_ratios()
        mx_at_end[some] = shifted * (centre.mx_at_dates[some, 1:] / mx[some])[:, :, None]
    central = centre.vital.for_projection()
    if matches_centre:
        survival, central = _matched(survival, central, centre)
    tfr_ratio, e0_ratio = ratio(tfr_nodes, tfr[..., None], empty=1.0), e0_nodes / e0[:, :, None]
    return VitalPaths(
        tfr_ratio, e0_ratio, survival, mx_at_end, central, fertility_scores, mortality_scores
    )


def correlation_between_places(series: Floats) -> float:
    """The mean correlation of past changes between two places, if positive."""
    changes = np.diff(series, axis=1)
    surprises = changes - known_mean(changes)[:, None]
    scores = np.nan_to_num(ratio(surprises, np.sqrt(known_mean(surprises**2))[:, None]))
    present = (scores != 0).sum(axis=0)
    products = (scores.sum(axis=0) ** 2 - (scores**2).sum(axis=0)).sum()
    return float(np.clip(ratio(products, (present * (present - 1)).sum()), 0, 1))


def known_mean(values: Floats) -> Floats:
    """The mean over periods of what is known, or 0 if nothing is."""
    return ratio(np.nansum(values, axis=1), np.isfinite(values).sum(axis=1))


def _nodes(centre: Floats, bounds: Floats, past: Floats) -> tuple[Floats, Scores]:
    """A quantity's value at each of NODES, on a last axis, and the law of its scores."""
    places, steps = centre.shape[:2]
    middle = centre[..., None]
    lower, upper = np.minimum(bounds[..., :2], middle), np.maximum(bounds[..., 2:], middle)
    lowest = np.maximum(2 * lower[..., :1] - middle, lower[..., :1] / 2)
    nodes = np.concatenate([lowest, lower, middle, upper, 2 * upper[..., 1:] - middle], axis=-1)
    # An error changes in every period by as much as it does in the first. That fixes the
    # correlation between steps: exactly for a random walk, and near 1 for an error of the trend.
    width = (upper[..., 0] - lower[..., 1]).reshape(places, steps, -1).mean(axis=2)
    before = np.roll(width, 1, axis=1)
    persistence = ratio(width**2 + before**2 - width[:, :1] ** 2, 2 * width * before).clip(0.5, 1)
    return nodes, Scores(persistence, correlation_between_places(past))


def _mortality_at_nodes(mx: Floats, e0_nodes: Floats, last_year: int | None) -> Floats:
    ages = ages_of(mx)
    rates = np.repeat(mx[:, :, None], e0_nodes.shape[2], axis=2)
    rates[:, :, -1] *= np.exp(np.interp(ages, OLD_AGE_ONSET, (0, OLD_AGE_STEP)))
    return at_life_expectancy(rates, np.maximum(e0_nodes, 10), ages, last_year)


def _matched(survival: Floats, central: Rates, centre: Centre) -> tuple[Floats, Rates]:
    """Scale hazards and fertility so that five-year steps give the centre's deaths and births.

    The centre was projected year by year, so its migrants die and give birth within the period, and
    its people are not spread evenly within an age group.
    """
    start, survivors = centre.population[:, :-1], centre.survivors
    born = centre.births[..., None] * birth_shares(centre.sex_ratio_at_birth)
    cohorts = cohorts_at_start(start, born)
    hazard, wanted = (
        -np.log(np.clip(each, 1e-12, 1))
        for each in (survival[:, :, CENTRE], ratio(survivors, cohorts, empty=1.0))
    )
    # A cohort that is mostly migrants says little about the hazard of those who were there.
    scale = np.where(cohorts > 0, ratio(wanted, hazard, empty=1.0), 1).clip(1 / 3, 3)
    survival = survival ** scale[:, :, None]
    survivors = cohorts * survival[:, :, CENTRE]
    births = expected_births(start, survivors, central.fertility, YEARS)
    fertility = central.fertility * ratio(centre.births, births, empty=1.0)[..., None]
    return survival, replace(central, survival=survival[:, :, CENTRE], fertility=fertility)
