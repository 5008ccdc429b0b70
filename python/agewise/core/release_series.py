"""Put WPP releases on the grid, and sum the regions that they lack."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.core.release_grid import COLUMNS, Grid, Release
from agewise.core.release_sources import Source, batches_by_sources
from agewise.demography.arrays import Floats, ratio
from agewise.frames.places import stream
from agewise.frames.threads import in_order, thread_count

_PLACES_PER_BATCH = 16


class _Sum:
    """The countries of a region, added up. A year that one of them lacks stays empty."""

    def __init__(self) -> None:
        self.counts: dict[str, Floats | float] = defaultdict(float)
        self.flags: dict[str, np.ndarray | bool] = defaultdict(bool)

    def add(self, grid: Grid, place: int) -> None:
        counts = {"population": grid.population[place], "exposure": grid.exposure[place]}
        # A country without death rates, such as the Holy See, is left out of the region's.
        if not np.isnan(grid.mx[place]).all():
            at_risk = grid.exposure[place]
            deaths = grid.mx[place] * at_risk
            stated = deaths.sum(axis=(1, 2)) * grid.deaths_scale[place]
            counts |= {"deaths": deaths, "stated_deaths": stated, "at_risk": at_risk}
        for name, values in counts.items():
            self.counts[name] = self.counts[name] + values
        for name, flags in grid.flags.items():
            self.flags[name] = self.flags[name] | flags

    def lay_on(self, grid: Grid, place: int) -> None:
        grid.population[place] = self.counts["population"]
        grid.exposure[place] = self.counts["exposure"]
        if "deaths" in self.counts:
            rates = ratio(self.counts["deaths"], self.counts["at_risk"])
            # An open group in which nobody died would live for ever.
            rates[..., -1] = np.where(rates[..., -1] == 0, rates.max(axis=-1), rates[..., -1])
            grid.mx[place] = rates
            # The rates pool the countries' life tables, and the deaths add up to their totals.
            implied = np.sum(self.counts["deaths"], axis=(1, 2))
            scale = ratio(self.counts["stated_deaths"], implied, empty=1)
            grid.deaths_scale[place] = np.nan_to_num(scale, nan=1)
        for name, flags in self.flags.items():
            grid.flags[name] |= flags
        grid.flags["has_derived_population"][:] = True


def release_series(
    places: DuckDBPyRelation,
    sources: DuckDBPyRelation,
    members: DuckDBPyRelation,
    release: Release,
    threads: int | None = None,
) -> pa.RecordBatchReader:
    """A row for each place, year and sex that the UN's single-age files do not give whole."""
    sources = sources.filter("need <> 'fertility'")
    wholes = defaultdict(list)
    for dataset, whole_id, location_id in members.order("all").fetchall():
        wholes[dataset, location_id].append(whole_id)
    spans = sources.aggregate("dataset, min(years[1]), max(years[-1] + step)").fetchall()
    years = {dataset: range(first, last + 1) for dataset, first, last in spans}
    with_means = places.filter("is_annual_release").unique("dataset").fetchall()
    complete = places.filter("is_complete").project("dataset, location_id").fetchall()
    sums: dict[tuple[str, int], _Sum] = defaultdict(_Sum)

    def grids(condition: str) -> Iterator[tuple[Grid, list[Source]]]:
        chosen = places.filter(f"is_release and {condition}")
        for batch, found in batches_by_sources(chosen, sources, _PLACES_PER_BATCH):
            if batch.dataset in years:
                yield Grid(release, batch, years[batch.dataset]), found

    def filled(task: tuple[Grid, list[Source]]) -> tuple[Grid, pa.Table | None]:
        grid, found = task
        dataset = grid.places.dataset
        grid.add(found, (dataset,) in with_means)
        return grid, None if (dataset, grid.places.ids[0]) in complete else grid.table()

    def tables() -> Iterator[pa.Table]:
        for condition in ("is_complete and is_member", "not is_complete and not is_summed"):
            tasks = ((grid, found) for grid, found in grids(condition) if found)
            for grid, table in in_order(filled, tasks, thread_count(threads)):
                for place, location_id in enumerate(grid.places.ids):
                    for whole_id in wholes[grid.places.dataset, location_id]:
                        sums[grid.places.dataset, whole_id].add(grid, place)
                if table is not None:
                    yield table
        for grid, found in grids("is_summed"):
            for place, location_id in enumerate(grid.places.ids):
                sums.pop((grid.places.dataset, location_id)).lay_on(grid, place)
            grid.add(found, are_means=False)
            yield grid.table()

    return stream(COLUMNS, tables())
