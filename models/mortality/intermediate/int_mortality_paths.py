from typing import Any

from agewise.frames.places import in_scope
from agewise.mortality.tables.chosen_model import mortality_paths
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
    settings = stored_settings(session).mortality
    pooling = Pooling(sources, dbt.ref("locations"), settings, dbt.ref("breaks"))
    return mortality_paths(pooling, dbt.ref("int_mortality_models"))
