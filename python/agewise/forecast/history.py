"""What a forecast knows at its origin, in five-year periods and age groups."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Bools, Floats, Ints


class VitalRates(NamedTuple):
    """Rates by [place, period]. A period that the source does not give is NaN."""

    mx: Floats  # ..., sex, abridged age
    fertility: Floats  # ..., age: births per woman and year
    sex_ratio_at_birth: Floats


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
        )

    @property
    def can_forecast(self) -> Bools:
        """The places with people at the origin, and rates for the period that ends there."""
        mx, fertility, sex_ratio = (rates[:, -1] for rates in self.vital)
        known = mx.sum(axis=(1, 2)) + fertility.sum(axis=1) + sex_ratio + self.net_migration[:, -1]
        return np.isfinite(known) & (self.population[:, -1].sum(axis=(1, 2)) > 0)
