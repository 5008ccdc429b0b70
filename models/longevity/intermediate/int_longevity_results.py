from typing import Any

from agewise.frames.nested import records
from agewise.frames.places import in_scope
from agewise.longevity.tables.assumptions import Sources
from agewise.longevity.tables.cost import longevity_results
from agewise.longevity.tables.labour import Labour
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    dbt.ref("outlook")
    dbt.ref("outlook_arrays")
    sources = Sources(session, in_scope(session, dbt.ref("locations"), "longevity"))
    labour = Labour(records(dbt.ref("int_labour_rates")), records(dbt.ref("labour_defaults")))
    settings = stored_settings(session)
    return longevity_results(
        sources, labour, settings.economy, settings.mortality.last_forecast_year
    )
