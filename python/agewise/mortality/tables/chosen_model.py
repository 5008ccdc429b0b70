"""The forecast of the model that the settings choose, as rows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Bools
from agewise.frames.nested import INTEGER, NUMBER, TEXT, with_lists
from agewise.frames.places import Places, stream, text_literal, to_table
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
    """A row for each country, year and sex, from the last year fitted.

    The outlook needs a future even for a country that the chosen model or years cannot fit. That
    one gets the pooled forecast from its last year, in rows that are not published.
    """
    sources, settings = pooling.sources, pooling.settings
    is_pooled = settings.chosen_model == "pooled"

    def tables() -> Iterator[pa.Table]:
        fitted = []
        for paths in (
            pooled_paths(pooling) if is_pooled else common_factor_paths(sources, models, settings)
        ):
            fitted.append(paths.places)
            last_year = max(settings.last_forecast_year, paths.years[0])
            yield _rows(paths, paths.years <= last_year, settings.chosen_model)
        if not is_pooled or settings.last_fit_year:
            for paths in pooled_paths(_of_the_rest(pooling, fitted)):
                yield _rows(paths, np.zeros(len(paths.years), bool), "pooled")

    return stream(COLUMNS, tables())


def _of_the_rest(pooling: Pooling, fitted: list[Places]) -> Pooling:
    """The pooled model for all other countries, with no last year to fit."""
    rest = pooling.sources.locations
    for dataset in {places.dataset for places in fitted}:
        ids = [int(x) for places in fitted if places.dataset == dataset for x in places.ids]
        own = f"dataset = {text_literal(dataset)} and list_contains({ids}, location_id)"
        rest = rest.filter(f"not ({own})")
    settings = pooling.settings.model_copy(update={"last_fit_year": None})
    return replace(pooling, sources=replace(pooling.sources, locations=rest), settings=settings)


def _rows(paths: Paths, is_published: Bools, model: str) -> pa.Table:
    is_shocked = False if paths.starts_in_shock is None else paths.starts_in_shock[:, None, None]
    rows = to_table(
        paths.places,
        {"year": paths.years, "sex": SEXES},
        model=model,
        pool=np.array(paths.pool, object),
        starts_in_shock=is_shocked,
        last_calm_year=paths.last_calm_year[:, None, None],
        is_published=is_published[:, None],
        **dict(zip(E0_COLUMNS, np.moveaxis(paths.e0, -1, 0), strict=True)),
    )
    return with_lists(rows, mx=paths.mx)
