"""The level of future net migration: from the last five years' rate towards a lasting one.

The lasting rate is the place's own recent mean, pulled towards zero as far as its past was
erratic. A steady flow is kept whole, and no place is pulled towards other places' rates.
"""

from dataclasses import dataclass

import numpy as np

from agewise.demography import stored_pools
from agewise.demography.arrays import Floats, ratio
from agewise.migration.past import Past

PERIOD_YEARS = 5
PERIODS = 6
"""Older periods would have almost no weight."""


@dataclass(frozen=True)
class Design:
    """The tuned constants. Rates are per person and year."""

    memory: float = 0.5
    """The weight of a period, over that of the next."""
    halving_spread: float = 0.005
    """The mean absolute deviation of past rates at which half of their mean lasts."""
    persistence: float = 0.5
    """The share of the gap to the lasting rate that remains after a period."""
    largest_gap: float = 0.04
    """The last period's gap to the lasting rate levels off at this."""


CHOICES = {
    "memory": (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8),
    "halving_spread": (0.001, 0.002, 0.003, 0.005, 0.008, 0.012, 0.02),
    "persistence": (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8),
    "largest_gap": (0.005, 0.01, 0.02, 0.04, 0.08),
}


def stored_design(origin_year: int) -> Design:
    """The constants that `validation.migration_design` chose on outcomes up to `origin_year`."""
    return stored_pools.stored_design("net_migration", origin_year - 1, Design())


def future_rates(past: Past, steps: int, design: Design) -> Floats:
    """Yearly net rates (place, step). A place with no usable past has none: its rate is zero."""
    rates, known = _periods(past)
    weights = known * design.memory ** np.arange(PERIODS)[::-1]
    weights = ratio(weights, weights.sum(axis=1, keepdims=True))
    mean = np.vecdot(weights, rates)
    spread = np.vecdot(weights, np.abs(rates - mean[:, None]))
    # As in any signal with noise, the weight of the mean falls with the square of the spread.
    lasting = mean / (1 + (spread / design.halving_spread) ** 2)

    gap = np.where(known[:, -1] > 0, rates[:, -1] - lasting, 0)
    gap = design.largest_gap * np.tanh(gap / design.largest_gap)
    # From the middle of the last period to the middle of each step.
    periods_ahead = 0.5 + (np.arange(steps) + 0.5) * past.step_years / PERIOD_YEARS
    return lasting[:, None] + gap[:, None] * design.persistence**periods_ahead


def held_level(past: Past) -> Floats:
    """Net migrants in a step: the mean of the last five years that had no shock."""
    is_recent = past.last_usable(PERIOD_YEARS)
    return ratio(np.where(is_recent, past.net, 0).sum(axis=1), is_recent.sum(axis=1))


def _periods(past: Past) -> tuple[Floats, Floats]:
    """The yearly rate of each of the last periods' usable steps, and the share of such steps."""
    per_period = PERIOD_YEARS // past.step_years
    length = PERIODS * per_period

    def by_period(values: np.ndarray) -> Floats:
        recent = np.where(past.is_usable, values, 0)[:, -length:]
        padded = np.pad(recent, [(0, 0), (length - recent.shape[1], 0)])
        return padded.reshape(-1, PERIODS, per_period).mean(axis=-1)

    person_years = past.step_years * by_period(past.sizes)
    return ratio(by_period(past.net), person_years), by_period(past.is_usable)
