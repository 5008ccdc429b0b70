from typing import Any

from agewise.forecast.settings import DRAFT_FOLDER
from agewise.forecast.tables.inputs import releases
from agewise.forecast.tables.outlooks import with_outlook
from agewise.forecast.tables.results import results_table
from agewise.frames.own_process import in_own_process
from agewise.frames.places import in_scope
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    settings = stored_settings(session)
    chosen, remaining_years = settings.forecast, settings.ageing.remaining_years
    places = in_scope(session, dbt.ref("forecast_places"), "forecast")
    # The outlook's reader finds these by name.
    dbt.ref("outlook")
    dbt.ref("outlook_arrays")
    datasets = [
        with_outlook(session, release, chosen.end_year, remaining_years)
        for release in releases(
            session, places, dbt.ref("forecast_history"), dbt.ref("forecast_flows")
        )
    ]
    if chosen.trajectories_folder and session.execute("from meta.scope limit 1").fetchall():
        chosen = chosen.model_copy(update={"trajectories_folder": DRAFT_FOLDER})
    threads = settings.build.threads
    return in_own_process(
        results_table, list(filter(None, datasets)), chosen, remaining_years, threads
    )
