"""Rows of `marts.breaks`: the steps in the counts, the shocks, and what was declared."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from agewise.core.count_breaks import finds_breaks
from agewise.core.count_steps import RECOUNT, TERRITORY
from agewise.demography.arrays import Floats
from agewise.demography.shocks import mass_movements, mortality_crises
from agewise.frames.nested import records
from agewise.frames.places import Places, batches, read_arrays, rows_of, stream

MOVEMENT, CRISIS = "mass_movement", "mortality_crisis"
_AGE_BANDS = range(10)
_COLUMNS = {
    "location_name": pa.string(),
    "iso3": pa.string(),
    "year": pa.int32(),
    "kind": pa.string(),
    "persons": pa.float64(),
    "basis": pa.string(),
    "explanation": pa.string(),
}
_SCHEMA = pa.schema({"dataset": pa.string(), "location_id": pa.int32(), **_COLUMNS})
_GIVEN_BY = {"flagged": "The file flags", "declared": "The settings declare"}
_NAMES = {
    TERRITORY: "a change of territory",
    RECOUNT: "a break in the counts",
    MOVEMENT: "a mass movement",
    CRISIS: "a crisis of mortality",
}


class Break(NamedTuple):
    persons: float | None
    basis: str
    explanation: str


Found = dict[tuple[int, int, str], Break]
"""By place, year and kind."""


def breaks(
    session: DuckDBPyConnection,
    locations: DuckDBPyRelation,
    annual_totals: DuckDBPyRelation,
    deaths: DuckDBPyRelation,
    steps: DuckDBPyRelation,
    given: DuckDBPyRelation,
) -> pa.RecordBatchReader:
    find = finds_breaks(session)

    def tables() -> Iterator[pa.Table]:
        for places in batches(locations.project("* replace (0 as open_age, 0 as last_year)"), 512):
            found = dict(_shocks(places, annual_totals, deaths)) if find else {}
            named = records(rows_of(given, places).order("basis desc, kind"))
            found |= _steps(records(rows_of(steps, places).filter("kind is not null")))
            _apply(named, found, places)
            yield _rows(places, locations, found)

    # The rows are few, and are all made before the session is used to store them.
    return stream(_COLUMNS, list(tables()))


def _shocks(
    places: Places, annual_totals: DuckDBPyRelation, deaths: DuckDBPyRelation
) -> Iterator[tuple[tuple[int, int, str], Break]]:
    years = range(places.first_year or places.last_observed_year + 1, places.last_observed_year + 1)
    if not years:
        return
    net, people = read_arrays(annual_totals, places, ["net_migration", "population"], year=years)
    moved, is_return = mass_movements(net, people)
    for key, cell in _cells(places, years, moved, MOVEMENT):
        direction = "arrived" if moved[cell] > 0 else "left"
        yield (
            key,
            Break(
                moved[cell],
                "found",
                f"On balance {abs(moved[cell]):,.0f} more people {direction} than usual, "
                f"{abs(moved[cell]) / people[cell]:.1%} of the population"
                + (", undoing an earlier movement." if is_return[cell] else "."),
            ),
        )

    observed = rows_of(deaths, places).filter(f"year < {years.stop}")
    banded = observed.aggregate(
        f"dataset, location_id, year, least(age // 10, {_AGE_BANDS[-1]}) as band, "
        "round(sum(deaths), 3) as deaths, round(sum(exposure), 3) as exposure"
    )
    died, lived = read_arrays(banded, places, ["deaths", "exposure"], year=years, band=_AGE_BANDS)
    # A place whose open age is low has no rows in the highest bands.
    is_absent = np.isnan(died) & np.isfinite(died[..., :1])
    died[is_absent] = lived[is_absent] = 0
    excess = mortality_crises(died, lived)
    for key, cell in _cells(places, years, excess, CRISIS):
        share = excess[cell] / (died[cell].sum() - excess[cell])
        text = f"Deaths were {share:.0%} above the trend of the calm years before."
        yield key, Break(excess[cell], "found", text)


def _cells(
    places: Places, years: range, persons: Floats, kind: str
) -> Iterator[tuple[tuple[int, int, str], tuple[int, int]]]:
    for row, column in np.argwhere(np.isfinite(persons)).tolist():
        yield (int(places.ids[row]), years[column], kind), (row, column)


def _steps(rows: list[dict[str, Any]]) -> Found:
    found = {}
    for row in rows:
        persons, kind, basis = row["persons"], row["kind"], row["basis"]
        text = f"{_GIVEN_BY.get(basis, 'The counts suggest')} {_NAMES[kind]}"
        if persons is not None:
            text += f", which {'adds' if persons > 0 else 'removes'} {abs(persons):,.0f} people"
            text += " who are not taken for migrants"
        found[row["location_id"], row["year"], kind] = Break(persons, basis, text + ".")
    return found


def _apply(named: list[dict[str, Any]], found: Found, places: Places) -> None:
    """Add what was flagged or declared, and take out the shocks that are to be ignored."""
    ignored = {(row["location_id"], row["year"]) for row in named if row["kind"] is None}
    for key in [key for key in found if key[:2] in ignored and key[2] in (MOVEMENT, CRISIS)]:
        del found[key]
    for row in named:
        place, year, kind, basis = (row[name] for name in ("location_id", "year", "kind", "basis"))
        is_flag = basis == "flagged"
        if kind is None or year > places.last_observed_year + 1:
            continue
        if is_flag and kind == RECOUNT and (place, year, TERRITORY) in found:
            continue
        if is_flag and (place, year) in ignored:
            continue
        text = f"{_GIVEN_BY[basis]} {_NAMES.get(kind, 'a break in the series')}."
        known = found.get((place, year, kind), Break(None, basis, text))
        found[place, year, kind] = Break(
            known.persons, basis, row["explanation"] or known.explanation
        )


def _rows(places: Places, locations: DuckDBPyRelation, found: Found) -> pa.Table:
    names = rows_of(locations, places).project("dataset, location_id, location_name, iso3")
    by_id = {row["location_id"]: row for row in records(names)}
    listed = [
        {**by_id[place], "year": year, "kind": kind, **each._asdict()}
        for (place, year, kind), each in sorted(found.items())
    ]
    for row in listed:
        row["persons"] = None if row["persons"] is None else round(float(row["persons"]), 1)
    return pa.Table.from_pylist(listed, _SCHEMA)
