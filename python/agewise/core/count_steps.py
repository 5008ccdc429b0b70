"""Steps in one place's counts that no births, deaths or migration made: mergers and recounts.

Arrays are (year, sex, age), by calendar year and the age reached at its end.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from agewise.demography.arrays import Bools, Floats, ratio
from agewise.demography.cohort_component import cohorts_at_start
from agewise.demography.indicators import OLD_AGE, WORKING_AGE
from agewise.demography.migrant_ages import standard_shares
from agewise.demography.shocks import SMALLEST_INFLUX, chance_of_net_rate, median, spread

TERRITORY, RECOUNT = "territory", "recount"
SMALLEST_STEP, LARGEST_RECOUNT = 0.005, 0.05
"""Shares of the population."""
_DEVIATIONS, _NEIGHBOURS = 5, 5
# Migration has runs of high years, while a recount leaves the years beside it as they were.
_SHARE_NEXT_YEAR = 0.2
# Cosines between age profiles in five-year groups.
_LIKE_USUAL_MIGRATION, _LIKE_THE_STANDARD = 0.9, 0.97


@dataclass(frozen=True)
class Counts:
    """NaN marks a year that lacks one of these."""

    start: Floats
    end: Floats
    deaths: Floats
    """By age at death."""
    stated_migration: Floats
    """(year): net migrants, where the office counts them."""

    @cached_property
    def survivors(self) -> Floats:
        """Births are not known here, so the infants are taken as counted."""
        earlier = self.deaths / 2
        earlier[..., -1] = 0
        died = self.deaths - earlier + np.roll(earlier, 1, axis=-1)
        left = np.maximum(cohorts_at_start(self.start, self.end[..., 0]) - died, 0)
        left[..., 0] = self.end[..., 0]
        return left

    @cached_property
    def sizes(self) -> Floats:
        return self.survivors.sum(axis=(1, 2))

    @cached_property
    def rates(self) -> Floats:
        """(year): the residual per head."""
        return ratio(self.end.sum(axis=(1, 2)), self.sizes, empty=np.nan) - 1

    def usual_residual(self, year: int, is_step: Bools) -> Floats:
        """The year's residual at the rates of the ordinary years near it."""
        near = np.abs(np.arange(len(is_step)) - year) <= _NEIGHBOURS
        near &= ~is_step & np.isfinite(self.rates)
        near[year] = False
        if near.any():
            # The half nearest the median leaves out other steps that are not yet known.
            gaps = np.abs(self.rates - np.median(self.rates[near]))
            near &= gaps <= np.median(gaps[near])
        people = self.survivors[near].sum(axis=0)
        rates = ratio(self.end[near].sum(axis=0) - people, people)
        return self.survivors[year] * np.minimum(rates, 10)

    def step(self, year: int, is_step: Bools) -> Floats:
        """The people whom a break at this year's end added: those that migration leaves over."""
        survivors, migrants = self.survivors[year], self.usual_residual(year, is_step)
        if np.isfinite(stated := self.stated_migration[year]):
            movers = standard_shares(survivors.shape[-1])[0] * survivors
            migrants = migrants + (stated - migrants.sum()) * ratio(movers, movers.sum())
        step = self.end[year] - np.maximum(survivors + migrants, 0)
        if not self.has_new_events(year):
            step[:, 0] = self.end[year, :, 0] * ratio(
                step[:, 1:5].sum(), self.end[year, :, 1:5].sum()
            )
        return step

    def has_new_events(self, year: int) -> bool:
        """Whether the year's deaths are those of the place as it is after the break.

        They are where a merger takes effect on 1 January and people are counted on 31 December.
        """
        deaths = self.deaths.sum(axis=(1, 2))
        old, new = (each[year, :, OLD_AGE:].sum() for each in (self.start, self.end))
        if not (old > 0 and new > 0 and deaths[year] > 0) or abs(np.log(new / old)) < 0.1:
            return False
        before = deaths[max(year - 3, 0) : year]
        after = deaths[year + 1 : year + 4] * old / new
        if not (known := [x for x in (*before, *after) if x > 0]):
            return False
        return bool(np.log(deaths[year] / np.median(known)) / np.log(new / old) > 0.5)


