from typing import Any

from agewise.migration.tables.schedules import fit_schedules


def model(dbt: Any, session: Any) -> Any:
    return fit_schedules(
        dbt.ref("locations"), dbt.ref("int_migration_periods"), dbt.ref("migration_residuals")
    )
