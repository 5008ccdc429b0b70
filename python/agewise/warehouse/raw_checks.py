"""A Great Expectations suite for each raw table, made from what its reader declares."""

import os
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.sources.raw import Range, RawTable
from agewise.warehouse.checks import EXAMPLES, Check
from agewise.warehouse.raw_profile import profile

os.environ["GX_ANALYTICS_ENABLED"] = "false"

import great_expectations as gx
from great_expectations.data_context.types.base import ProgressBarsConfig


class _Rule(NamedTuple):
    name: str
    measure: str
    lowest: float | None
    highest: float | None
    cause: str
    values: Range | None = None
    warns: bool = False


_SHAPE_RULES = (
    _Rule("no_conflicting_duplicates", "repeated", 0, 0, "duplicate rows with different values"),
    _Rule(
        "complete_years", "year_gap", 0, 0, "years are missing between {previous_year} and {year}"
    ),
    _Rule(
        "consecutive_years",
        "years_skipped",
        None,
        0,
        "only some years are given: none between {previous_year} and {year}",
        warns=True,
    ),
    _Rule("complete_ages", "missing_ages", 0, 0, "age {age} is missing ({value:g} in all)"),
    _Rule("ages_do_not_overlap", "overlap", None, 0, "age groups overlap"),
    _Rule(
        "has_open_age_group", "no_open_group", 0, 0, "the open age group, such as 100+, is missing"
    ),
    _Rule(
        "consistent_units",
        "jump",
        None,
        100,
        "the total differs {value:,.0f}-fold from {previous_year}: are thousands mixed with "
        "persons?",
    ),
)


def _rules(table: RawTable, measures: pd.DataFrame) -> Iterator[_Rule]:
    yield from (rule for rule in _SHAPE_RULES if rule.measure in measures)
    for index, values in enumerate(table.ranges):
        name = values.name.replace(" ", "_").replace(",", "")
        cause = f"{values.name} is {{value:g}}, outside {values.lowest:g} to {values.highest:g}"
        if "thousands" in values.name:
            cause += " (the file must count thousands, not persons)"
        yield _Rule(f"{name}_in_range", f"min_{index}", values.lowest, None, cause, values)
        yield _Rule(f"{name}_in_range", f"max_{index}", None, values.highest, cause, values)


def check_raw(
    connection: DuckDBPyConnection, tables: Sequence[RawTable], source_ids: list[int]
) -> list[Check]:
    """Check the rows that came from these files. Rows repeated exactly are kept once."""
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("raw").add_dataframe_asset("profile")
    definition = asset.add_batch_definition_whole_dataframe("all")
    checks = []
    for table in tables:
        measures = profile(connection, table, source_ids)
        if measures.empty:
            continue
        if measures["repeated"].any():
            checks += _drop_exact_repeats(connection, table, source_ids)
            measures = profile(connection, table, source_ids)
        rules = list(_rules(table, measures))
        suite = gx.ExpectationSuite(
            f"raw_{table.name}",
            [
                gx.expectations.ExpectColumnValuesToBeBetween(
                    column=rule.measure, min_value=rule.lowest, max_value=rule.highest
                )
                for rule in rules
            ],
        )
        batch = definition.get_batch({"dataframe": measures[[rule.measure for rule in rules]]})
        results = batch.validate(suite, result_format="COMPLETE").results
        outcomes = {result.expectation_config.kwargs["column"]: result for result in results}  # type: ignore[union-attr]
        merged: dict[str, Check] = {}
        for rule in rules:
            check = _describe(connection, table, rule, measures, outcomes[rule.measure])
            if check.status != "pass" or check.name not in merged:
                merged[check.name] = check
        checks += merged.values()
    return checks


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
    rule: _Rule,
    measures: pd.DataFrame,
    outcome: Any,
) -> Check:
    name = f"{table.name}.{rule.name}"
    if outcome.success:
        return Check("raw", name, "pass")
    faulty = outcome.result["unexpected_index_list"]
    examples = [
        _example(connection, table, rule, measures.loc[index]) for index in faulty[:EXAMPLES]
    ]
    status: Any = "warn" if (rule.values or rule).warns else "fail"
    return Check("raw", name, status, len(faulty), "\n  ".join(examples))


def _example(connection: DuckDBPyConnection, table: RawTable, rule: _Rule, row: pd.Series) -> str:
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
    place = [
        f"{part} {value}"
        for part, value in {**series, "year": at["year"], "age": age}.items()
        if part.isidentifier() and not part.startswith("is_") and not pd.isna(value)
    ]
    files = " and ".join(_file(connection, source_id) for source_id in sorted(sources))
    return f"{files}, {', '.join(place)}: {rule.cause.format(value=row[rule.measure], **at)}."
