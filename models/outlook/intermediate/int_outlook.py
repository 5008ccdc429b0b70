from typing import Any

from agewise.frames.places import in_scope
from agewise.outlook.tables.results import outlook_rows
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    # The reader finds these tables by name, as it does in a published file.
    dbt.ref("annual_totals")
    dbt.ref("breaks")
    dbt.ref("cohort_components")
    dbt.ref("fertility")
    dbt.ref("life_expectancy")
    dbt.ref("life_tables")
    dbt.ref("population")
    dbt.ref("source_series")
    dbt.ref("projection_fertility")
    dbt.ref("fertility_paths")
    dbt.ref("migration_paths")
    dbt.ref("mortality_paths")
    mortality = stored_settings(session).mortality
    return outlook_rows(
        session,
        in_scope(session, dbt.ref("locations"), "outlook"),
        mortality.last_forecast_year,
        mortality.chosen_model,
    )
