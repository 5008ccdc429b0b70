"""The pooled forecast from five-year periods and abridged ages, for backtests at past origins."""

from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Floats
from agewise.demography.life_expectancy_trends import YEARS, trends
from agewise.demography.life_table import abridged_ages, life_table
from agewise.demography.pooled_life_expectancy import (
    fit_pools,
    pooled_forecast,
    stored_pools,
)
from agewise.demography.pooled_trend import can_pool
from agewise.mortality.age_pattern import CALM_WITHIN_YEARS, forecast_rates, starting_spells


class PeriodForecast(NamedTuple):
    mx: Floats  # place, step, sex, abridged age
    e0: Floats  # place, step, sex
    bounds: Floats  # ..., the 2.5%, 10%, 90% and 97.5% quantiles of e0


def forecast_periods(
    mx: Floats, last_year: int, steps: int, exposure: Floats | None = None
) -> PeriodForecast:
    """The next `steps` periods, from rates [place, period, sex, age] that end in `last_year`.

    Earlier periods may be NaN. `exposure` holds the person-years behind the rates, and keeps chance
    in a small place out of its age pattern. No parameter has seen a year after `last_year`.
    """
    ages = abridged_ages(YEARS * (mx.shape[-1] - 2))
    e0 = life_table(mx, ages).e0
    history = trends(e0, YEARS)
    is_pool = can_pool(history.steps[..., 0])
    pools = fit_pools(history, last_year) if is_pool else stored_pools(last_year)
    years = YEARS * np.arange(1.0, steps + 1)
    forecast = pooled_forecast(history, pools, years)

    recent = slice(-1 - CALM_WITHIN_YEARS // YEARS, None)
    exposure = np.zeros_like(mx) if exposure is None else exposure
    spells = starting_spells(mx[:, recent], exposure[:, recent], e0[:, recent].mean(axis=-1), YEARS)
    rates = forecast_rates(*spells, forecast, years, ages, last_year)
    return PeriodForecast(rates, forecast.e0, forecast.bounds)
