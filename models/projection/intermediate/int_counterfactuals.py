from typing import Any

from agewise.frames.places import in_scope
from agewise.projection.tables.counterfactuals import counterfactuals
from agewise.projection.tables.history import Marts
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    marts = Marts(
        dbt.ref("population"),
        dbt.ref("cohort_components"),
        dbt.ref("life_tables"),
        dbt.ref("fertility"),
        dbt.ref("projection_fertility"),
        dbt.ref("ageing_indicators"),
    )
    locations = in_scope(session, dbt.ref("locations"), "projection")
    return counterfactuals(locations, marts, stored_settings(session).counterfactual.base_years)
