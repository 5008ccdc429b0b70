"""Turn the verdicts of Great Expectations into messages that name file, place and cause."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.sources.formats import SIDE_TABLES
from agewise.sources.places import find_country
from agewise.sources.raw import RawTable
from agewise.warehouse.checks.results import EXAMPLES, Check
from agewise.warehouse.checks.suites import Rule, Verdict, rules

_ALL_SIDE_INPUTS = (
    "Side inputs are checked together, whenever they were added. Correct a file and give it "
    "again, or take one out with agewise remove FILE."
)


def checks_of(
    connection: DuckDBPyConnection,
    table: RawTable,
    judged: Sequence[tuple[pd.DataFrame, Verdict]],
) -> list[Check]:
    """A check for each rule of a table, from each dataset's profile and the verdict on it."""
    faults: dict[str, list[tuple[Rule, pd.Series]]] = {}
    for rule in rules(table):
        for profile, verdict in judged:
            if rule.column in verdict.unexpected:
                rows = [(rule, profile.loc[index]) for index in verdict.unexpected[rule.column]]
                faults.setdefault(f"{table.name}.{rule.name}", []).extend(rows)
    return [_check(connection, table, name, found) for name, found in faults.items()]


def _check(
    connection: DuckDBPyConnection, table: RawTable, name: str, found: list[tuple[Rule, pd.Series]]
) -> Check:
    if not found:
        return Check("raw", name, "pass")
    examples = [_example(connection, table, *fault) for fault in found[:EXAMPLES]]
    warns = found[0][0].warns
    if table in SIDE_TABLES and not warns and not found[0][0].values:
        examples.append(_ALL_SIDE_INPUTS)
    return Check("raw", name, "warn" if warns else "fail", len(found), "\n  ".join(examples))


def file_label(connection: DuckDBPyConnection, source_id: int) -> str:
    found = connection.execute(
        "select concat(file, ' (' || dataset || ')') from meta.sources where source_id = ?",
        [source_id],
    )
    return str(found.fetchall()[0][0])


def _place_name(connection: DuckDBPyConnection, series: dict[str, Any], source: int) -> list[str]:
    """The place of a series by its name, which the UN's tables keep apart from their rows."""
    if "location_name" in series:
        return [series["location_name"]]
    if "location_id" not in series:
        return []
    code = int(series["location_id"])
    names = connection.execute(
        """select location_name
        from (from raw.un_locations union all by name from raw.wpp_locations)
        where location_id = ? order by source_id <> ? limit 1""",
        [code, source],
    ).fetchall()
    country = find_country(code)
    name = names[0][0] if names else country.location_name if country else "the place"
    return [f"{name} ({code})"]


def _example(connection: DuckDBPyConnection, table: RawTable, rule: Rule, row: pd.Series) -> str:
    """Go back to the raw rows of one faulty series, for the file and the age."""
    at = row[f"{rule.column}_at"]
    series = {part: row[f"key_{index}"] for index, part in enumerate(table.series)}
    where = {"dataset": row["dataset"], **series, table.year or "null": at["year"]}
    values = [None if pd.isna(x) else x.item() if hasattr(x, "item") else x for x in where.values()]
    rows = f"from raw.{table.name} where " + " and ".join(
        f"({part}) is not distinct from ?" for part in where
    )
    age, sources = None, [at["source_id"]]
    if rule.values or rule.column == "repeated_rows":
        fault = f"count(distinct ({', '.join(table.columns)},)) > 1"
        if bounds := rule.values:
            fault = (
                f"bool_or(({bounds.where}) and {bounds.column} not between {bounds.lowest} "
                f"and {bounds.highest})"
            )
        query = (
            f"select {table.age or 'null'}, list(distinct source_id) {rows} group by 1 "
            f"having {fault} order by 1"
        )
        age, sources = connection.execute(query, values).fetchall()[0]
    place = _place_name(connection, series, at["source_id"]) + [
        f"{part} {value}"
        for part, value in {**series, "year": at["year"], "age": age}.items()
        if part.isidentifier()
        and not part.startswith(("is_", "location_", "source_id"))
        and not pd.isna(value)
    ]
    files = " and ".join(file_label(connection, source_id) for source_id in sorted(sources))
    return f"{files}, {', '.join(place)}: {rule.cause.format(value=row[rule.column], **at)}."
