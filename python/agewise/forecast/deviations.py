"""Migration as the centre's, plus deviations from Welch's age-standardised autoregression.

Except in the far tails, deviations are symmetric in persons. Their median is zero, and so is the
mean of their sum over a world, so neither drawing nor balancing them moves the centre.
"""

from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Floats, ratio
from agewise.demography.cohort_component import birth_shares, cohorts_at_start
from agewise.forecast.age_index import YEARS, masi, reference_schedule, sender_masi
from agewise.forecast.batches import Batch, as_batch, weighted_sum
from agewise.forecast.centre import Centre
from agewise.forecast.constants import Constants
from agewise.forecast.draws import paired_noise
from agewise.forecast.flow_split import split
from agewise.forecast.history import History
from agewise.forecast.model import Fit, migration_rates
from agewise.forecast.moves import MAX_SHARE_LEAVING, Moves, both_sexes, cancelled, shares, total
from agewise.forecast.past_errors import OLDER_FROM, RECENT_PERIODS, older_migration
from agewise.forecast.vital_paths import known_mean

# Where the centre's own net flow is under this share of the people in a period, its ages say less
# than the standard schedule does.
SMALL_FLOW = 0.01
# A mass movement takes people of all ages. At this net rate in a period, half of a deviation does.
MASS_MOVEMENT = 0.1
# The standard deviation of a period's error among older people stops here. Larger past swings, as
# after a war, did not last, and as lasting errors they would multiply the old or remove them.
LARGEST_OLDER_SIGMA = 0.15


class CentralMigration(NamedTuple):
    """What all trajectories need of the centre, by [place, step]."""

    profiles: Floats
    """[..., 3, sex, age]: the centre's net arrivals; the ages of one more migrant; and those of the
    people under OLDER_FROM, who make up for an error among the older."""
    leaving: Floats  # ..., sex, age: the centre's net departures, as a share of those at risk
    of_world: Floats  # step, sex, age: the centre's net migrants summed, which total zero
    at_risk: Floats
    younger_at_risk: Floats
    flow_product: Floats  # immigration times emigration
    age_effect: Floats  # how the ages of migrants' home populations have changed since the origin
    older_sigma: Floats  # place
    older_persistence: float
    is_world: bool


def central_migration(history: History, centre: Centre, survival: Floats) -> CentralMigration:
    """`survival` [place, step, sex, age] is that of the central trajectory."""
    born = centre.births[..., None] * birth_shares(centre.sex_ratio_at_birth)
    survivors = cohorts_at_start(centre.population[:, :-1], born) * survival
    net, at_risk = centre.population[:, 1:] - survivors, total(survivors)
    groups = survivors.shape[-1]

    standard = shares(survivors * reference_schedule(groups), (2, 3))
    main_flow = np.maximum(np.sign(total(net))[..., None, None] * net, 0)
    # Gains and losses that cancel, like students', are no guide to the ages of further migrants.
    own = shares(main_flow, (2, 3)) * np.abs(total(net))[..., None, None]
    one_more = shares(own + SMALL_FLOW * at_risk[..., None, None] * standard, (2, 3))
    younger = survivors * (YEARS * np.arange(groups) < OLDER_FROM)

    by_age = both_sexes(np.concatenate([centre.population[:, :1], survivors], axis=1))
    senders, leavers = (
        ratio(index[:, 1:], index[:, :1], empty=1.0)
        for index in (sender_masi(by_age.swapaxes(0, 1), history.is_world).T, masi(by_age))
    )
    immigration, emigration = _gross_flows(history, centre, at_risk)
    arriving = ratio(immigration, immigration + emigration, empty=0.5)
    # Rounding leaves a release's countries a few thousand migrants short of cancelling.
    left_over = total(net).sum(axis=0)
    return CentralMigration(
        np.stack([np.maximum(net, 0), one_more, shares(younger, (2, 3))], axis=2),
        ratio(np.maximum(-net, 0), survivors),
        net.sum(axis=0) - left_over[:, None, None] * shares(survivors.sum(axis=0), (1, 2)),
        at_risk,
        total(younger),
        immigration * emigration,
        arriving * senders + (1 - arriving) * leavers,
        *older_migration(history),
        history.is_world,
    )


def _gross_flows(history: History, centre: Centre, at_risk: Floats) -> tuple[Floats, Floats]:
    """The centre's immigration and emigration. Where it has net migration only, that is split."""
    mixed_model = migration_rates(history, is_standardised=False).mixed_model
    inflow, outflow = split(ratio(total(centre.net_migration), at_risk).T, mixed_model)
    is_given = np.isfinite(centre.immigration + centre.emigration)
    return (
        np.where(is_given, centre.immigration, inflow.T * at_risk).clip(0),
        np.where(is_given, centre.emigration, outflow.T * at_risk).clip(0),
    )


