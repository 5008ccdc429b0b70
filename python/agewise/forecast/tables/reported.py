"""The years at which one place's trajectories are reported, and their values there."""

from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Ints
from agewise.forecast.age_index import YEARS
from agewise.forecast.calendar_years import Guide, calendar_periods, every_year
from agewise.forecast.outcomes import FLOWS, STOCKS
from agewise.forecast.quantiles import Stored
from agewise.forecast.tables.inputs import Release

# Under names of their own, since they overlap the model's periods.
CALENDAR_FLOWS = tuple(f"calendar_{name}" for name in FLOWS)


class Series(NamedTuple):
    indicators: tuple[str, ...]
    years: Ints
    values: Stored  # model, indicator, year, trajectory


class Reported(NamedTuple):
    stocks: Series
    flows: Series
    calendar_flows: Series


def reported(
    outcomes: Stored, release: Release, place: int, end_year: int, guide: Guide | None
) -> Reported | None:
    """From outcomes [model, indicator, time, trajectory]. None if no year is left to forecast."""
    origin = int(release.origin_years[place])
    period_ends = np.arange(origin, end_year, YEARS) + YEARS
    if not len(period_ends):
        return None
    stocks, flows = np.split(outcomes[:, :, : len(period_ends) + 1], [len(STOCKS)], axis=1)
    years = np.minimum(period_ends, end_year)
    # How far 1 January of the year reported lies before the end of its period, in periods.
    lag = (period_ends + 0.5 * release.is_mid_year - years) / YEARS
    stocks = (stocks[:, :, 1:] - lag[:, None] * np.diff(stocks, axis=2)).astype(np.float32)
    if guide:
        stocks = every_year(stocks, years - origin, guide, place)
        years = np.arange(origin, end_year) + 1
    return Reported(
        Series(STOCKS, years, stocks),
        Series(FLOWS, period_ends, flows[:, :, 1:]),
        Series(CALENDAR_FLOWS, *calendar_periods(flows[:, :, 1:], origin, end_year)),
    )
