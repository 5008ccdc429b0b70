from typing import Any

from agewise.core.release_fertility import release_fertility


def model(dbt: Any, session: Any) -> Any:
    return release_fertility(
        dbt.ref("int_places"),
        dbt.ref("int_release_sources"),
        dbt.ref("int_release_tables"),
        dbt.ref("int_release_totals"),
    )
