from typing import Any

from agewise.core.hmd_groups import to_single_ages_and_years


def model(dbt: Any, session: Any) -> Any:
    return to_single_ages_and_years(dbt.ref("int_places"), dbt.ref("stg_hmd__groups"))
