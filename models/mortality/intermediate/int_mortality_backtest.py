from typing import Any

from agewise.frames.places import in_scope
from agewise.mortality.tables.backtest import mortality_backtest
from agewise.mortality.tables.history import Sources
from agewise.mortality.tables.pooled import Pooling
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    sources = Sources(
        in_scope(session, dbt.ref("locations"), "mortality"),
        dbt.ref("life_tables"),
        dbt.ref("deaths"),
        dbt.ref("abridged_life_tables"),
        dbt.ref("source_series"),
        dbt.ref("annual_totals"),
    )
    pooling = Pooling(sources, dbt.ref("locations"), stored_settings(session).mortality)
    return mortality_backtest(pooling)
