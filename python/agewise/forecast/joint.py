"""Joint trajectories of migration and population: equations 8 to 13, for all places at once."""

from typing import NamedTuple

import numpy as np

from agewise.demography import cohort_component as projection
from agewise.demography.arrays import FEMALE, MALE, Floats, Ints, ratio
from agewise.forecast.age_index import masi, reference_schedule, sender_masi
from agewise.forecast.draws import paired_noise
from agewise.forecast.flow_split import split
from agewise.forecast.history import History
from agewise.forecast.model import Fit

# In one period migration at most halves or doubles a place. WPP 2019 spans -0.29 to 0.97.
RATE_LIMITS = (-0.5, 1.0)
# A calm past does not promise a calm future. This is the standard deviation of the logarithm of a
# place's future volatility over its past one. From the origins 1980 to 1995, with
# outcomes up to 2000, values from 0.6 to 0.8 gave the best interval scores.
TURBULENCE = 0.7
# Turbulence does not raise sigma past this, which only the most unsettled places have.
MOST_TURBULENT_SIGMA = 0.1
MAX_SHARE_LEAVING = 0.9  # of any one age and sex
INFLOW_SHARE_OF_ADJUSTMENT = 0.5  # w in equation 11


class Period(NamedTuple):
    """One step of a batch of trajectories: [trajectory, place, ...]."""

    survivors: Floats  # ..., sex, age: the population at risk
    population: Floats  # ..., sex, age
    at_risk: Floats
    net_migration: Floats


def balancing_groups(history: History) -> Ints:
    """1 for the Gulf states and their labour suppliers, and 0 for the rest of the world."""
    corridor = history.is_gulf | history.is_gulf_supplier
    both_can_balance = (
        history.is_gulf.any() and history.is_gulf_supplier.any() and (~corridor).sum() > 1
    )
    return (corridor & both_can_balance).astype(int)


class Simulation:
    """A batch of trajectories under one model. All models draw the same random numbers."""

    def __init__(
        self, history: History, fit: Fit, steps: int, trajectories: range, seed: int
    ) -> None:
        self.history, self.fit = history, fit
        self.mu, self.phi, sigma = fit.posterior.parameters(trajectories)
        freedom = fit.model.variant.degrees_of_freedom
        noise = paired_noise([seed, 1], trajectories, (steps, sigma.shape[1]), freedom)
        # Both trajectories of a pair meet the same times, calm or not.
        turbulence = paired_noise([seed, 3], trajectories, sigma.shape[1:], mirrored=False)
        highest = np.maximum(sigma, MOST_TURBULENT_SIGMA)
        sigma = np.minimum(sigma * np.exp(TURBULENCE * turbulence), highest)
        self.errors = iter(sigma * noise.swapaxes(0, 1))
        origin = history.population[:, -1]
        self.population = np.broadcast_to(origin, (len(trajectories), *origin.shape))
        self.own_baseline = masi(origin.sum(axis=1))
        self.sender_baseline = sender_masi(origin.sum(axis=1), history.is_world)
        self.groups = balancing_groups(history)
        # A place that migration founded in the last period has no rate to start from.
        self.rate = np.where(np.isnan(fit.rates.net[:, -1]), self.mu, fit.rates.net[:, -1])
        self.rate_before = fit.rates.net[:, -2:][:, 0]
        # How far migration has multiplied each place, since its last rate's own population at risk.
        self.grown = 1 + np.maximum(np.nan_to_num(history.net_rates[:, -1]), np.zeros_like(self.mu))

    def advance(self, vital_rates: projection.Rates) -> Period:
        """Project, draw, de-standardise, spread by age and sex, and rebalance."""
        history, model = self.history, self.fit.model
        survivors = projection.step(self.population, vital_rates).survivors
        by_age = survivors[..., FEMALE, :] + survivors[..., MALE, :]
        # People at risk, weighted by how their ages have changed since the origin (equation 10).
        senders = leavers = at_risk = by_age.sum(axis=-1)
        if model.is_standardised:
            sender_index = sender_masi(by_age, history.is_world)
            senders = at_risk * ratio(sender_index, self.sender_baseline, empty=1.0)
            leavers = at_risk * ratio(masi(by_age), self.own_baseline, empty=1.0)

        gap = model.variant.regressor(self.rate, self.rate_before) - self.mu
        drawn = np.clip(self.mu + self.phi * gap + next(self.errors), *RATE_LIMITS)
        # Migration does not feed on itself. Steady inflows add to a place and do not multiply it,
        # and steady outflows slow down as it empties.
        drawn /= np.maximum(self.grown, ratio(1, self.grown, empty=1.0))
        inflow_rate, outflow_rate = split(drawn, self.fit.rates.mixed_model)
        inflow, outflow = inflow_rate * senders, outflow_rate * leavers
        self.population = migrate(survivors, by_age, inflow, outflow, history)
        if history.is_world:
            rebalance(self.population, survivors, self.groups)

        # The next draw starts from the rate that came about (equation 12).
        net = np.einsum("...sa->...", self.population) - at_risk
        inflow += INFLOW_SHARE_OF_ADJUSTMENT * (net - (inflow - outflow))
        self.rate_before = self.rate
        self.rate = ratio(inflow, senders) - ratio(inflow - net, leavers)
        self.grown *= 1 + ratio(net, at_risk)
        return Period(survivors, self.population, at_risk, net)


