"""Joint trajectories of migration and population: equations 8 to 13, for all places at once."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from agewise.methods import projection
from agewise.methods.arrays import Floats, Ints, ratio
from agewise.methods.forecast.age_index import masi, reference_schedule, sender_masi
from agewise.methods.forecast.draws import paired_noise
from agewise.methods.forecast.flow_split import split
from agewise.methods.forecast.history import History
from agewise.methods.forecast.model import Fit

# In one period migration at most halves or doubles a place. WPP 2019 spans -0.29 to 0.97.
RATE_LIMITS = (-0.5, 1.0)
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


def simulate(
    history: History,
    fit: Fit,
    vital_rates: Iterable[projection.Rates],
    trajectories: range,
    seed: int,
) -> Iterator[Period]:
    """Yield each period of the given trajectories. Models share their random numbers."""
    steps = list(vital_rates)
    mu, phi, sigma = fit.posterior.parameters(trajectories)
    freedom = fit.model.variant.degrees_of_freedom
    errors = paired_noise([seed, 1], trajectories, (len(steps), mu.shape[1]), freedom)
    population = np.broadcast_to(
        history.population[:, -1], (len(trajectories), *history.population[:, -1].shape)
    )
    at_origin = history.population[:, -1].sum(axis=1)
    own_baseline, sender_baseline = masi(at_origin), sender_masi(at_origin, history.is_world)
    groups = balancing_groups(history)
    # A place that migration founded in the last period has no rate to start from.
    rate = np.where(np.isnan(fit.rates.net[:, -1]), mu, fit.rates.net[:, -1])
    earlier = fit.rates.net[:, -2:][:, 0]
    scale_in = scale_out = np.ones_like(mu)

    for step, rates in enumerate(steps):
        survivors = projection.step(population, rates).survivors
        by_age = survivors[..., 0, :] + survivors[..., 1, :]
        at_risk = by_age.sum(axis=-1)
        if fit.model.is_standardised:
            scale_in = ratio(sender_masi(by_age, history.is_world), sender_baseline, empty=1.0)
            scale_out = ratio(masi(by_age), own_baseline, empty=1.0)

        expected = mu + phi * (fit.model.variant.regressor(rate, earlier) - mu)
        drawn = np.clip(expected + sigma * errors[:, step], *RATE_LIMITS)
        inflow, outflow = split(drawn, fit.rates.mixed_model)
        inflow, outflow = inflow * scale_in * at_risk, outflow * scale_out * at_risk
        population = migrate(survivors, by_age, inflow, outflow, history)
        if history.is_world:
            rebalance(population, survivors, groups)

        net = np.einsum("...sa->...", population) - at_risk
        adjustment = net - (inflow - outflow)
        inflow += INFLOW_SHARE_OF_ADJUSTMENT * adjustment
        outflow = inflow - net
        earlier = rate
        rate = ratio(inflow, scale_in * at_risk) - ratio(outflow, scale_out * at_risk)
        yield Period(survivors, population, at_risk, net)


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
