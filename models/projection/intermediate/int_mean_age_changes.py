from typing import Any

from agewise.frames.places import in_scope
from agewise.projection.tables.mean_age import mean_age_changes


def model(dbt: Any, session: Any) -> Any:
    locations = in_scope(session, dbt.ref("locations"), "projection")
    return mean_age_changes(locations, dbt.ref("population"), dbt.ref("cohort_components"))
