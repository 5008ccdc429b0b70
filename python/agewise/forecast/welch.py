"""Migration by the rules of Welch, Ševčíková and Raftery (2024): their equations 8 to 13."""

import numpy as np

from agewise.demography.arrays import Floats, Ints, ratio
from agewise.forecast.age_index import masi, reference_schedule, sender_masi
from agewise.forecast.batches import Batch, as_batch, sum_places
from agewise.forecast.draws import paired_noise
from agewise.forecast.flow_split import split
from agewise.forecast.history import History
from agewise.forecast.model import Fit
from agewise.forecast.moves import MAX_SHARE_LEAVING, Moves, both_sexes, cancelled, shares, total

INFLOW_SHARE_OF_ADJUSTMENT = 0.5  # w in equation 11


class WelchMigration:
    """Each place's net rate follows the fitted autoregression, and returns to its own mu."""

    def __init__(
        self, history: History, fit: Fit, steps: int, trajectories: range, seed: int
    ) -> None:
        self.history, self.fit = history, fit
        self.mu, self.phi, sigma = fit.posterior.parameters(trajectories)
        noise = paired_noise([seed, 1], trajectories, (steps, sigma.shape[1]))
        self.errors = sigma * noise.swapaxes(0, 1)
        origin = both_sexes(history.population[:, -1])
        self.own_baseline = masi(origin)
        self.sender_baseline = sender_masi(origin, history.is_world)
        self.groups = balancing_groups(history)
        # A place that migration founded in the last period has no rate to start from.
        self.rate = np.where(np.isnan(fit.rates.net[:, -1]), self.mu, fit.rates.net[:, -1])
        self.rate_before = fit.rates.net[:, -2:][:, 0]

    def moves(self, step: int, survivors: Batch) -> Moves:
        """Draw a rate, split it, de-standardise, spread by age and sex, and rebalance."""
        history, model = self.history, self.fit.model
        by_age = both_sexes(survivors)
        # People at risk, weighted by how their ages have changed since the origin (equation 10).
        senders = leavers = at_risk = total(survivors)
        if model.is_standardised:
            sender_index = sender_masi(by_age, history.is_world)
            senders = at_risk * ratio(sender_index, self.sender_baseline, empty=1.0)
            leavers = at_risk * ratio(masi(by_age), self.own_baseline, empty=1.0)

        gap = model.variant.regressor(self.rate, self.rate_before) - self.mu
        drawn = self.mu + self.phi * gap + self.errors[step]
        inflow_rate, outflow_rate = split(drawn, self.fit.rates.mixed_model)
        inflow, outflow = inflow_rate * senders, outflow_rate * leavers
        moved = spread_by_age(survivors, inflow, outflow, history)
        net = total(moved)
        if history.is_world:
            rebalance(moved, survivors, self.groups)
            net = cancelled(total(moved), at_risk)

        # The next draw starts from the rate that came about (equation 12).
        inflow += INFLOW_SHARE_OF_ADJUSTMENT * (net - (inflow - outflow))
        self.rate_before = self.rate
        self.rate = ratio(inflow, senders) - ratio(inflow - net, leavers)
        return Moves(moved, net, np.maximum(inflow, np.maximum(net, 0)))


def balancing_groups(history: History) -> Ints:
    """1 for the Gulf states and their labour suppliers, and 0 for the rest of the world."""
    corridor = history.is_gulf | history.is_gulf_supplier
    both_can_balance = (
        history.is_gulf.any() and history.is_gulf_supplier.any() and (~corridor).sum() > 1
    )
    return (corridor & both_can_balance).astype(int)


def spread_by_age(survivors: Batch, inflow: Floats, outflow: Floats, history: History) -> Batch:
    """Net migrants by sex and age, from total flows [trajectory, place].

    The schedule holds rates, so migrants have the ages of the people it is applied to: the place's
    own for those who leave, and the senders' for those who arrive.
    """
    by_age = both_sexes(survivors)
    schedule = reference_schedule(by_age.shape[-1]).astype(np.float32)
    senders = by_age.sum(axis=1, keepdims=True) if history.is_world else by_age
    arrival_ages = as_batch(shares(senders * schedule))
    arrival_sexes = as_batch(shares(survivors.sum(axis=-1)) * inflow[..., None])
    moved = np.multiply(arrival_sexes[..., None], arrival_ages[..., None, :], order="F")
    gulf = history.is_gulf
    in_gulf = moved[:, gulf] - gulf_departures(
        survivors[:, gulf] + moved[:, gulf], outflow[:, gulf]
    )

    intensity = as_batch(ratio(outflow, np.einsum("...a,a", by_age, schedule)))
    leaving = np.minimum(np.multiply(intensity[..., None], schedule, order="F"), MAX_SHARE_LEAVING)
    moved -= survivors * leaving[..., None, :]
    moved[:, gulf] = in_gulf
    return moved


def gulf_departures(population: Floats, outflow: Floats) -> Floats:
    """Outflows from the ages at which the population exceeds the schedule: the older workers."""
    by_age = both_sexes(population)
    excess = np.maximum(shares(by_age) - reference_schedule(by_age.shape[-1]), 0)
    leaving = ratio(outflow[..., None] * shares(excess), by_age)
    return population * np.minimum(leaving, MAX_SHARE_LEAVING)[..., None, :]


def rebalance(moved: Batch, survivors: Batch, groups: Ints) -> None:
    """Make each group's net migration zero at every age and sex, in place (equation 11).

    The excess is shared in proportion to the people at risk. The paper does not say what happens
    if that empties an age group: here the rest is then shared among the people who are left.
    """
    members = groups == np.arange(groups.max() + 1)[:, None]

    def share_out(people: Batch) -> None:
        excess = as_batch(ratio(sum_places(members, moved), sum_places(members, people)))
        moved[:] -= people * np.take(excess.T, groups, axis=-2).T

    share_out(survivors)
    if (moved < (fewest := -MAX_SHARE_LEAVING * survivors)).any():
        np.maximum(moved, fewest, out=moved)
        share_out(survivors + moved)
        np.maximum(moved, -survivors, out=moved)
