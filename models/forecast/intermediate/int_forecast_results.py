from typing import Any

from agewise.forecast.settings import DRAFT_FOLDER
from agewise.forecast.tables.inputs import releases, with_origin
from agewise.forecast.tables.results import results_table
from agewise.frames.aside import aside
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    settings = stored_settings(session)
    places, grid = dbt.ref("int_forecast_places"), dbt.ref("int_forecast_grid")
    datasets = releases(places, grid, dbt.ref("int_forecast_flows"), settings.forecast.end_year)
    origin = dbt.ref("int_forecast_origin")
    chosen = settings.forecast
    if chosen.trajectories_folder and session.execute("from meta.scope limit 1").fetchall():
        chosen = chosen.model_copy(update={"trajectories_folder": DRAFT_FOLDER})
    return aside(
        results_table,
        [with_origin(each, origin) for each in datasets],
        chosen,
        settings.ageing.remaining_years,
        settings.build.threads,
    )
