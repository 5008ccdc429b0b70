from typing import Any

from agewise.settings import stored_settings
from agewise.topics.longevity.assumptions import Sources
from agewise.topics.longevity.cost import longevity_results
from agewise.topics.longevity.labour import Labour
from agewise.topics.nested import records
from agewise.topics.tables import in_scope


def model(dbt: Any, session: Any) -> Any:
    sources = Sources(
        in_scope(session, dbt.ref("locations"), "longevity"),
        dbt.ref("int_mortality_models"),
        dbt.ref("population"),
        dbt.ref("life_tables"),
        dbt.ref("cohort_components"),
        dbt.ref("fertility"),
        dbt.ref("projection_fertility"),
    )
    labour = Labour(records(dbt.ref("int_labour_rates")), records(dbt.ref("labour_defaults")))
    return longevity_results(sources, labour, stored_settings(session))
