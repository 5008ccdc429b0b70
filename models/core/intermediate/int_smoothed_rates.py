from typing import Any

from agewise.core.smoothed_rates import smooth_rates


def model(dbt: Any, session: Any) -> Any:
    return smooth_rates(dbt.ref("int_places"), dbt.ref("int_observed_series"))
