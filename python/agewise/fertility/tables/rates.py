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
    columns = ["sex_ratio_at_birth", "level_factor", "pattern_year"]
    sex_ratio, level, pattern_year = read_arrays(projection_fertility, places, columns, year=years)
    # The first years asked for may take their pattern from an earlier one.
    first = int(np.nanmin(pattern_year, initial=years.start))
    position = np.nan_to_num(pattern_year - first).astype(int)
    rates = np.zeros((*sex_ratio.shape, places.open_age + 1))
    lenders = rows_of(projection_fertility, places).aggregate(
        "fertility_dataset, list(distinct location_id order by location_id)"
    )
    for dataset, ids in lenders.fetchall():
        lent = replace(places, dataset=dataset, ids=np.array(ids))
        axes = {"year": range(first, years.stop), "age": range(1, places.open_age)}
        (found,) = read_arrays(fertility, lent, ["fertility_rate"], **axes)
        rows = np.searchsorted(places.ids, ids)
        found = found[np.arange(len(ids))[:, None], position[rows]]
        # Sources list only the ages at which women have children.
        rates[rows, :, 1:-1] = np.nan_to_num(found)
    return rates * level[..., None], sex_ratio
