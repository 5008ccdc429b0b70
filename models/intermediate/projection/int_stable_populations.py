from typing import Any

from agewise.topics.projection.history import Marts
from agewise.topics.projection.stable_populations import stable_populations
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
    return stable_populations(in_scope(session, dbt.ref("locations"), "projection"), marts)
