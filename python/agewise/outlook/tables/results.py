"""The rows of `int_outlook`: each place's future years, and its cohorts."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from agewise.demography.arrays import SEXES, Bools, Floats
from agewise.frames.nested import INTEGER, NUMBER, TEXT
from agewise.frames.places import Places, stream, text_literal, to_table
from agewise.outlook.basis import AGEWISE, CONSTANT, LAST_YEAR, SOURCE, UNKNOWN, Labels
from agewise.outlook.tables.batching import outlook_batches, world_of
from agewise.outlook.tables.cohorts import cohort_rows, years_for_cohorts
from agewise.outlook.tables.offers import BOUNDS
from agewise.outlook.tables.reader import OutlookReader, read_outlook

_PLACES_AT_ONCE = 128
_LEVELS = ("tfr", "e0_female", "e0_male")
_TOTALS = ("population", "births", "deaths", "net_migration", "immigration", "emigration")
# Seven digits are far finer than any forecast, and take half the room.
_LIST = pa.list_(pa.float32())
_COLUMNS = {
    "kind": TEXT,
    "year": INTEGER,
    **dict.fromkeys(("fertility_basis", "mortality_basis", "migration_basis"), TEXT),
    **dict.fromkeys((*_LEVELS, *(f"{x}_{bound}" for x in _LEVELS for bound in BOUNDS)), NUMBER),
    **dict.fromkeys((*_TOTALS, "sex_ratio_at_birth", "balance"), NUMBER),
    **dict.fromkeys(("mx", "fertility_rate", "migrants"), _LIST),
    "sex": TEXT,
    "age": INTEGER,
    **dict.fromkeys(("ex", "lower_95", "upper_95"), NUMBER),
    "model": TEXT,
}


def outlook_rows(
    connection: DuckDBPyConnection,
    locations: DuckDBPyRelation,
    last_forecast_year: int,
    model: str,
) -> pa.RecordBatchReader:
    """Rows of kind `year`, and of kind `cohort` with the year of birth as their year.

    `last_forecast_year` and `model` are those of the mortality forecast.
    """

    def tables() -> Iterator[pa.Table]:
        for places in _batches(connection, locations):
            lives = years_for_cohorts(connection, places, last_forecast_year)
            years = range(places.last_observed_year + 1, max(LAST_YEAR + 1, lives.stop))
            outlook = read_outlook(connection, places, years)
            if years.start <= LAST_YEAR:
                yield _years(outlook)
            yield from cohort_rows(outlook, lives, last_forecast_year, model)

    def whole(table: pa.Table) -> pa.Table:
        for name in _COLUMNS.keys() - set(table.column_names):
            table = table.append_column(name, pa.nulls(len(table), _COLUMNS[name]))
        return table

    return stream(_COLUMNS, map(whole, tables()))


def _batches(connection: DuckDBPyConnection, locations: DuckDBPyRelation) -> Iterator[Places]:
    """A closed world is one batch, since its migration is balanced as a whole."""
    for (dataset,) in sorted(locations.project("dataset").distinct().fetchall()):
        others = locations.filter(f"dataset = {text_literal(dataset)}")
        if world := world_of(connection, dataset):
            yield world
            others = others.filter(f"not list_contains({world.ids.tolist()}, location_id)")
        yield from outlook_batches(others, _PLACES_AT_ONCE)


def _years(outlook: OutlookReader) -> pa.Table:
    """Totals of the years in which the source is followed are left to SQL, which has them."""
    years = range(outlook.years.start, LAST_YEAR + 1)
    fertility, mortality = outlook.fertility, outlook.mortality
    first = min(max(outlook.source_followed_until, years.start), LAST_YEAR)
    projection = outlook.projection_for(range(first, years.stop))
    skipped = first - years.start

    def own(values: np.ndarray) -> np.ndarray:
        return values[:, : len(years)]

    def padded(values: np.ndarray, fill: object = np.nan) -> np.ndarray:
        before = np.full((len(values), skipped, *values.shape[2:]), fill, values.dtype)
        return own(np.concatenate([before, values], axis=1))

    levels = {"tfr": (fertility.tfr, fertility.tfr_bounds)} | {
        f"e0_{sex}": (mortality.e0[..., index], mortality.e0_bounds[:, :, index])
        for index, sex in enumerate(SEXES)
    }
    columns = {name: own(values) for name, (values, _) in levels.items()} | {
        f"{name}_{bound}": own(bounds[..., index])
        for name, (_, bounds) in levels.items()
        for index, bound in enumerate(BOUNDS)
    }
    bases = {
        "fertility_basis": own(fertility.basis),
        "mortality_basis": own(mortality.basis),
        "migration_basis": padded(projection.basis.astype("U8"), SOURCE),
    }
    table = to_table(
        outlook.places,
        {"year": years},
        kind="year",
        **columns,
        **bases,
        sex_ratio_at_birth=own(fertility.sex_ratio_at_birth),
        population=padded(projection.population.sum(axis=(-2, -1))),
        births=padded(projection.births),
        deaths=padded(projection.deaths),
        net_migration=padded(projection.net_migration.sum(axis=(-2, -1))),
        immigration=padded(projection.immigration),
        emigration=padded(projection.emigration),
        balance=padded(projection.balance),
    )
    is_made = np.isfinite(projection.net_migration[..., 0, 0]) & ~projection.is_from_source
    lists = {
        "mx": _lists(mortality.mx, _is_new(bases["mortality_basis"])),
        "fertility_rate": _lists(fertility.rates, _is_new(bases["fertility_basis"])),
        "migrants": _lists(projection.net_migration, padded(is_made, False), skipped),
    }
    for name, values in lists.items():
        table = table.append_column(name, values)
    is_known = np.any([each != UNKNOWN for each in bases.values()], axis=0)
    return table.filter(is_known.ravel())


def _is_new(basis: Labels) -> Bools:
    """The years whose rates no other table holds: those held, and ours after the source's."""
    follows_source = (basis == SOURCE).any(axis=1, keepdims=True)
    return (basis == CONSTANT) | ((basis == AGEWISE) & follows_source)


def _lists(values: Floats, is_kept: Bools, skipped: int = 0) -> pa.ListArray:
    """A list for each place and year that is kept, women first. `values` lack `skipped` years."""
    places, years = np.nonzero(is_kept)
    cells = values[places, years - skipped].astype(np.float32).ravel()
    ends = np.cumsum([0, *is_kept.ravel()]) * values[0, 0].size
    return pa.ListArray.from_arrays(
        pa.array(ends, INTEGER), pa.array(cells), mask=pa.array(~is_kept.ravel())
    )
