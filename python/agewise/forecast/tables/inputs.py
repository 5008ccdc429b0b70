"""Read each dataset's five-year history into the arrays that the forecast is fitted to."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from agewise.demography.arrays import SEXES, Bools, Floats, Ints
from agewise.demography.life_table import abridged_ages
from agewise.forecast.age_index import YEARS
from agewise.forecast.history import History, ObservedFlows, VitalRates
from agewise.frames.places import Places, read_arrays, rows_of, text_literal
from agewise.outlook.tables import world_of

WORLD_ID = 900
# A region gets rows only if the places that can be forecast hold this share of its people.
MIN_SHARE_OF_REGION = 0.995


@dataclass(frozen=True)
class Release:
    """The places of one dataset that can be forecast. Regions follow them in `ids`."""

    dataset: str
    ids: Ints
    origin_years: Ints
    regions: Floats  # region, place
    history: History
    has_source_bounds: Bools  # place, TFR or e0

    @property
    def place_ids(self) -> Ints:
        return self.ids[: len(self.history.population)]

    def whole_regions(self, keep: Bools) -> Bools:
        """The regions that some of the places all but make up."""
        people = np.nansum(self.history.population[:, -1], axis=(1, 2))
        return self.regions @ (people * keep) >= MIN_SHARE_OF_REGION * self.regions @ people

    def select(self, keep: Bools) -> "Release":
        """Some of the places, with their whole regions."""
        is_whole = self.whole_regions(keep)
        rows = np.concatenate([keep, is_whole])
        return replace(
            self,
            ids=self.ids[rows],
            origin_years=self.origin_years[rows],
            regions=self.regions[is_whole][:, keep],
            history=self.history.select(keep),
            has_source_bounds=self.has_source_bounds[keep],
        )


def releases(
    connection: DuckDBPyConnection,
    places: DuckDBPyRelation,
    history: DuckDBPyRelation,
    flows: DuckDBPyRelation,
) -> Iterator[Release]:
    """From the models `forecast_places`, `forecast_history` and `forecast_flows`."""
    for dataset, rows in places.order("dataset, location_id").df().groupby("dataset"):
        world = world_of(connection, str(dataset))
        # Parts of countries would be counted twice.
        is_world = world is not None and bool(rows.location_id.isin(world.ids).all())
        is_world &= len(rows) > 1 and rows.origin_year.nunique() == 1
        release = _release(str(dataset), rows, history, flows, is_world)
        if (keep := release.history.can_forecast).any():
            yield release.select(keep)


def read_release(warehouse: DuckDBPyConnection, dataset: str) -> Release:
    """One dataset of a built warehouse, for trying other settings without building it again."""
    (release,) = releases(
        warehouse,
        *(
            warehouse.sql(f"from stored.forecast_{name} where dataset = {text_literal(dataset)}")
            for name in ("places", "history", "flows")
        ),
    )
    return release


def _release(
    dataset: str,
    rows: pd.DataFrame,
    grid: DuckDBPyRelation,
    flows: DuckDBPyRelation,
    is_world: bool,
) -> Release:
    first = rows.iloc[0]
    places = Places(
        dataset, first.source, first.open_age, None, None, 0, rows.location_id.to_numpy()
    )
    periods = int(rows.periods.max())
    past, ages = np.arange(1 - periods, 1), np.arange(0, first.open_age + 1, YEARS)

    def read(measure: str, **axes: object) -> Floats:
        return read_arrays(grid.filter(f"measure = '{measure}'"), places, ["value"], **axes)[0]

    mx, mx_of_year = (
        read(measure, step=past, sex=SEXES, age=abridged_ages(first.open_age))
        for measure in ("mx", "mx_of_year")
    )
    fertility = read("fertility", step=past, age=ages)
    is_given = np.isfinite(fertility).any(axis=-1, keepdims=True)
    fertility = np.where(is_given, np.nan_to_num(fertility), np.nan)
    history = History(
        read("population", step=np.arange(-periods, 1), sex=SEXES, age=ages),
        read("net_migration", step=past),
        VitalRates(mx, fertility, read("sex_ratio_at_birth", step=past)),
        _flows(rows_of(flows, places), places.ids, periods),
        is_world,
        rows.is_gulf.to_numpy(bool),
        rows.is_gulf_supplier.to_numpy(bool),
        mx_of_year,
        read("breaks", step=past) > 0,
    )
    region_ids, regions = _regions(rows, is_world)
    origin_years = rows.origin_year.to_numpy(int)
    return Release(
        dataset,
        np.concatenate([places.ids, region_ids]),
        np.concatenate([origin_years, np.full(len(region_ids), origin_years[0])]),
        regions,
        history,
        rows[["has_tfr_bounds", "has_e0_bounds"]].to_numpy(bool),
    )


def _flows(rows: DuckDBPyRelation, ids: Ints, periods: int) -> ObservedFlows:
    flows = rows.filter(f"step between {-periods} and 0").order("location_id, step").fetchnumpy()
    place = np.searchsorted(ids, flows["location_id"])
    return ObservedFlows(place, periods + flows["step"], flows["inflow"], flows["outflow"])


def _regions(rows: pd.DataFrame, is_world: bool) -> tuple[Ints, Floats]:
    """The world, its regions and its subregions, if the places make up a world."""
    parents = np.column_stack(
        [np.full(len(rows), WORLD_ID), rows[["region_id", "subregion_id"]].fillna(-1).to_numpy(int)]
    )
    ids = np.setdiff1d(parents, [-1, *rows.location_id]) if is_world else np.empty(0, int)
    return ids, (parents == ids[:, None, None]).any(axis=2).astype(float)
