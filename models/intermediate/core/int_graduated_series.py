from typing import Any

from agewise.topics.core.five_year import graduate_series


def model(dbt: Any, session: Any) -> Any:
    return graduate_series(
        dbt.ref("int_places"),
        dbt.ref("stg_wpp_wide__population"),
        dbt.ref("stg_wpp_wide__death_rates"),
        dbt.ref("int_graduated_fertility"),
        dbt.ref("int_source_totals"),
    )
