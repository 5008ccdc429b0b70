"""Random paths of fertility and mortality that match given bounds and persist over time.

Each place has one standard normal score a period for its TFR, and one for the e0 of both sexes.
Rates are worked out once at the scores of the bounds, and interpolated for each trajectory.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from agewise.demography.arrays import Bools, Floats, ratio
from agewise.demography.cohort_component import Rates
from agewise.demography.life_table import life_table, shift_to_life_expectancy
from agewise.demography.pooled_fertility import logarithm
from agewise.demography.pooled_trend import CALIBRATED_STEPS, PROBABILITIES
from agewise.forecast.age_index import YEARS
from agewise.forecast.history import VitalRates
from agewise.forecast.vital_outlook import Bounds, Outlook, ages_of, correlation_between_places

BOUND_SCORES = ndtri(PROBABILITIES)
# The outer nodes continue the 95% bounds to twice their distance from the centre.
NODES = np.array(
    [2 * BOUND_SCORES[0], *BOUND_SCORES[:2], 0, *BOUND_SCORES[2:], 2 * BOUND_SCORES[3]]
)
CENTRE = 3
FERTILITY_ERROR_KEPT = 0.85
LOWEST_RATE = 1e-6
PLACES_AT_ONCE = 25


class Scores(NamedTuple):
    """How the scores of one quantity hang together."""

    persistence: Floats  # place, step: the correlation with the step before
    between_places: float
    is_from_bounds: Bools  # place

    def draw(self, noise: Floats) -> Floats:
        """Turn noise [trajectory, place + 1, step] into scores. Its last place is the world."""
        shocks = np.sqrt(1 - self.between_places) * noise[:, :-1]
        scores = shocks + np.sqrt(self.between_places) * noise[:, -1:]
        for step in range(1, scores.shape[2]):
            kept = self.persistence[:, step]
            scores[..., step] *= np.sqrt(1 - kept**2)
            scores[..., step] += kept * scores[..., step - 1]
        return scores


class VitalStep(NamedTuple):
    """One step of a batch of trajectories: [trajectory, place, ...]."""

    rates: Rates
    mx_at_end: Floats
    mortality_score: Floats


@dataclass(frozen=True)
class VitalPaths:
    """Tables by [place, step, node]."""

    tfr: Floats
    survival: Floats  # ..., sex, age
    mx_at_end: Floats  # ..., sex, abridged age: at the date of the step's closing population
    mx_at_origin: Floats  # place, sex, abridged age
    central: VitalRates
    fertility_scores: Scores
    mortality_scores: Scores

    def draw(self, noise: Floats) -> Iterator[VitalStep]:
        """Each step's rates, from noise [trajectory, 2, place + 1, step]."""
        fertility, mortality = (
            self.fertility_scores.draw(noise[:, 0]),
            self.mortality_scores.draw(noise[:, 1]),
        )
        for step in range(self.tfr.shape[1]):
            tfr = at_scores(self.tfr[:, step], fertility[..., step])
            scale = ratio(tfr, self.tfr[:, step, CENTRE])
            rates = Rates(
                at_scores(self.survival[:, step], mortality[..., step]),
                scale[..., None] * self.central.fertility[:, step],
                self.central.sex_ratio_at_birth[:, step],
                years=YEARS,
            )
            mx = at_scores(self.mx_at_end[:, step], mortality[..., step])
            yield VitalStep(rates, mx, mortality[..., step])


def central_rates(central: VitalRates) -> Rates:
    """The engine's rates [place, step] without uncertainty."""
    survival = life_table(central.mx, ages_of(central.mx)).survival_ratios()
    return Rates(survival, central.fertility, central.sex_ratio_at_birth, years=YEARS)


