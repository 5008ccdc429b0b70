from typing import Any

from agewise.settings import stored_settings
from agewise.topics.aside import aside
from agewise.topics.forecast.inputs import releases, with_origin
from agewise.topics.forecast.results import results_table


def model(dbt: Any, session: Any) -> Any:
    settings = stored_settings(session)
    places, grid = dbt.ref("int_forecast_places"), dbt.ref("int_forecast_grid")
    datasets = releases(places, grid, dbt.ref("int_forecast_flows"), settings.forecast.end_year)
    origin = dbt.ref("int_forecast_origin")
    return aside(results_table, [with_origin(each, origin) for each in datasets], settings)
