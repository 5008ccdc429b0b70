"""Random paths of fertility and mortality that match given bounds and persist over time.

Each place has one standard normal score a period for its TFR, and one for the e0 of both sexes.
Rates are worked out once at the scores of the bounds, and interpolated for each trajectory.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from agewise.demography.arrays import Bools, Floats, Ints, ratio
from agewise.demography.cohort_component import Rates
from agewise.demography.life_table import abridged_ages, life_table, shift_to_life_expectancy
from agewise.forecast import vital_outlook as outlook
from agewise.forecast.age_index import YEARS
from agewise.forecast.history import VitalRates

BOUND_SCORES = ndtri([0.025, 0.1, 0.9, 0.975])
# The outer nodes continue the 95% bounds to twice their distance from the centre.
NODES = np.array(
    [2 * BOUND_SCORES[0], *BOUND_SCORES[:2], 0, *BOUND_SCORES[2:], 2 * BOUND_SCORES[3]]
)
CENTRE = 3
LOWEST_RATE = 1e-6
PLACES_AT_ONCE = 25


class Bounds(NamedTuple):
    """The lower 95, lower 80, upper 80 and upper 95 bounds, on the last axis. NaN if not given."""

    tfr: Floats  # place, step, bound
    e0: Floats  # place, step, sex, bound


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


def ages_of(mx: Floats) -> Ints:
    """The lower bounds of the age groups of abridged death rates."""
    return abridged_ages(YEARS * (mx.shape[-1] - 2))


def vital_paths(past: VitalRates, central: VitalRates, bounds: Bounds) -> VitalPaths:
    """Use the bounds for each place that has them all, and past changes for the others."""
    steps, ages = central.mx.shape[1], ages_of(central.mx)
    past_tfr = np.log(np.maximum(YEARS * past.fertility.sum(axis=-1), 0.1))
    tfr = YEARS * central.fertility.sum(axis=-1)
    spread = outlook.spread_from_changes(past_tfr, steps, outlook.LOG_TFR_WALK)
    estimated = tfr[..., None] * np.exp(spread[..., None] * BOUND_SCORES)
    tfr_nodes, fertility_scores = _nodes(tfr, bounds.tfr, estimated, past_tfr)

    past_e0, e0 = life_table(past.mx, ages).e0.mean(axis=-1), life_table(central.mx, ages).e0
    spread = outlook.spread_from_changes(past_e0, steps, outlook.E0_WALK)
    estimated = e0[..., None] + spread[..., None, None] * BOUND_SCORES
    e0_nodes, mortality_scores = _nodes(e0, bounds.e0, estimated, past_e0)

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
    has_bounds = np.isfinite(given.reshape(places, -1).sum(axis=1))
    bounds = estimated.copy()
    bounds[has_bounds] = given[has_bounds]
    middle = centre[..., None]
    lower, upper = np.minimum(bounds[..., :2], middle), np.maximum(bounds[..., 2:], middle)
    lowest = np.maximum(2 * lower[..., :1] - middle, lower[..., :1] / 2)
    nodes = np.concatenate([lowest, lower, middle, upper, 2 * upper[..., 1:] - middle], axis=-1)
    # Every period adds a shock as large as the first period's; the rest of the variance carries
    # over. That is exact both for a random walk and for an AR(1) process.
    width = (upper[..., 0] - lower[..., 1]).reshape(places, steps, -1).mean(axis=2)
    persistence = np.sqrt(np.maximum(1 - ratio(width[:, :1], width) ** 2, 0.25))
    return nodes, Scores(persistence, outlook.correlation_between_places(past), has_bounds)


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
