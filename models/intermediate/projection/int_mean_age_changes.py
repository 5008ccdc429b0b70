from typing import Any

from agewise.topics.projection.mean_age import mean_age_changes
from agewise.topics.tables import in_scope


def model(dbt: Any, session: Any) -> Any:
    locations = in_scope(session, dbt.ref("locations"), "projection")
    return mean_age_changes(locations, dbt.ref("population"), dbt.ref("cohort_components"))
