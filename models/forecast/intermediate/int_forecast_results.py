from typing import Any

from agewise.forecast.tables.inputs import releases, with_origin
from agewise.forecast.tables.results import results_table
from agewise.frames.aside import aside
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    settings = stored_settings(session)
    places, grid = dbt.ref("int_forecast_places"), dbt.ref("int_forecast_grid")
    datasets = releases(places, grid, dbt.ref("int_forecast_flows"), settings.forecast.end_year)
    origin = dbt.ref("int_forecast_origin")
    return aside(
        results_table,
        [with_origin(each, origin) for each in datasets],
        settings.forecast,
        settings.ageing.remaining_years,
        settings.build.threads,
    )
