from typing import Any

from agewise.core.release_grid import Release
from agewise.core.release_series import release_series
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    release = Release(
        dbt.ref("int_release_tables"),
        dbt.ref("int_release_totals"),
        dbt.ref("int_release_fertility"),
        dbt.ref("int_source_totals"),
    )
    return release_series(
        dbt.ref("int_places"),
        dbt.ref("int_release_sources"),
        dbt.ref("int_region_members"),
        release,
        stored_settings(session).build.threads,
    )
