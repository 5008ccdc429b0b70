"""Write the rows of `migration_paths`, and read them back."""

from collections.abc import Iterator
from dataclasses import fields

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Floats
from agewise.demography.migrant_ages import MigrantAges
from agewise.frames.nested import subset, with_lists
from agewise.frames.places import Places, batches, read_arrays, rows_of, stream, to_table
from agewise.migration.central import CentralPath, central_path
from agewise.migration.tables.past import Marts, read_past

LAST_YEAR = 2150
_AGES = [each.name for each in fields(MigrantAges)]
_COLUMNS = {
    "first_year": pa.int32(),
    "held_net_migration": pa.float64(),
    "is_modelled": pa.bool_(),
    **dict.fromkeys(["net_migration", "population", *_AGES], pa.list_(pa.float64())),
}


def migration_paths(locations: DuckDBPyRelation, marts: Marts) -> pa.RecordBatchReader:
    """A row for each place that is no aggregate, and has a recent year of known net migration."""

    def tables() -> Iterator[pa.Table]:
        # Only the last years are read, so histories of any length share a batch. Births or
        # deaths may run on past the last count, where the path starts.
        alike = locations.filter("not is_aggregate and first_year is not null").project(
            "* replace (0 as first_year, 0 as last_year, "
            "least(last_observed_year, last_year - 1) as last_observed_year)"
        )
        for places in batches(alike, size=128):
            past = read_past(marts, places)
            is_known = (np.isfinite(past.net) & (past.sizes > 0)).any(axis=1)
            if is_known.any():
                origin = places.last_observed_year + 1
                path = central_path(past, _steps(places), origin)
                yield _rows(subset(places, is_known), path.select(is_known))

    return stream(_COLUMNS, tables())


def read_paths(paths: DuckDBPyRelation, places: Places) -> tuple[CentralPath, Floats]:
    """The path by single age and year, and the year of its first step. NaN where there is none."""
    first_year, held, is_modelled = read_arrays(
        paths, places, ["first_year", "held_net_migration", "is_modelled"]
    )
    found = rows_of(paths, places).to_arrow_table()
    rows = np.searchsorted(places.ids, found["location_id"].to_numpy())

    def lists(name: str, *shape: int) -> Floats:
        values = np.full((len(places.ids), int(np.prod(shape))), np.nan)
        for row, each in zip(rows, found[name].to_numpy(), strict=True):
            values[row, : len(each)], values[row, len(each) :] = each, each[-1]
        return values.reshape(-1, *shape)

    cells = (len(SEXES), places.open_age + 1)
    steps = max(map(len, found["net_migration"].to_numpy()), default=1)
    ages = MigrantAges(*(lists(name, *cells) for name in _AGES))
    net, people = lists("net_migration", steps), lists("population", *cells)
    return CentralPath(net, held, ages, is_modelled == 1, people), first_year


def _steps(places: Places) -> int:
    return max(LAST_YEAR - places.last_observed_year, 1)


def _rows(places: Places, path: CentralPath) -> pa.Table:
    table = to_table(
        places,
        {},
        first_year=places.last_observed_year + 1,
        held_net_migration=path.held,
        is_modelled=path.is_modelled,
    )
    return with_lists(table, net_migration=path.net, population=path.people, **vars(path.ages))
