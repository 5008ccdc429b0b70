"""The ages and sexes of future migrants, from a place's own past.

Arrays are (..., sex, age), by the age group reached at the end of a step of one or five years.
Those who arrive are spread by shares. Those who leave are drawn by rates from the people who are
there, so no cohort can lose more than it has.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography.arrays import Bools, Floats, ratio
from agewise.demography.indicators import OLD_AGE
from agewise.demography.rogers_castro import schedule

# At these ages a residual is mostly error in the counts, and a rate from it can exceed mortality.
NO_MIGRANTS_FROM = 90
# Beyond this, the flow against the total is over half the size of the flow with it.
GROSS_PER_NET = 3
# Errors in the counts repeat too, but seldom change a cohort by this share before old age.
SMALLEST_EXCHANGE = 0.05
# The young who replace the old have children, who grow old and are replaced in turn. Without a
# limit on the exchange, as a multiple of its past size, a place could multiply on no net inflow.
LARGEST_EXCHANGE = 3
MAX_SHARE_LEAVING = 0.9  # of any one age and sex, in one step


class Flows(NamedTuple):
    """Persons who move in one step."""

    immigrants: Floats
    emigrants: Floats

    @property
    def net(self) -> Floats:
        return self.immigrants - self.emigrants


@dataclass(frozen=True)
class MigrantAges:
    """How each place's migration is spread, in three parts. Arrays are (place, sex, age).

    The net total has the ages of `arrivals` or of `departures`. The exchange is a loss at some ages
    that an equal gain at others makes up for, as when students replace graduates. The turnover
    comes and goes at the same age, so it adds to both flows and changes no population.
    """

    arrivals: Floats
    """Shares of a net inflow, which sum to 1."""
    departures: Floats
    """Relative rates of leaving, for a net outflow."""
    exchange_arrivals: Floats
    """Those who replaced the exchange's emigrants in a mean past step, in persons."""
    exchange_rates: Floats
    """The share of each cohort that leaves in the exchange, in one step."""
    turnover_rates: Floats

    def select(self, rows: ArrayLike) -> "MigrantAges":
        return MigrantAges(*(getattr(self, each.name)[np.asarray(rows)] for each in fields(self)))

    def likely_leavers(self, survivors: Floats) -> Floats:
        """The people of each place, weighted by their relative rates of leaving."""
        return np.einsum("...sa,...sa->...", survivors, self.departures)

    def exchange_for(self, net_total: Floats, survivors: Floats) -> Floats:
        """The part of the exchange that a total chosen by the user keeps: at most as many people.

        Otherwise a total of zero would go on trading the old for the young, and that trade, not
        the total, would decide the population's size.
        """
        exchanged = _total(survivors * self.exchange_rates)
        return np.minimum(ratio(np.abs(net_total), exchanged), 1)

    def net_by_age(self, net_total: Floats, survivors: Floats, exchange: ArrayLike = 1) -> Floats:
        """Net migrants by sex and age, for totals (..., place) and the people about to migrate.

        They add up to the total, unless it would take nearly everybody at the ages of leaving.
        """
        return self._gains_and_losses(net_total, survivors, exchange).net

    def flows(self, net_total: Floats, survivors: Floats, exchange: ArrayLike = 1) -> Flows:
        """The immigrants and emigrants whose difference is `net_by_age`."""
        gains, losses = self._gains_and_losses(net_total, survivors, exchange)
        turnover = np.minimum(survivors * self.turnover_rates, survivors - losses)
        return Flows(gains + turnover, losses + turnover)

    def _gains_and_losses(self, net_total: Floats, survivors: Floats, exchange: ArrayLike) -> Flows:
        inflow, outflow = np.maximum(net_total, 0), np.maximum(-net_total, 0)
        leaving = _cells(ratio(outflow, self.likely_leavers(survivors))) * self.departures
        np.minimum(leaving, MAX_SHARE_LEAVING, out=leaving)
        gains, losses = _cells(inflow) * self.arrivals, leaving * survivors
        if not np.any(exchange):
            return Flows(gains, losses)
        rates = np.minimum(_cells(exchange) * self.exchange_rates, MAX_SHARE_LEAVING - leaving)
        exchanged = rates * survivors
        growth = ratio(_total(exchanged), _total(self.exchange_arrivals))
        kept = np.minimum(growth, LARGEST_EXCHANGE)
        exchanged *= _cells(ratio(kept, growth))
        return Flows(gains + _cells(kept) * self.exchange_arrivals, losses + exchanged)


def standard_shares(groups: int, step_years: int = 1) -> Floats:
    """The Western standard schedule for two equal sexes, by the age group reached in a step."""
    by_age = aged_to_end_of_step(schedule(open_age=step_years * groups), step_years, groups)
    return np.stack([by_age, by_age]) / 2


