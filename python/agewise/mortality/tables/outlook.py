"""The chosen model's life tables by year, and life expectancy by cohort."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Floats, ratio
from agewise.demography.pooled_trend import hats
from agewise.frames.nested import INTEGER, NUMBER, TEXT, with_lists
from agewise.frames.places import read_arrays, rows_of, stream, to_table
from agewise.mortality import cohorts
from agewise.mortality.age_pattern import at_life_expectancy
from agewise.mortality.tables.paths import E0_COLUMNS, Paths, common_factor_paths, last_birth_year
from agewise.mortality.tables.pooled import Pooling, pooled_paths

COLUMNS = {
    "kind": TEXT,
    "model": TEXT,
    "pool": TEXT,
    "starts_in_shock": pa.bool_(),
    "last_calm_year": INTEGER,
    "is_published": pa.bool_(),
    "year": INTEGER,
    "sex": TEXT,
    "age": INTEGER,
    **dict.fromkeys(E0_COLUMNS, NUMBER),
    # Seven digits are far finer than any forecast, and take half the room.
    "mx": pa.list_(pa.float32()),
}
_YEARS_BETWEEN_BOUNDS = 5


def mortality_outlook(pooling: Pooling, models: DuckDBPyRelation) -> pa.RecordBatchReader:
    """Rows of kind `period`, and of kind `cohort` with the year of birth and years left as e0."""
    sources, settings = pooling.sources, pooling.settings

    def tables() -> Iterator[pa.Table]:
        is_pooled = settings.chosen_model == "pooled"
        for paths in (
            pooled_paths(pooling) if is_pooled else common_factor_paths(sources, models, settings)
        ):
            last_birth = last_birth_year(int(paths.years[0]), settings)
            yield _periods(paths, settings.last_forecast_year, settings.chosen_model)
            yield _cohorts(paths, sources.life_tables, last_birth, settings.chosen_model)

    def whole(table: pa.Table) -> pa.Table:
        for name in COLUMNS.keys() - set(table.column_names):
            table = table.append_column(name, pa.nulls(len(table), COLUMNS[name]))
        return table

    return stream(COLUMNS, map(whole, tables()))


def _periods(paths: Paths, last_year: int, model: str) -> pa.Table:
    is_shocked = False if paths.starts_in_shock is None else paths.starts_in_shock[:, None, None]
    rows = to_table(
        paths.places,
        {"year": paths.years, "sex": SEXES},
        kind="period",
        model=model,
        pool=np.array(paths.pool, object),
        starts_in_shock=is_shocked,
        last_calm_year=paths.last_calm_year[:, None, None],
        is_published=(paths.years <= max(last_year, paths.years[0]))[:, None],
        **dict(zip(E0_COLUMNS, np.moveaxis(paths.e0, -1, 0), strict=True)),
    )
    return with_lists(rows, mx=paths.mx)


def _cohorts(paths: Paths, life_tables: DuckDBPyRelation, last_birth: int, model: str) -> pa.Table:
    places, jump_off = paths.places, int(paths.years[0])
    infants = rows_of(life_tables, places).filter("age = 0")
    first = min(infants.aggregate("min(year)").fetchall()[0][0] or jump_off, jump_off)
    axes = {"year": np.arange(first, jump_off), "sex": SEXES, "age": range(places.open_age + 1)}
    (observed,) = read_arrays(life_tables, places, ["mx"], **axes)
    ages = np.array([age for age in cohorts.AGES if age <= places.open_age])
    births = np.arange(first - ages[-1], last_birth + 1)
    central, lower, upper = (
        cohorts.cohort_life_expectancy(np.concatenate([observed, mx], axis=1), births - first, ages)
        for mx in (paths.mx, _at_bound(paths, "e0_lower_95"), _at_bound(paths, "e0_upper_95"))
    )
    rows = to_table(
        places,
        {"year": births, "sex": SEXES, "age": ages},
        kind="cohort",
        model=model,
        e0=central,
        e0_lower_95=np.minimum(lower, central),
        e0_upper_95=np.maximum(upper, central),
    )
    return rows.filter(rows["e0"].is_valid())


def _at_bound(paths: Paths, bound: str) -> Floats:
    """Rates along a bound of e0. Their ratio to the central ones is smooth, so few are solved."""
    count = len(paths.years)
    solved = np.unique([0, 1, 2, *range(0, count, _YEARS_BETWEEN_BOUNDS), count - 1])
    mx = paths.mx[:, solved]
    moved = at_life_expectancy(mx, paths.e0[..., E0_COLUMNS.index(bound)][:, solved])
    shift = np.log(ratio(moved, mx, empty=1.0)).reshape(*mx.shape[:2], -1)
    between = hats(np.arange(count, dtype=float), solved.astype(float))
    return paths.mx * np.exp(between @ shift).reshape(paths.mx.shape)
