"""The forecast of the model that the settings choose, as rows."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES
from agewise.frames.nested import INTEGER, NUMBER, TEXT, with_lists
from agewise.frames.places import stream, to_table
from agewise.mortality.tables.paths import E0_COLUMNS, Paths, common_factor_paths
from agewise.mortality.tables.pooled import Pooling, pooled_paths

COLUMNS = {
    "model": TEXT,
    "pool": TEXT,
    "starts_in_shock": pa.bool_(),
    "last_calm_year": INTEGER,
    "is_published": pa.bool_(),
    "year": INTEGER,
    "sex": TEXT,
    **dict.fromkeys(E0_COLUMNS, NUMBER),
    # Seven digits are far finer than any forecast, and take half the room.
    "mx": pa.list_(pa.float32()),
}


def mortality_paths(pooling: Pooling, models: DuckDBPyRelation) -> pa.RecordBatchReader:
    """A row for each country, year and sex, from the last year fitted."""
    sources, settings = pooling.sources, pooling.settings

    def tables() -> Iterator[pa.Table]:
        is_pooled = settings.chosen_model == "pooled"
        for paths in (
            pooled_paths(pooling) if is_pooled else common_factor_paths(sources, models, settings)
        ):
            yield _rows(paths, settings.last_forecast_year, settings.chosen_model)

    return stream(COLUMNS, tables())


def _rows(paths: Paths, last_year: int, model: str) -> pa.Table:
    is_shocked = False if paths.starts_in_shock is None else paths.starts_in_shock[:, None, None]
    rows = to_table(
        paths.places,
        {"year": paths.years, "sex": SEXES},
        model=model,
        pool=np.array(paths.pool, object),
        starts_in_shock=is_shocked,
        last_calm_year=paths.last_calm_year[:, None, None],
        is_published=(paths.years <= max(last_year, paths.years[0]))[:, None],
        **dict(zip(E0_COLUMNS, np.moveaxis(paths.e0, -1, 0), strict=True)),
    )
    return with_lists(rows, mx=paths.mx)
