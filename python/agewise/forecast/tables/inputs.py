"""Read each dataset's five-year grid into the arrays that the forecast starts from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Floats, Ints
from agewise.demography.life_table import abridged_ages
from agewise.forecast.age_index import YEARS
from agewise.forecast.annual_path import Origin
from agewise.forecast.history import History, ObservedFlows, VitalRates
from agewise.forecast.vital_outlook import Bounds
from agewise.frames.places import Places, read_arrays, rows_of

WORLD_ID = 900
BOUNDS = ("lower_95", "lower_80", "upper_80", "upper_95")
# A region gets rows only if the places that can be forecast hold this share of its people.
MIN_SHARE_OF_REGION = 0.995


@dataclass(frozen=True)
class Release:
    """The places of one dataset that can be forecast. Regions follow them in `ids`."""

    dataset: str
    ids: Ints
    origin_years: Ints
    is_mid_year: bool
    regions: Floats  # region, place
    history: History
    projected: VitalRates
    bounds: Bounds
    origin: Origin | None = None

    @property
    def place_ids(self) -> Ints:
        return self.ids[: len(self.history.population)]

    @property
    def steps(self) -> int:
        return self.projected.mx.shape[1]


def releases(
    places: DuckDBPyRelation, grid: DuckDBPyRelation, flows: DuckDBPyRelation, end_year: int
) -> Iterator[Release]:
    """From the three intermediate models of the same names."""
    for dataset, rows in places.order("dataset, location_id").df().groupby("dataset"):
        if release := _release(str(dataset), rows, grid, flows, end_year):
            yield release


def with_origin(release: Release, origin: DuckDBPyRelation) -> Release:
    """Add the single ages of `int_forecast_origin`."""
    open_age = YEARS * (release.history.population.shape[-1] - 1)
    places = Places(release.dataset, "", open_age, None, None, 0, release.place_ids)
    arrays = read_arrays(origin, places, Origin._fields, sex=SEXES, age=range(open_age + 1))
    return replace(release, origin=Origin(*arrays))


def _release(
    dataset: str, rows: pd.DataFrame, grid: DuckDBPyRelation, flows: DuckDBPyRelation, end: int
) -> Release | None:
    first = rows.iloc[0]
    places = Places(
        dataset, first.source, first.open_age, None, None, 0, rows.location_id.to_numpy()
    )
    origin_years = rows.origin_year.to_numpy(int)
    periods = int(rows.periods.max())
    steps = max(-((origin_years.min() - end) // YEARS), 1)
    past, future = np.arange(1 - periods, 1), np.arange(1, steps + 1)
    ages = np.arange(0, first.open_age + 1, YEARS)

    def read(measure: str, **axes: object) -> Floats:
        return read_arrays(grid.filter(f"measure = '{measure}'"), places, ["value"], **axes)[0]

    def vital_rates(step: Ints) -> VitalRates:
        fertility = read("fertility", step=step, age=ages)
        is_given = np.isfinite(fertility).any(axis=-1, keepdims=True)
        return VitalRates(
            read("mx", step=step, sex=SEXES, age=abridged_ages(first.open_age)),
            np.where(is_given, np.nan_to_num(fertility), np.nan),
            read("sex_ratio_at_birth", step=step),
        )

    history = History(
        read("population", step=np.arange(-periods, 1), sex=SEXES, age=ages),
        read("net_migration", step=past),
        vital_rates(past),
        _flows(rows_of(flows, places), places.ids, periods),
        bool(first.is_world),
        rows.is_gulf.to_numpy(bool),
        rows.is_gulf_supplier.to_numpy(bool),
    )
    keep = history.can_forecast
    if not keep.any():
        return None
    region_ids, regions = _regions(rows, history)
    places = replace(places, ids=places.ids[keep])
    tfr = np.stack([read(f"tfr_{bound}", step=future) for bound in BOUNDS], axis=-1)
    e0 = np.stack([read(f"e0_{bound}", step=future, sex=SEXES) for bound in BOUNDS], axis=-1)
    return Release(
        dataset,
        np.concatenate([places.ids, region_ids]),
        np.concatenate([origin_years[keep], np.full(len(region_ids), origin_years[0])]),
        bool(first.is_mid_year),
        regions[:, keep],
        history.select(keep),
        vital_rates(future),
        Bounds(tfr, e0),
    )


def _flows(rows: DuckDBPyRelation, ids: Ints, periods: int) -> ObservedFlows:
    flows = rows.filter(f"step between {-periods} and 0").order("location_id, step").fetchnumpy()
    place = np.searchsorted(ids, flows["location_id"])
    return ObservedFlows(place, periods + flows["step"], flows["inflow"], flows["outflow"])


def _regions(rows: pd.DataFrame, history: History) -> tuple[Ints, Floats]:
    """The world, its regions and its subregions, if the places make up a world."""
    parents = np.column_stack(
        [np.full(len(rows), WORLD_ID), rows[["region_id", "subregion_id"]].fillna(-1).to_numpy(int)]
    )
    ids = np.setdiff1d(parents, [-1, *rows.location_id]) if history.is_world else np.empty(0, int)
    members = (parents == ids[:, None, None]).any(axis=2).astype(float)
    people = np.nansum(history.population[:, -1], axis=(1, 2))
    is_whole = members @ (people * history.can_forecast) >= MIN_SHARE_OF_REGION * members @ people
    return ids[is_whole], members[is_whole]
