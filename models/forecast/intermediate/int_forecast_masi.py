from typing import Any

from agewise.forecast.tables.masi import masi_table
from agewise.frames.places import in_scope


def model(dbt: Any, session: Any) -> Any:
    return masi_table(in_scope(session, dbt.ref("locations"), "forecast"), dbt.ref("population"))
