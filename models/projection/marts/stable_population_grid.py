from typing import Any

from agewise.projection.tables.stable_grid import stable_grid


def model(dbt: Any, session: Any) -> Any:
    # dbt would make a Python model a plain table, whatever dbt_project.yml says.
    dbt.config(materialized="by_dataset")
    return stable_grid(dbt.ref("int_grid_rates"))
