from typing import Any

from agewise.frames.places import in_scope
from agewise.migration.tables.past import Marts
from agewise.migration.tables.paths import migration_paths


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="by_dataset")
    marts = Marts(
        dbt.ref("population"),
        dbt.ref("cohort_components"),
        dbt.ref("annual_totals"),
        dbt.ref("breaks"),
        dbt.ref("int_migration_known_flows"),
        dbt.ref("migration_observed_profiles"),
    )
    locations = in_scope(session, dbt.ref("locations"), "migration")
    return migration_paths(locations, marts)
