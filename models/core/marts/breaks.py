from typing import Any

from agewise.core.breaks import breaks
from agewise.frames.places import in_scope


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="by_dataset")
    return breaks(
        session,
        in_scope(session, dbt.ref("locations"), "core"),
        dbt.ref("annual_totals"),
        dbt.ref("deaths"),
        dbt.ref("int_count_breaks"),
        dbt.ref("int_given_breaks"),
    )