class Deviations:
    """The migration of a batch of trajectories. All models draw the same random numbers."""

    def __init__(
        self,
        central: CentralMigration,
        fit: Fit,
        constants: Constants,
        trajectories: range,
        seed: int,
    ) -> None:
        self.central = central
        places, steps = central.at_risk.shape
        rates = deviating_rates(fit, constants, central.at_risk[:, 0], steps, trajectories, seed)
        if fit.model.is_standardised:
            rates *= central.age_effect
        # Migration does not feed on itself: the further a place has strayed, the less a deviation
        # adds, so that it can neither empty the place nor more than double it.
        strayed = rates.cumsum(axis=-1)
        rates = np.diff(strayed / (1 + np.abs(strayed)), prepend=0)
        of_all_ages = np.abs(rates) / (np.abs(rates) + MASS_MOVEMENT)
        self.at_migrating_ages = as_batch((1 - of_all_ages) * rates * central.at_risk)
        self.at_all_ages = as_batch(of_all_ages * rates * central.at_risk)

        kept = central.older_persistence
        scores = paired_noise([seed, 5], trajectories, (steps, places)).swapaxes(1, 2)
        for step in range(1, steps):
            scores[..., step] = (
                kept * scores[..., step - 1] + np.sqrt(1 - kept**2) * scores[..., step]
            )
        sigma = np.minimum(constants.migrant_ages * central.older_sigma, LARGEST_OLDER_SIGMA)
        self.older_rates = as_batch(np.expm1(sigma[:, None] * scores))

    def moves(self, step: int, survivors: Batch) -> Moves:
        """The centre's arrivals are numbers, and its departures are rates."""
        central = self.central
        weights = np.ones((*survivors.shape[:2], 3), np.float32, "F")
        older, older_rate = slice(OLDER_FROM // YEARS, None), self.older_rates[..., step]
        everybody, older_people = total(survivors), total(survivors[..., older])
        # Once half of the younger people have gone, further departures dwindle with those left.
        left = ratio(everybody - older_people, central.younger_at_risk[:, step] / 2).clip(0, 1)
        at_migrating_ages, at_all_ages = (
            np.maximum(each[..., step], each[..., step] * left)
            for each in (self.at_migrating_ages, self.at_all_ages)
        )
        weights[..., 1], weights[..., 2] = at_migrating_ages, -older_rate * older_people
        moved = weighted_sum(central.profiles[:, step], weights)
        leaving = as_batch(central.leaving[:, step])
        per_head = as_batch(ratio(at_all_ages, everybody))
        people = np.subtract(per_head[..., None, None], leaving, order="F")
        people[..., older] += older_rate[..., None, None]
        people *= survivors
        moved += people
        np.multiply(survivors, -np.maximum(leaving, MAX_SHARE_LEAVING), out=people)
        np.maximum(moved, people, out=moved)

        if central.is_world:
            # Equation 11, on the deviations alone: those of each age and sex cancel over the world.
            np.add(survivors, moved, out=people)
            excess = ratio(moved.sum(axis=1) - central.of_world[step], people.sum(axis=1))
            people *= as_batch(np.minimum(excess, 1))[:, None]
            moved -= people
            net = cancelled(total(moved), central.at_risk[:, step])
        else:
            net = total(moved)
        # As one flow rises by a factor, the other falls by it. Neither can turn negative.
        immigration = (net + np.sqrt(net**2 + 4 * central.flow_product[:, step])) / 2
        return Moves(moved, net, immigration)


def deviating_rates(
    fit: Fit, constants: Constants, people: Floats, steps: int, trajectories: range, seed: int
) -> Floats:
    """Net rates less their expected path, as [trajectory, place, step].

    The two trajectories of an antithetic pair share their parameters, and mirror each other.
    """
    pair, is_second = np.divmod(np.asarray(trajectories), 2)
    mu, phi, sigma = fit.posterior.parameters(pair)
    places = mu.shape[1]
    noise = paired_noise([seed, 1], trajectories, (steps + 1, places))
    level = (1 - 2 * is_second[:, None]) * (mu - fit.posterior.mean_mu)
    # The autoregression is sure of a level that it has seen for decades, but such levels shift.
    of_size = constants.level_error / np.sqrt(1 + people / constants.steady_size)
    of_past = constants.level_share * known_mean(np.abs(fit.rates.net[:, -RECENT_PERIODS:]))
    level += np.hypot(of_size, of_past) * noise[:, -1]
    # A calm past does not promise a calm future, so sigma itself is uncertain.
    turbulence = paired_noise([seed, 3], trajectories, (places,), mirrored=False)
    sigma = sigma * np.exp(constants.turbulence * turbulence)
    rates = [np.zeros_like(level)] * 2
    for step in range(steps):
        gap = fit.model.variant.regressor(rates[-1], rates[-2]) - level
        rates.append(level + phi * gap + sigma * noise[:, step])
    return np.moveaxis(np.array(rates[2:]), 0, -1)
