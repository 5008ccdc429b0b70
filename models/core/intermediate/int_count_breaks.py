from typing import Any

from agewise.core.count_breaks import count_breaks


def model(dbt: Any, session: Any) -> Any:
    return count_breaks(
        session,
        dbt.ref("int_national_series"),
        dbt.ref("int_national_totals"),
        dbt.ref("int_given_breaks"),
    )
