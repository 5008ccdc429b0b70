from typing import Any

from agewise.forecast.tables.backtests import backtest_table
from agewise.forecast.tables.inputs import releases
from agewise.frames.aside import aside
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    settings = stored_settings(session)
    places, grid = dbt.ref("int_forecast_places"), dbt.ref("int_forecast_grid")
    datasets = releases(places, grid, dbt.ref("int_forecast_flows"), settings.forecast.end_year)
    return aside(backtest_table, list(datasets), settings.forecast, settings.ageing.remaining_years)
