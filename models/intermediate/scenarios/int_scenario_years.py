from typing import Any

from agewise.settings import stored_settings
from agewise.topics.projection.history import Marts
from agewise.topics.scenarios.baseline import MigrationMarts
from agewise.topics.scenarios.results import scenario_years
from agewise.topics.tables import in_scope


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
