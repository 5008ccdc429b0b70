from typing import Any

from agewise.settings import stored_settings
from agewise.topics.aside import aside
from agewise.topics.forecast.backtests import backtest_table
from agewise.topics.forecast.inputs import releases


def model(dbt: Any, session: Any) -> Any:
    settings = stored_settings(session)
    places, grid = dbt.ref("int_forecast_places"), dbt.ref("int_forecast_grid")
    datasets = releases(places, grid, dbt.ref("int_forecast_flows"), settings.forecast.end_year)
    return aside(backtest_table, list(datasets), settings.forecast)
