"""Each place's fertility as arrays, whether its own or borrowed."""

from dataclasses import replace

import numpy as np
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import Floats
from agewise.frames.places import Places, read_arrays, rows_of


def read_fertility(
    projection_fertility: DuckDBPyRelation,
    fertility: DuckDBPyRelation,
    places: Places,
    years: range,
) -> tuple[Floats, Floats]:
    """Rates as (place, year, age) and the sex ratio at birth as (place, year); NaN if unknown."""
    sex_ratio, level = read_arrays(
        projection_fertility, places, ["sex_ratio_at_birth", "level_factor"], year=years
    )
    rates = np.zeros((*sex_ratio.shape, places.open_age + 1))
    lenders = rows_of(projection_fertility, places).aggregate(
        "fertility_dataset, list(distinct location_id order by location_id)"
    )
    for dataset, ids in lenders.fetchall():
        lent = replace(places, dataset=dataset, ids=np.array(ids))
        (found,) = read_arrays(
            fertility, lent, ["fertility_rate"], year=years, age=range(1, places.open_age)
        )
        # Sources list only the ages at which women have children.
        rates[np.searchsorted(places.ids, ids), :, 1:-1] = np.nan_to_num(found)
    return rates * level[..., None], sex_ratio
