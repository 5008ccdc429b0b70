"""Rows of the forecasts by age, with the age groups in lists."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from agewise.demography.arrays import SEXES
from agewise.forecast.age_index import YEARS
from agewise.forecast.by_age import quantiles_by_age
from agewise.forecast.outcomes import Run
from agewise.forecast.quantiles import QUANTILES
from agewise.forecast.tables.outlooks import Prospects
from agewise.frames.nested import with_lists
from agewise.frames.rows import rows

COLUMNS = {"sex": pa.string(), **{f"{name}_by_age": pa.list_(pa.float32()) for name in QUANTILES}}


def tables(
    prospects: Prospects, runs: Sequence[Run], end_year: int, threads: int
) -> Iterator[pa.Table]:
    """Populations in the years divisible by five, and net migration in the model's own periods."""
    release, forecast = prospects.release, runs[0].forecast
    ends = release.origin_years[:, None] + YEARS * np.arange(1, forecast.steps + 1)
    lags = release.origin_years[: len(release.place_ids)] % YEARS / YEARS
    population, migration = quantiles_by_age(runs, lags, prospects.in_round_years, threads)
    for kind, values, years, last in (
        ("population_by_age", population, ends // YEARS * YEARS, end_year),
        ("migration_by_age", migration, ends, end_year + YEARS - 1),
    ):
        table = rows(
            kind=kind,
            dataset=release.dataset,
            location_id=release.ids[:, None, None, None],
            model=np.array(list(forecast.fits))[:, None, None],
            year=years[:, None, :, None],
            sex=np.array(SEXES),
        )
        lists = {f"{name}_by_age": values[..., index] for index, name in enumerate(QUANTILES)}
        yield with_lists(table, **lists).filter(table["year"].to_numpy() <= last)
