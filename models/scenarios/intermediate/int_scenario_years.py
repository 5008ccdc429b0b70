from typing import Any

from agewise.frames.places import in_scope
from agewise.projection.tables.history import Marts
from agewise.scenarios.tables.baseline import MigrationMarts
from agewise.scenarios.tables.results import scenario_years
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    marts = Marts(
        dbt.ref("population"),
        dbt.ref("cohort_components"),
        dbt.ref("life_tables"),
        dbt.ref("fertility"),
        dbt.ref("projection_fertility"),
        dbt.ref("ageing_indicators"),
    )
    return scenario_years(
        in_scope(session, dbt.ref("stg_scenarios__definitions"), "scenarios"),
        dbt.ref("locations"),
        marts,
        MigrationMarts(dbt.ref("migration_schedules"), dbt.ref("migration_observed_profiles")),
        stored_settings(session).ageing.remaining_years,
    )
