"""The tables of a WPP release that a batch of places takes its figures from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import Floats
from agewise.frames.places import Places, read_arrays

AGES = np.arange(101)


@dataclass(frozen=True)
class Source:
    """An unbroken run of years from one row of `int_release_sources`."""

    need: str
    measure: str
    layout: str
    age_width: int
    is_mid_year: bool
    is_given: bool
    years: range
    """The year of each count, or the first year of each period."""

    def read(self, tables: DuckDBPyRelation, places: Places, **axes: Any) -> Floats:
        """An array (place, time, *axes)."""
        rows = tables.filter(
            f"measure = '{self.measure}' and layout = '{self.layout}' and variant = 'medium' "
            f"and step = {self.years.step} and is_mid_year = {self.is_mid_year}"
        )
        return read_arrays(rows, places, ["value"], start_year=self.years, **axes)[0]


def read_totals(
    tables: DuckDBPyRelation, places: Places, measure: str, years: range, sexes: Sequence[str]
) -> Floats:
    """A total (place, time, sex) for years, or for periods as long as their step; else NaN."""
    rows = tables.filter(f"measure = '{measure}' and variant = 'medium' and step = {years.step}")
    return read_arrays(rows, places, ["value"], start_year=years, sex=sexes)[0]


def batches_by_sources(
    places: DuckDBPyRelation, sources: DuckDBPyRelation, size: int
) -> Iterator[tuple[Places, list[Source]]]:
    """Places that have the same sources, which come coarsest first."""
    columns = "need, measure, layout, age_width, is_mid_year, is_given, step, years"
    found: dict[tuple[str, int], list[Source]] = defaultdict(list)
    ordered = sources.order("need, preference desc").project(f"dataset, location_id, {columns}")
    for dataset, location_id, *described, step, years in ordered.fetchall():
        found[dataset, location_id] += [Source(*described, run) for run in _runs(years, step)]  # type: ignore[call-arg]
    alike = defaultdict(list)
    for *key, location_id in (
        places.project("dataset, source, last_observed_year, location_id").order("all").fetchall()
    ):
        alike[*key, tuple(found[key[0], location_id])].append(location_id)
    for (dataset, source, last_observed_year, shared), ids in alike.items():
        batch = Places(dataset, source, AGES[-1], None, None, last_observed_year, np.array(ids))
        for start in range(0, len(ids), size):
            yield replace(batch, ids=batch.ids[start : start + size]), list(shared)


def _runs(years: list[int], step: int) -> list[range]:
    runs = np.split(years, np.flatnonzero(np.diff(years) != step) + 1)
    return [range(run[0], run[-1] + step, step) for run in runs]
