"""What a forecast knows at its origin, in five-year periods and age groups."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Bools, Floats, Ints, ratio
from agewise.demography.cohort_component import Rates, Step, step
from agewise.demography.life_table import abridged_ages, life_table
from agewise.forecast.age_index import YEARS


def ages_of(mx: Floats) -> Ints:
    """The lower bounds of the age groups of abridged death rates."""
    return abridged_ages(YEARS * (mx.shape[-1] - 2))


def between_periods(mx: Floats) -> Floats:
    """Death rates at the end of each period [place, period, ...], from the periods' means.

    They lie between those of the periods on either side. The last period's change is carried on.
    """
    following = mx[:, -1:] * ratio(mx[:, -1:], mx[:, -2:][:, :1], empty=1.0)
    return np.sqrt(mx * np.concatenate([mx[:, 1:], following], axis=1))


class VitalRates(NamedTuple):
    """Rates by [place, period]. A period that the source does not give is NaN."""

    mx: Floats  # ..., sex, abridged age
    fertility: Floats  # ..., age: births per woman and year
    sex_ratio_at_birth: Floats

    @property
    def tfr(self) -> Floats:
        return YEARS * self.fertility.sum(axis=-1)

    @property
    def e0(self) -> Floats:
        return life_table(self.mx, ages_of(self.mx)).e0

    def for_projection(self) -> Rates:
        survival = life_table(self.mx, ages_of(self.mx)).survival_ratios()
        return Rates(survival, self.fertility, self.sex_ratio_at_birth, years=YEARS)


class ObservedFlows(NamedTuple):
    """Total flows in persons, one entry per place and period of a flow file."""

    place: Ints
    end: Floats  # on the time axis of `History.population`; fractional if the periods differ
    inflow: Floats
    outflow: Floats

    def where(self, keep: Bools) -> "ObservedFlows":
        return ObservedFlows(
            self.place[keep], self.end[keep], self.inflow[keep], self.outflow[keep]
        )


@dataclass(frozen=True)
class History:
    """The last time is the origin of every place. Shorter histories start with NaN."""

    population: Floats  # place, time, sex, age
    net_migration: Floats  # place, period: persons
    vital: VitalRates
    flows: ObservedFlows
    is_world: bool  # whether the places exchange migrants with each other only
    is_gulf: Bools
    is_gulf_supplier: Bools
    mx_of_year: Floats
    """[place, period, sex, abridged age]: the death rates of the single year that starts at the
    period's end, or of the last observed year. NaN for a source in five-year periods."""
    has_break: Bools
    """[place, period]: whether a change of territory or a recount moved the counts."""

    @property
    def residual(self) -> Floats:
        """Net migrants [place, period, sex, age]. NaN where a break would pass for them."""
        residual = self.population[:, 1:] - self.without_migration.survivors
        return np.where(self.has_break[..., None, None], np.nan, residual)

    @property
    def without_migration(self) -> Step:
        """Each period projected from its start with its own fertility and mortality."""
        return step(self.population[:, :-1], self.vital.for_projection())

    @property
    def net_rates(self) -> Floats:
        """Equation 2: net migrants over the end population without them. NaN if that is empty."""
        at_risk = self.population[:, 1:].sum(axis=(2, 3)) - self.net_migration
        return self.net_migration / np.where(at_risk > 0, at_risk, np.nan)

    def until(self, time: int) -> "History":
        """The history as it stood at an earlier time, with everything later cut off."""
        return replace(
            self,
            population=self.population[:, : time + 1],
            net_migration=self.net_migration[:, :time],
            vital=VitalRates(*(rates[:, :time] for rates in self.vital)),
            flows=self.flows.where(self.flows.end <= time),
            mx_of_year=self.mx_of_year[:, :time],
            has_break=self.has_break[:, :time],
        )

    def select(self, keep: Bools) -> "History":
        """The history of some of the places."""
        flows = self.flows.where(keep[self.flows.place])
        return replace(
            self,
            population=self.population[keep],
            net_migration=self.net_migration[keep],
            vital=VitalRates(*(rates[keep] for rates in self.vital)),
            flows=flows._replace(place=(np.cumsum(keep) - 1)[flows.place]),
            is_gulf=self.is_gulf[keep],
            is_gulf_supplier=self.is_gulf_supplier[keep],
            mx_of_year=self.mx_of_year[keep],
            has_break=self.has_break[keep],
        )

    @property
    def can_forecast(self) -> Bools:
        """The places with people at the origin, and rates for the period that ends there."""
        mx, fertility, sex_ratio = (rates[:, -1] for rates in self.vital)
        known = mx.sum(axis=(1, 2)) + fertility.sum(axis=1) + sex_ratio + self.net_migration[:, -1]
        return np.isfinite(known) & (self.population[:, -1].sum(axis=(1, 2)) > 0)
