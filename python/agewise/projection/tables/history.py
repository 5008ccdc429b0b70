"""A batch of places' recorded years, read from the marts as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Bools, Floats
from agewise.demography.cohort_component import Rates
from agewise.fertility.tables import read_fertility
from agewise.frames.places import Places, read_arrays
from agewise.projection.counterfactual import recorded_rates

# Where life expectancy never reaches the remaining years, every adult is old.
BOUNDARY = "if(old_age_population is null, null, greatest(coalesce(poat, 15), 15))"


class Marts(NamedTuple):
    """The marts that a history is read from."""

    population: DuckDBPyRelation
    cohort_components: DuckDBPyRelation
    life_tables: DuckDBPyRelation
    fertility: DuckDBPyRelation
    projection_fertility: DuckDBPyRelation
    ageing_indicators: DuckDBPyRelation


@dataclass(frozen=True)
class History:
    """Arrays of (place, year, ...). `population` and `threshold` have one more 1 January."""

    places: Places
    years: range
    population: Floats
    threshold: Floats
    cohorts: Floats
    deaths: Floats
    territory: Floats
    net_migration: Floats
    mx: Floats
    fertility: Floats
    sex_ratio_at_birth: Floats

    def is_complete(self) -> Bools:
        """Which years of which places have every input."""
        cells = self.population[:, :-1] + self.net_migration + self.mx
        return np.isfinite(cells.sum(axis=(-2, -1)) + self.sex_ratio_at_birth)

    def unbroken_runs(self) -> Iterator["History"]:
        """Each longest run of complete years, for the places that share it."""
        for rows, start, stop in runs(self.is_complete()):
            events = {
                name: values[rows, start:stop]
                for name, values in vars(self).items()
                if name not in ("places", "years", "population", "threshold")
            }
            yield History(
                replace(self.places, ids=self.places.ids[rows]),
                self.years[start:stop],
                self.population[rows, start : stop + 1],
                self.threshold[rows, start : stop + 1],
                **events,
            )

    def rates(self, table_survival: Floats) -> Rates:
        """The rates that retrace this history, which must be complete."""
        return recorded_rates(
            self.population, self.cohorts, self.deaths, self.fertility, table_survival
        )


def runs(is_present: Bools) -> Iterator[tuple[list[int], int, int]]:
    """The rows that share each longest run of true columns, with its start and stop, in order."""
    edges = np.diff(is_present.astype(int), prepend=0, append=0)
    shared: dict[tuple[int, int], list[int]] = {}
    for (row, start), (_, stop) in zip(np.argwhere(edges > 0), np.argwhere(edges < 0), strict=True):
        shared.setdefault((int(start), int(stop)), []).append(int(row))
    return ((rows, *span) for span, rows in sorted(shared.items()))


def event_years(places: Places, first: int = -9999) -> range:
    """The years from `first` on that lie between the places' first and last populations."""
    if places.first_year is None or places.last_year is None:
        return range(0)
    return range(max(first, places.first_year), places.last_year)


def read_history(marts: Marts, places: Places, years: range) -> History:
    """NaN marks what a place lacks."""
    cells = {"sex": SEXES, "age": range(places.open_age + 1)}
    stock_years = range(years.start, years.stop + 1)
    accounts = ["population_start", "deaths", "territorial_change", "net_migration"]
    (population,) = read_arrays(marts.population, places, ["population"], year=stock_years, **cells)
    (threshold,) = read_arrays(marts.ageing_indicators, places, [BOUNDARY], year=stock_years)
    cohorts, deaths, territory, net_migration = read_arrays(
        marts.cohort_components, places, accounts, year=years, **cells
    )
    (mx,) = read_arrays(marts.life_tables, places, ["mx"], year=years, **cells)
    fertility, sex_ratio = read_fertility(
        marts.projection_fertility, marts.fertility, places, years
    )
    events = (cohorts, deaths, territory, net_migration, mx, fertility, sex_ratio)
    return History(places, years, population, threshold, *events)
