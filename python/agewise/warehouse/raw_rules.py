"""The rules of each raw table, made from what its reader declares, and what breaks them."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.sources.places import find_country
from agewise.sources.raw import Range, RawTable
from agewise.warehouse.checks import EXAMPLES, Check
from agewise.warehouse.expectations import Bounds
from agewise.warehouse.raw_profile import profile


class Rule(NamedTuple):
    name: str
    measure: str
    lowest: float | None
    highest: float | None
    cause: str
    values: Range | None = None
    warns: bool = False


class Measured(NamedTuple):
    table: RawTable
    rules: list[Rule]
    profile: pd.DataFrame
    repeats: list[Check]

    @property
    def suite(self) -> tuple[str, Bounds, pd.DataFrame]:
        bounds = {rule.measure: (rule.lowest, rule.highest) for rule in self.rules}
        return self.table.name, bounds, self.profile[list(bounds)]


_SHAPE_RULES = (
    Rule("no_conflicting_duplicates", "repeated", 0, 0, "duplicate rows with different values"),
    Rule(
        "complete_years", "year_gap", 0, 0, "years are missing between {previous_year} and {year}"
    ),
    Rule(
        "consecutive_years",
        "years_skipped",
        None,
        0,
        "only some years are given: none between {previous_year} and {year}",
        warns=True,
    ),
    Rule("complete_ages", "missing_ages", 0, 0, "age {age} is missing ({value:g} in all)"),
    Rule("ages_do_not_overlap", "overlap", None, 0, "age groups overlap"),
    Rule(
        "has_open_age_group", "no_open_group", 0, 0, "the open age group, such as 100+, is missing"
    ),
    Rule(
        "consistent_units",
        "jump",
        None,
        100,
        "the total differs {value:,.0f}-fold from {previous_year}: are thousands mixed with "
        "persons?",
    ),
)


def _rules(table: RawTable, measures: pd.DataFrame) -> Iterator[Rule]:
    yield from (rule for rule in _SHAPE_RULES if rule.measure in measures)
    for index, values in enumerate(table.ranges):
        name = values.name.replace(" ", "_").replace(",", "")
        cause = f"{values.name} is {{value:g}}, outside {values.lowest:g} to {values.highest:g}"
        if "thousands" in values.name:
            cause += " (the file must count thousands, not persons)"
        yield Rule(f"{name}_in_range", f"min_{index}", values.lowest, None, cause, values)
        yield Rule(f"{name}_in_range", f"max_{index}", None, values.highest, cause, values)


def out_of_bounds(measured: Measured) -> dict[str, list[int]]:
    """The rows of a profile that break each rule, without the wait for Great Expectations."""

    def faulty(rule: Rule) -> pd.Series:
        values = measured.profile[rule.measure]
        lowest = -math.inf if rule.lowest is None else rule.lowest
        return (values < lowest) | (values > (math.inf if rule.highest is None else rule.highest))

    return {rule.measure: list(measured.profile.index[faulty(rule)]) for rule in measured.rules}


def check_tables(
    connection: DuckDBPyConnection, tables: Sequence[RawTable], source_ids: list[int]
) -> list[Check]:
    """A quick look at the rows that came from these files. A build asks Great Expectations."""
    measured = measure_tables(connection, tables, source_ids)
    return [
        check for each in measured for check in checks_of(connection, each, out_of_bounds(each))
    ]


def measure_tables(
    connection: DuckDBPyConnection, tables: Sequence[RawTable], source_ids: list[int]
) -> list[Measured]:
    """Profile the tables that have rows from these files. Rows repeated exactly are kept once."""
    found, listed = [], ", ".join(map(str, source_ids))
    for table in tables:
        rows = f"from raw.{table.name} where source_id in ({listed}) limit 1"
        if not connection.execute(rows).fetchall():
            continue
        measures, repeats = profile(connection, table, source_ids), []
        if measures["repeated"].any():
            repeats = _drop_exact_repeats(connection, table, source_ids)
            measures = profile(connection, table, source_ids)
        found.append(Measured(table, list(_rules(table, measures)), measures, repeats))
    return found


def checks_of(
    connection: DuckDBPyConnection, measured: Measured, faulty: dict[str, list[int]]
) -> list[Check]:
    merged: dict[str, Check] = {}
    for rule in measured.rules:
        check = _describe(connection, measured.table, rule, measured.profile, faulty[rule.measure])
        if check.status != "pass" or check.name not in merged:
            merged[check.name] = check
    return [*measured.repeats, *merged.values()]


def _drop_exact_repeats(
    connection: DuckDBPyConnection, table: RawTable, source_ids: list[int]
) -> list[Check]:
    dropped = connection.execute(f"""
        delete from raw.{table.name} where rowid in (
            select rowid from raw.{table.name}
            where source_id in ({", ".join(map(str, source_ids))})
            qualify row_number() over (
                partition by dataset, {", ".join([*table.key, *table.columns])} order by source_id
            ) > 1
        ) returning source_id
    """).fetchall()
    if not dropped:
        return []
    files = ", ".join(_file(connection, source_id) for (source_id,) in sorted(set(dropped)))
    message = f"{files}: rows that repeat others exactly are counted once."
    return [Check("raw", f"{table.name}.no_repeated_rows", "warn", len(dropped), message)]


def _file(connection: DuckDBPyConnection, source_id: int) -> str:
    found = connection.execute(
        "select concat(file, ' (' || dataset || ')') from meta.sources where source_id = ?",
        [source_id],
    )
    return str(found.fetchall()[0][0])


def _describe(
    connection: DuckDBPyConnection,
    table: RawTable,
    rule: Rule,
    measures: pd.DataFrame,
    faulty: list[int],
) -> Check:
    name = f"{table.name}.{rule.name}"
    if not faulty:
        return Check("raw", name, "pass")
    examples = [
        _example(connection, table, rule, measures.loc[index]) for index in faulty[:EXAMPLES]
    ]
    status: Any = "warn" if (rule.values or rule).warns else "fail"
    return Check("raw", name, status, len(faulty), "\n  ".join(examples))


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
    at = row[f"{rule.measure}_at"]
    series = {part: row[f"key_{index}"] for index, part in enumerate(table.series)}
    where = {"dataset": row["dataset"], **series, table.year or "null": at["year"]}
    values = [None if pd.isna(x) else x.item() if hasattr(x, "item") else x for x in where.values()]
    rows = f"from raw.{table.name} where " + " and ".join(
        f"({part}) is not distinct from ?" for part in where
    )
    age, sources = None, [at["source_id"]]
    if rule.values or rule.measure == "repeated":
        fault = "count(*) > 1"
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
    files = " and ".join(_file(connection, source_id) for source_id in sorted(sources))
    return f"{files}, {', '.join(place)}: {rule.cause.format(value=row[rule.measure], **at)}."
