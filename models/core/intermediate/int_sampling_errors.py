from typing import Any

from agewise.core.sampling_errors import sampling_errors


def model(dbt: Any, session: Any) -> Any:
    places = dbt.ref("locations").project("* exclude (first_year, last_year)")
    return sampling_errors(places, dbt.ref("int_observed_series"), dbt.ref("life_tables"))
