from typing import Any

from agewise.topics.projection.stable_grid import stable_grid


def model(dbt: Any, session: Any) -> Any:
    return stable_grid(dbt.ref("int_grid_rates"))
