from typing import Any

from agewise.fertility.tables.backtest import past_forecasts
from agewise.fertility.tables.history import Sources
from agewise.frames.places import in_scope


def model(dbt: Any, session: Any) -> Any:
    sources = Sources(
        in_scope(session, dbt.ref("locations"), "fertility"),
        dbt.ref("int_fertility_used"),
        dbt.ref("annual_totals"),
        dbt.ref("source_series"),
    )
    return past_forecasts(sources)
