from typing import Any

from agewise.core.own_tables import to_single_ages


def model(dbt: Any, session: Any) -> Any:
    return to_single_ages(dbt.ref("int_places"), dbt.ref("stg_tidy__series"))
