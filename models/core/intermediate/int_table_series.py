from typing import Any

from agewise.core.national.tables import table_series
from agewise.frames.places import in_scope


def model(dbt: Any, session: Any) -> Any:
    return table_series(in_scope(session, dbt.ref("stg_tidy__series"), "core"))
