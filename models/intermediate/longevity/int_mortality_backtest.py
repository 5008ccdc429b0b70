from typing import Any

from agewise.settings import stored_settings
from agewise.topics.longevity.backtest import mortality_backtest
from agewise.topics.longevity.history import Sources
from agewise.topics.tables import in_scope


def model(dbt: Any, session: Any) -> Any:
    sources = Sources(
        in_scope(session, dbt.ref("locations"), "longevity"),
        dbt.ref("life_tables"),
        dbt.ref("deaths"),
        dbt.ref("abridged_life_tables"),
        dbt.ref("source_series"),
        dbt.ref("annual_totals"),
    )
    return mortality_backtest(sources, stored_settings(session).mortality)