def migrate(
    survivors: Floats, by_age: Floats, inflow: Floats, outflow: Floats, history: History
) -> Floats:
    """The population after total flows [trajectory, place] are spread by age and sex.

    The schedule holds rates, so migrants have the ages of the people it is applied to: the place's
    own for those who leave, and the senders' for those who arrive.
    """
    schedule = reference_schedule(by_age.shape[-1])
    senders = by_age.sum(axis=1, keepdims=True) if history.is_world else by_age
    arrival_ages = _shares(senders * schedule)
    arrival_sexes = _shares(np.einsum("...a->...", survivors)) * inflow[..., None]
    leaving = ratio(outflow, np.vecdot(by_age, schedule))[..., None] * schedule
    staying = 1 - np.minimum(leaving, MAX_SHARE_LEAVING, out=leaving)
    population = survivors * staying[..., None, :]
    population += arrival_sexes[..., None] * arrival_ages[..., None, :]

    gulf = history.is_gulf
    if gulf.any():
        ages = np.broadcast_to(arrival_ages, by_age.shape)[:, gulf, None]
        arrived = survivors[:, gulf] + arrival_sexes[:, gulf, :, None] * ages
        population[:, gulf] = arrived - gulf_departures(arrived, outflow[:, gulf])
    return population


def gulf_departures(population: Floats, outflow: Floats) -> Floats:
    """Outflows from the ages at which the population exceeds the schedule: the older workers."""
    by_age = population.sum(axis=-2)
    excess = np.maximum(_shares(by_age) - reference_schedule(by_age.shape[-1]), 0)
    leaving = ratio(outflow[..., None] * _shares(excess), by_age)
    return population * np.minimum(leaving, MAX_SHARE_LEAVING)[..., None, :]


def rebalance(population: Floats, survivors: Floats, groups: Ints) -> None:
    """Make each group's net migration zero at every age and sex, in place (equation 11).

    The excess is shared in proportion to the population after migration, where the paper has that
    before it. No count can then fall below zero.
    """
    members = (groups == np.arange(groups.max() + 1)[:, None]).astype(float)
    flat = (*population.shape[:2], -1)
    factor = ratio(members @ survivors.reshape(flat), members @ population.reshape(flat))
    population *= factor[:, groups].reshape(population.shape)


def _shares(values: Floats) -> Floats:
    return ratio(values, values.sum(axis=-1, keepdims=True))
