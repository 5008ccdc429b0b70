"""What is known of migration at an origin."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from agewise.demography.arrays import Bools, Floats


@dataclass(frozen=True)
class Past:
    """Steps of one or five years, the last of which ends at the origin. NaN is unknown."""

    at_risk: Floats
    """(place, step, sex, age): the survivors at the end of each step, before migration."""
    residual: Floats
    """(place, step, sex, age): the population at the end, less those survivors."""
    net: Floats
    """(place, step): net migrants, as the source states them or as the residual's sum."""
    step_years: int = 1
    is_shock: Bools | None = None
    """(place, step): the steps that say nothing about lasting migration."""
    gross_rate: Floats | None = None
    """(place): the yearly mean of immigration and emigration per head."""
    given_shares: Floats | None = None
    """(place, flow, sex, age): the shares of immigrants and of emigrants, where they are known
    better than from the residual, as from a register."""
    population: Floats | None = None
    """(place, sex, age) at the origin, if a change of territory may follow the last step."""

    @cached_property
    def sizes(self) -> Floats:
        """(place, step): all the people at risk."""
        return self.at_risk.sum(axis=(-2, -1))

    @cached_property
    def is_usable(self) -> Bools:
        """The steps with people, a known total and no shock."""
        is_known = np.isfinite(self.net) & (self.sizes > 0)
        return is_known if self.is_shock is None else is_known & ~self.is_shock

    def last_usable(self, years: int, among: Bools | bool = True) -> Bools:
        """Each place's latest usable steps, as many as make up `years`."""
        is_usable = self.is_usable & among
        from_the_end = np.cumsum(is_usable[:, ::-1], axis=1)[:, ::-1]
        return is_usable & (from_the_end * self.step_years <= years)

    @cached_property
    def people(self) -> Floats:
        """(place, sex, age): the population at the origin, or else the latest that is known."""
        ends = self.at_risk + np.nan_to_num(self.residual)
        if self.population is not None:
            ends = np.concatenate([ends, self.population[:, None]], axis=1)
        is_known = np.isfinite(ends.sum(axis=(-2, -1)))
        latest = is_known.shape[1] - 1 - is_known[:, ::-1].argmax(axis=1)
        return np.maximum(np.nan_to_num(ends[np.arange(len(ends)), latest]), 0)