def find_steps(counts: Counts) -> dict[int, str]:
    """The kind of each break that the counts themselves show, by the year at whose end it lies."""
    rates = counts.rates
    years = np.arange(len(rates))
    apart = np.abs(years - years[:, None])
    neighbours = np.where((apart > 0) & (apart <= _NEIGHBOURS), rates, np.nan)
    unusual = rates - np.nan_to_num(median(neighbours))
    stated = ratio(counts.stated_migration, counts.sizes)
    unexplained = np.where(np.isnan(stated), unusual, rates - stated)
    noise = np.fmax(spread(neighbours), chance_of_net_rate(counts.sizes))
    is_large = np.fmin(np.abs(unusual), np.abs(unexplained)) > np.fmax(
        _DEVIATIONS * noise, SMALLEST_STEP
    )
    is_large &= np.isfinite(rates)
    # A flow that stops for a year, as in a pandemic, is no break.
    is_large &= (rates * np.sign(unusual) > SMALLEST_STEP / 2) | np.isfinite(stated)

    is_at_all_ages, is_migration = np.zeros((2, len(rates)), bool)
    for year in np.flatnonzero(is_large).tolist():
        usual = counts.usual_residual(year, is_large)
        excess = counts.end[year] - counts.survivors[year] - usual
        young, old = _relative_rates(excess, counts.survivors[year])
        is_at_all_ages[year] = 0.5 < young < 2 and 0.5 < old < 2
        # Those who flee take their children, and leave the old behind.
        is_flight = old < 0.5 and (young > 0.5 or abs(unexplained[year]) > LARGEST_RECOUNT)
        is_migration[year] = is_flight or _has_ages_of_migrants(usual, excess)

    found = {}
    for year in np.flatnonzero(is_large).tolist():
        may_be_recount = is_at_all_ages[year] or not is_migration[year]
        may_share = is_at_all_ages & is_at_all_ages[year]
        if is_at_all_ages[year] and abs(unexplained[year]) > LARGEST_RECOUNT:
            found[year] = TERRITORY
        elif np.isfinite(stated[year]) or (
            may_be_recount and _stands_alone(unusual, may_share, year)
        ):
            found[year] = RECOUNT
    return found


def _stands_alone(unusual: Floats, may_share: Bools, year: int) -> bool:
    """Whether the years beside a step are ordinary.

    Counts that were moved to 1 January from another day share a step between two years.
    """
    first = year - int(year > 0 and may_share[year - 1])
    last = year + int(first == year and may_share[year + 1 : year + 2].any())
    before, after = (x[np.isfinite(x)] for x in (unusual[:first][-2:], unusual[last + 1 :][:2]))
    beside = np.concatenate([before[-1:], after[:1]])
    # With no later year to tell, a small step may be the start of a run of migration.
    is_settled = len(after) > 0 or abs(unusual[year]) > SMALLEST_INFLUX
    has_company = len(before) + len(after) >= 2
    return has_company and is_settled and bool(all(abs(beside / unusual[year]) < _SHARE_NEXT_YEAR))


def _relative_rates(excess: Floats, people: Floats) -> tuple[float, float]:
    """The step per head among children and among the old, over that among everybody."""
    overall = excess.sum() / people.sum()
    old_from = min(OLD_AGE, people.shape[-1] - 1)
    young, old = (
        float(ratio(excess[:, ages].sum(), overall * people[:, ages].sum()))
        for ages in (slice(1, WORKING_AGE), slice(old_from, None))
    )
    return young, old


def _has_ages_of_migrants(usual: Floats, excess: Floats) -> bool:
    """Whether the excess is more or less of the place's usual migration, or of the standard."""
    starts = np.arange(0, excess.shape[-1], 5)
    own, standard, step = (
        np.add.reduceat(each.sum(axis=0), starts)
        for each in (usual, standard_shares(excess.shape[-1]), excess)
    )
    cosines = [
        abs(ratio(step @ x, np.linalg.norm(step) * np.linalg.norm(x))) for x in (own, standard)
    ]
    return bool(cosines[0] > _LIKE_USUAL_MIGRATION or cosines[1] > _LIKE_THE_STANDARD)
