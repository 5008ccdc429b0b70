"""Turn the names that a user gives into rows of the marts, or say which name is wrong."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError


def table_query(
    connection: DuckDBPyConnection, name: str, place: Any, values: Mapping[str, Any]
) -> tuple[str, list[Any]]:
    """A query and its parameters."""
    tables = dict(
        connection.execute(
            "select table_name, list(column_name) from duckdb_columns() "
            "where schema_name = 'marts' group by all"
        ).fetchall()
    )
    name = name.removeprefix("marts.")
    if name not in tables:
        raise _unknown(name, "a mart of this warehouse", tables)
    wanted = [(column, _listed(value)) for column, value in values.items()]
    conditions = []
    for column, listed in wanted:
        if column not in tables[name]:
            raise _unknown(column, f"a column of {name}", tables[name])
        if column == "dataset":
            _check_datasets(connection, listed)
        marks = ", ".join("?" * len(listed)) or "null"
        conditions.append(f'("{column}" in ({marks}) or {None in listed} and "{column}" is null)')
    parameters = [value for _, listed in wanted for value in listed]
    if place is not None:
        if "location_id" not in tables[name]:
            raise AgewiseError(f"{name} is not about places.")
        places = [found for each in _listed(place) for found in _places(connection, each)]
        matches = " or ".join(["(dataset = ? and location_id = ?)"] * len(places)) or "false"
        conditions.append(f"({matches})")
        parameters += [part for found in places for part in found]
    where = " and ".join(conditions) or "true"
    return f'from marts."{name}" where {where} order by all', parameters


def covering(
    connection: DuckDBPyConnection, place: str | int, first: int, last: int, dataset: str | None
) -> tuple[str, int]:
    """The dataset and id of the place whose ageing accounts run from `first` to `last`."""
    if last <= first:
        raise AgewiseError(f"The period must end after it starts, not run from {first} to {last}.")
    if not connection.execute("from meta.topics where topic = 'ageing'").fetchall():
        raise AgewiseError("The ageing marts are not built. Build again with the topic ageing.")
    _check_datasets(connection, _listed(dataset) if dataset else [])
    spans = []
    for key in _places(connection, _listed(place)[0]):
        years = connection.execute(
            "select year from marts.ageing_components where dataset = ? and location_id = ?",
            key,
        )
        found = {year for (year,) in years.fetchall()}
        if dataset in (None, key[0]) and found >= set(range(first, last)):
            return key
        spans.append(f"{min(found)}-{max(found) + 1} in {key[0]}" if found else f"none in {key[0]}")
    raise AgewiseError(
        f"{place} has no accounts for every year from {first} to {last}"
        f"{f' in {dataset}' if dataset else ''}. Its years are: {', '.join(spans)}."
    )


def _listed(value: Any) -> list[Any]:
    values = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return [each.item() if hasattr(each, "item") else each for each in values]


def _check_datasets(connection: DuckDBPyConnection, names: list[Any]) -> None:
    rows = connection.execute("select distinct dataset from marts.locations").fetchall()
    known = [dataset for (dataset,) in rows]
    for name in set(names) - set(known):
        raise _unknown(name, "a dataset of this warehouse", known)


def _places(connection: DuckDBPyConnection, place: str | int) -> list[tuple[str, int]]:
    """Each dataset's id for the place: real before fictional, WPP first, and the newest first."""

    def plain(text: object) -> str:
        return unicodedata.normalize("NFC", str(text)).casefold()

    rows = connection.execute("""
        select dataset, location_id, location_name, iso3 from marts.locations as places
        -- A warehouse that is not yet upgraded has no column is_release.
        order by is_fictional, to_json(places) ->> 'is_release' desc nulls last,
            last_observed_year desc, dataset desc
    """).fetchall()
    # Sources spell a country in their own ways, and share its id.
    ids = {row[1] for row in rows if plain(place) in map(plain, filter(None, row[1:]))}
    if not ids:
        raise _unknown(place, "a place in this warehouse", {row[2] for row in rows})
    return [row[:2] for row in rows if row[1] in ids]


def _unknown(name: object, kind: str, known: Iterable[str]) -> AgewiseError:
    names = sorted(known)
    close = difflib.get_close_matches(str(name), names, n=1)
    some = ", ".join(names[:60]) + (" and others" if len(names) > 60 else "")
    hint = f"Did you mean '{close[0]}'?" if close else f"There are: {some}."
    return AgewiseError(f"'{name}' is not {kind}. {hint}")
