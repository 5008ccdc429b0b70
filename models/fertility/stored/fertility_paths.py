from typing import Any

from agewise.fertility.tables.history import Sources
from agewise.fertility.tables.paths import fertility_paths
from agewise.frames.places import in_scope


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="by_dataset")
    sources = Sources(
        in_scope(session, dbt.ref("locations"), "fertility"),
        dbt.ref("int_fertility_used"),
        dbt.ref("annual_totals"),
        dbt.ref("source_series"),
    )
    return fertility_paths(sources, dbt.ref("fertility"))
