from typing import Any

from agewise.topics.forecast.masi import masi_table
from agewise.topics.tables import in_scope


def model(dbt: Any, session: Any) -> Any:
    return masi_table(in_scope(session, dbt.ref("locations"), "forecast"), dbt.ref("population"))
