"""Our central path of migration: its level in each future step, and its ages."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography.arrays import Bools, Floats, ratio
from agewise.demography.migrant_ages import (
    Flows,
    MigrantAges,
    ages_of_flows,
    lasting_profile,
    mean_step,
    with_turnover,
)
from agewise.demography.rogers_castro import DEFAULT_M, flows
from agewise.migration.level import Design, future_rates, held_level, stored_design
from agewise.migration.past import Past

PROFILE_YEARS = 15
"""Migrants' ages come from this many years, as in Raymer et al. (2025)."""


@dataclass(frozen=True)
class CentralPath:
    """Counts are persons in one step. Populations are (..., place, sex, age)."""

    net: Floats
    """(place, step): net migrants, if the place kept the people that it has at the origin."""
    held: Floats
    """(place): the recent level without shocks, for methods that hold migration constant."""
    ages: MigrantAges
    is_modelled: Bools
    """(place): whether the residual says too little, so that its ages are mostly the standard's."""
    people: Floats
    """(place, sex, age): the population at the origin."""

    def select(self, rows: ArrayLike) -> "CentralPath":
        rows = np.asarray(rows)
        ages = self.ages.select(rows)
        return CentralPath(
            self.net[rows], self.held[rows], ages, self.is_modelled[rows], self.people[rows]
        )

    def net_total(self, step: int, survivors: Floats) -> Floats:
        """Each place's net migrants in a step, counted from 0. The last step's level goes on."""
        return self._standardised(self.net[:, min(step, self.net.shape[1] - 1)], survivors)

    def migrants(self, step: int, survivors: Floats, is_world: bool = False) -> Flows:
        """A step's flows by sex and age. In a world, the places' net totals cancel."""
        net = self.net_total(step, survivors)
        return self.ages.flows(balanced(net) if is_world else net, survivors)

    def constant(self, survivors: Floats) -> Flows:
        """A step's flows at the held level."""
        return self.ages.flows(self._standardised(self.held, survivors), survivors)

    @property
    def held_by_age(self) -> Floats:
        """The held level as fixed numbers, (place, sex, age)."""
        return self.ages.net_by_age(self.held, self.people)

    def _standardised(self, net: Floats, survivors: Floats) -> Floats:
        """A net outflow follows the place's own people at the ages of leaving (Welch et al. 2024,
        equation 10), so it slows as they dwindle. A net inflow comes from elsewhere, so it does
        not grow with the population that it builds.
        """
        change = ratio(self.ages.likely_leavers(survivors), self.ages.likely_leavers(self.people))
        return np.where(net < 0, net * change, net)


def central_path(
    past: Past, steps: int, origin_year: int, design: Design | None = None
) -> CentralPath:
    """The next `steps`. The level's constants are those chosen on outcomes before `origin_year`."""
    rates = future_rates(past, steps, design or stored_design(origin_year))
    net = past.step_years * rates * past.people.sum(axis=(-2, -1))[:, None]
    return CentralPath(net, held_level(past), *fit_ages(past), past.people)


def fit_ages(past: Past) -> tuple[MigrantAges, Bools]:
    """The ages of the last usable years' migrants, and where they are mostly the standard's."""
    is_recent = past.last_usable(PROFILE_YEARS, np.isfinite(past.residual.sum(axis=(-2, -1))))
    residual = np.where(is_recent[..., None, None], past.residual, np.nan)
    net, is_modelled = lasting_profile(residual, past.at_risk, past.step_years)
    has_residual = np.asarray(is_recent.any(axis=1))
    people = np.where(has_residual[:, None, None], mean_step(past.at_risk, is_recent), past.people)
    is_modelled |= ~has_residual

    rate = np.full(len(net), np.nan) if past.gross_rate is None else past.gross_rate
    rate = past.step_years * np.where(np.isnan(rate), DEFAULT_M, rate)
    moves = with_turnover(net, people, rate, past.step_years)
    if past.given_shares is not None:
        totals = flows(held_level(past), people.sum(axis=(-2, -1)), rate)
        given = np.stack(totals)[..., None, None] * past.given_shares.swapaxes(0, 1)
        moves = Flows(*np.where(np.isnan(given), np.stack(moves), given))
    return ages_of_flows(moves, people, past.step_years), is_modelled


def balanced(net: Floats) -> Floats:
    """Totals (..., place) that cancel: gains and losses meet halfway, each place pro rata.

    No place changes sign, as it can where the excess is shared by population.
    """
    gains, losses = np.maximum(net, 0), np.maximum(-net, 0)
    gained, lost = gains.sum(axis=-1, keepdims=True), losses.sum(axis=-1, keepdims=True)
    moved = np.sqrt(gained * lost)
    return gains * ratio(moved, gained) - losses * ratio(moved, lost)
