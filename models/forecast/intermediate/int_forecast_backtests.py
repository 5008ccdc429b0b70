from typing import Any

from agewise.forecast.tables.backtests import backtest_table
from agewise.forecast.tables.inputs import releases
from agewise.frames.own_process import in_own_process
from agewise.frames.places import in_scope
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    settings = stored_settings(session)
    places = in_scope(session, dbt.ref("forecast_places"), "forecast")
    # The outlook says which datasets are worlds, from tables that it finds by name.
    dbt.ref("outlook_arrays")
    datasets = releases(session, places, dbt.ref("forecast_history"), dbt.ref("forecast_flows"))
    return in_own_process(
        backtest_table, list(datasets), settings.forecast, settings.ageing.remaining_years
    )