def vital_paths(past: VitalRates, outlook: Outlook, bounds: Bounds | None = None) -> VitalPaths:
    """Use the source's `bounds` for each place that has them all, and else the outlook's."""
    central, ages = outlook.central, ages_of(past.mx)
    given = bounds or Bounds(*(each * np.nan for each in outlook.bounds))
    past_tfr, tfr = (YEARS * each.fertility.sum(axis=-1) for each in (past, central))
    tfr_nodes, fertility_scores = _nodes(tfr, given.tfr, outlook.bounds.tfr, logarithm(past_tfr))
    # Past the pooled model's twenty years, errors of fertility level off because they wear away.
    later = fertility_scores.persistence[:, CALIBRATED_STEPS:]
    later[~fertility_scores.is_from_bounds] = FERTILITY_ERROR_KEPT
    past_e0, e0 = life_table(past.mx, ages).e0.mean(axis=-1), life_table(central.mx, ages).e0
    e0_nodes, mortality_scores = _nodes(e0, given.e0, outlook.bounds.e0, past_e0)

    survival = np.empty((*tfr_nodes.shape, 2, len(ages) - 1))
    mx_at_end = np.empty((*tfr_nodes.shape, 2, len(ages)))
    for start in range(0, len(e0), PLACES_AT_ONCE):
        some = slice(start, start + PLACES_AT_ONCE)
        survival[some], mx_at_end[some] = _mortality_tables(central.mx[some], e0_nodes[some])
    at_origin = np.sqrt(past.mx[:, -1] * central.mx[:, 0])
    return VitalPaths(
        tfr_nodes, survival, mx_at_end, at_origin, central, fertility_scores, mortality_scores
    )


def _nodes(centre: Floats, given: Floats, estimated: Floats, past: Floats) -> tuple[Floats, Scores]:
    """A quantity's value at each of NODES, on a last axis, and the law of its scores."""
    places, steps = centre.shape[:2]
    middle = centre[..., None]
    # Where only the 95% bounds are given, the 80% ones lie as in a normal distribution.
    inner = middle + (given[..., [0, 0, 3, 3]] - middle) * np.abs(BOUND_SCORES / BOUND_SCORES[3])
    given = np.where(np.isnan(given), inner, given)
    has_bounds = np.isfinite(given.reshape(places, -1).sum(axis=1))
    bounds = estimated.copy()
    bounds[has_bounds] = given[has_bounds]
    lower, upper = np.minimum(bounds[..., :2], middle), np.maximum(bounds[..., 2:], middle)
    lowest = np.maximum(2 * lower[..., :1] - middle, lower[..., :1] / 2)
    nodes = np.concatenate([lowest, lower, middle, upper, 2 * upper[..., 1:] - middle], axis=-1)
    # An error changes in every period by as much as it does in the first. That fixes the
    # correlation between steps: exactly for a random walk, and near 1 for an error of the trend.
    width = (upper[..., 0] - lower[..., 1]).reshape(places, steps, -1).mean(axis=2)
    before = np.roll(width, 1, axis=1)
    persistence = ratio(width**2 + before**2 - width[:, :1] ** 2, 2 * width * before).clip(0.5, 1)
    return nodes, Scores(persistence, correlation_between_places(past), has_bounds)


def _mortality_tables(mx: Floats, e0_nodes: Floats) -> tuple[Floats, Floats]:
    """Survival over each step, and death rates at its end, for each node's e0."""
    ages, mx = ages_of(mx), np.maximum(mx, LOWEST_RATE)
    # A path runs ahead of the central one or behind it, so ages move as they do along it.
    fall = np.log(mx[:, 0] / mx[:, -1])
    pattern = np.maximum(fall, np.maximum(0.1 * fall.mean(axis=-1, keepdims=True), 0.01))
    targets = np.maximum(e0_nodes, 10).swapaxes(-1, -2)
    shifted = shift_to_life_expectancy(
        mx[:, :, None], targets, ages, pattern=pattern[:, None, None]
    )
    # A period's rates belong to its middle, half a step before the population that they date.
    half_step = np.ones_like(mx)
    if mx.shape[1] > 1:
        half_step[:, :-1] = np.sqrt(mx[:, 1:] / mx[:, :-1])
        half_step[:, -1] = half_step[:, -2]
    return life_table(shifted, ages).survival_ratios(), shifted * half_step[:, :, None]


def at_scores(table: Floats, scores: Floats) -> Floats:
    """Interpolate a table [place, node, ...] at scores [trajectory, place]."""
    position = np.interp(scores, NODES, np.arange(len(NODES)))
    node = np.minimum(position.astype(int), len(NODES) - 2)
    place = np.arange(len(table))
    below, values = table[place, node], table[place, node + 1]
    values -= below
    values *= (position - node).reshape(*node.shape, *[1] * (table.ndim - 2))
    values += below
    return values
