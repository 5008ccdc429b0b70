"""The years at which one place's trajectories are reported, and their values there."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Floats, Ints
from agewise.forecast.age_index import YEARS
from agewise.forecast.calendar_years import Guide, annual_events, annual_stocks, calendar_periods
from agewise.forecast.outcomes import EVENTS, FLOWS
from agewise.forecast.quantiles import Stored, quantiles
from agewise.forecast.stocks import STOCKS

# Under names of their own, since they overlap the model's periods.
CALENDAR_FLOWS = tuple(f"calendar_{name}" for name in FLOWS)


class Series(NamedTuple):
    indicators: tuple[str, ...]
    years: Ints
    values: Stored | Floats  # model, indicator, year, trajectory or quantile


class Reported(NamedTuple):
    stocks: Series
    events: Series
    flows: Series
    calendar_flows: Series


@dataclass(frozen=True)
class PlaceOutcomes:
    outcomes: Stored  # model, indicator, step, trajectory
    central_stocks: Floats  # stock, step
    guide: Guide
    origin_year: int
    end_year: int
    open_age: int

    def reported(self, as_quantiles: bool) -> Reported:
        """Every trajectory, or their QUANTILES."""
        origin, years = self.origin_year, np.arange(self.origin_year, self.end_year + 1)
        period_ends = years[:-1:YEARS] + YEARS
        ends, events, flows = np.split(self.outcomes, np.cumsum([len(STOCKS), len(EVENTS)]), axis=1)
        stocks = annual_stocks(ends, self.central_stocks, self.guide, len(years) - 1, self.open_age)
        calendar_ends, calendar_flows = calendar_periods(flows, origin, self.end_year)
        summary = quantiles if as_quantiles else np.asarray
        return Reported(
            Series(STOCKS, years[1:], summary(stocks)),
            Series(EVENTS, years, annual_events(summary(events), self.guide, len(years))),
            Series(FLOWS, period_ends, summary(flows[:, :, : len(period_ends)])),
            Series(CALENDAR_FLOWS, calendar_ends, summary(calendar_flows)),
        )
