from typing import Any

from agewise.settings import stored_settings
from agewise.topics.projection.counterfactuals import counterfactuals
from agewise.topics.projection.history import Marts
from agewise.topics.tables import in_scope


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
