from typing import Any

from agewise.topics.core.five_year import graduate_fertility


def model(dbt: Any, session: Any) -> Any:
    return graduate_fertility(
        dbt.ref("int_places"),
        dbt.ref("stg_wpp_wide__fertility_pattern"),
        dbt.ref("stg_wpp_wide__totals"),
    )