def aged_to_end_of_step(yearly: Floats, step_years: int, groups: int) -> Floats:
    """The mean year's migrants by single age, in the groups that they reach by the step's end."""
    ages = np.arange(yearly.shape[-1])[:, None] + np.arange(step_years)
    reached = np.minimum(ages // step_years, groups - 1)
    return yearly @ (reached[..., None] == np.arange(groups)).mean(axis=1)


def lasting_profile(
    residual: Floats, at_risk: Floats | None = None, step_years: int = 1
) -> tuple[Floats, Bools]:
    """A mean step's net migrants that are fit to be held, and where they follow the standard.

    `residual` and `at_risk` are (..., step, sex, age), and a step with NaN is left out. In the long
    run the migrants' ages decide the population's. A small total that is the difference of large
    gains and losses may be no more than error, as may a residual that lies mostly in old age.
    There the total goes on the standard's ages, and the place's departure from them is kept only as
    far as it is large beside the people `at_risk` and repeats from step to step.
    """
    groups = residual.shape[-1]
    ages = step_years * np.arange(groups)
    is_known = np.isfinite(_total(residual))
    can_move = ages < min(NO_MIGRANTS_FROM, ages[-1] - 1)
    steps = np.where(_cells(is_known) & can_move, residual, 0)
    net = mean_step(steps, is_known)
    total = _total(net)

    # Five-year groups keep heaping at single ages from counting as movement.
    gross = np.abs(np.add.reduceat(net, np.flatnonzero(ages % 5 == 0), axis=-1)).sum(axis=-2)
    moved, moved_old = gross.sum(axis=-1), gross[..., OLD_AGE // 5 :].sum(axis=-1)
    is_doubtful = (moved > GROSS_PER_NET * np.abs(total)) | (moved_old > moved / 2)

    shares, kept = standard_shares(groups, step_years), np.zeros_like(total)
    if at_risk is not None:
        people = mean_step(at_risk, is_known)
        shares = np.where(_cells(total < 0), _shares(shares * people), shares)
        gaps = steps - _cells(_total(steps)) * shares[..., None, :, :]
        cohort_change = np.cumsum(ratio(mean_step(gaps, is_known), people), axis=-1)
        is_large = (
            np.abs(cohort_change[..., ages <= OLD_AGE]).max(axis=(-2, -1)) > SMALLEST_EXCHANGE
        )
        kept = is_large * _repeating_share(gaps, is_known)
    kept = np.where(is_doubtful, kept, 1)
    return _cells(kept) * net + _cells((1 - kept) * total) * shares, kept < 0.5


def with_turnover(net: Floats, at_risk: Floats, gross_rate: Floats, step_years: int = 1) -> Flows:
    """Two flows whose difference is `net`, and whose mean per head is at least `gross_rate`.

    What is added comes and goes at the same ages, the standard's.
    """
    wanted = gross_rate * _total(at_risk) - _total(np.abs(net)) / 2
    movers = _shares(standard_shares(net.shape[-1], step_years) * at_risk)
    turnover = _cells(np.maximum(wanted, 0)) * movers
    return Flows(np.maximum(net, 0) + turnover, np.maximum(-net, 0) + turnover)


def ages_of_flows(flows: Flows, at_risk: Floats, step_years: int = 1) -> MigrantAges:
    """From a mean step's two flows, which the result gives back for their own net total.

    A place's past says nothing of the ages of a net flow in the other direction, so that follows
    the standard.
    """
    standard = np.broadcast_to(standard_shares(at_risk.shape[-1], step_years), at_risk.shape)
    gains, losses = np.maximum(flows.net, 0), np.maximum(-flows.net, 0)
    gained, lost = _total(gains), _total(losses)
    loss_rates = np.minimum(ratio(losses, at_risk), MAX_SHARE_LEAVING)
    return MigrantAges(
        arrivals=np.where(_cells(gained > lost), _shares(gains), standard),
        departures=np.where(
            _cells((lost > gained) & (_total(loss_rates) > 0)), loss_rates, standard
        ),
        exchange_arrivals=gains * _cells(np.minimum(ratio(lost, gained), 1)),
        exchange_rates=loss_rates * _cells(np.minimum(ratio(gained, lost), 1)),
        turnover_rates=ratio(np.minimum(*flows), at_risk),
    )


def mean_step(values: Floats, is_known: Bools) -> Floats:
    """The mean of (..., step, sex, age) over the known steps, or zero if there are none."""
    sums = np.where(_cells(is_known), values, 0).sum(axis=-3)
    return ratio(sums, _cells(is_known.sum(axis=-1)))


def _repeating_share(steps: Floats, is_known: Bools) -> Floats:
    """The share of the mean step's sum of squares that chance does not explain (James-Stein)."""
    count, mean = is_known.sum(axis=-1), mean_step(steps, is_known)
    scatter = _total(mean_step((steps - mean[..., None, :, :]) ** 2, is_known))
    by_chance = ratio(scatter, (count - 1) * _total(mean**2), empty=1.0)
    return np.clip(1 - by_chance, 0, 1)


def _total(values: Floats) -> Floats:
    return np.einsum("...sa->...", values)


def _cells(values: ArrayLike) -> np.ndarray:
    return np.asarray(values)[..., None, None]


def _shares(values: Floats) -> Floats:
    return ratio(values, _cells(_total(values)))
