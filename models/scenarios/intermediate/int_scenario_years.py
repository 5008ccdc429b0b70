from typing import Any

from agewise.frames.places import in_scope
from agewise.scenarios.tables.results import scenario_years
from agewise.settings import stored_settings


def model(dbt: Any, session: Any) -> Any:
    dbt.ref("ageing_indicators")
    dbt.ref("outlook")
    dbt.ref("outlook_arrays")
    return scenario_years(
        session,
        in_scope(session, dbt.ref("stg_scenarios__definitions"), "scenarios"),
        stored_settings(session).ageing.remaining_years,
    )
