"""Each raw table's Great Expectations suite, made from what its reader declares.

Importing Great Expectations takes seconds, so only the functions that need it do.
"""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from agewise.errors import AgewiseError
from agewise.sources.raw import Range, RawTable
from agewise.warehouse.checks.profile import measures, range_columns

_LARGEST_JUMP = 100


class Rule(NamedTuple):
    """An expectation of one column of a table's profile."""

    name: str
    column: str
    description: str
    cause: str
    """What a user is told of a series that breaks it."""
    lowest: float | None = None
    highest: float | None = None
    """With neither bound, the column counts faults and must be 0."""
    values: Range | None = None
    warns: bool = False


class Verdict(NamedTuple):
    unexpected: dict[str, list[int]]
    """For each column that was judged, the rows of the profile that break its rule."""
    stops_the_build: bool
    result: str
    """Great Expectations' own result, as JSON."""


_SHAPE_RULES = (
    Rule(
        "no_conflicting_duplicates",
        "repeated_rows",
        "No year and age is given twice with different values.",
        "duplicate rows with different values",
    ),
    Rule(
        "complete_years",
        "year_gap",
        "No year is missing between the first and the last.",
        "years are missing between {previous_year} and {year}",
    ),
    Rule(
        "consecutive_years",
        "years_skipped",
        "The file is not an excerpt that holds only some of the years.",
        "only some years are given: none between {previous_year} and {year}",
        highest=0,
        warns=True,
    ),
    Rule(
        "complete_ages",
        "missing_ages",
        "Every year has all ages.",
        "age {age} is missing ({value:g} in all)",
    ),
    Rule(
        "ages_do_not_overlap",
        "overlapping_ages",
        "No age is in two age groups.",
        "age groups overlap",
        highest=0,
    ),
    Rule(
        "has_open_age_group",
        "no_open_group",
        "Every year ends with an open age group, such as 100+.",
        "the open age group, such as 100+, is missing",
    ),
    Rule(
        "consistent_units",
        "largest_jump",
        f"No total changes over {_LARGEST_JUMP}-fold from one year to the next.",
        "the total differs {value:,.0f}-fold from {previous_year}: are thousands mixed with "
        "persons?",
        highest=_LARGEST_JUMP,
    ),
)


def rules(table: RawTable) -> list[Rule]:
    found = [rule for rule in _SHAPE_RULES if rule.column in measures(table)]
    for values in table.ranges:
        cause = f"{values.name} is {{value:g}}, outside {values.lowest:g} to {values.highest:g}"
        if "thousands" in values.name:
            cause += " (the file must count thousands, not persons)"
        name, what = f"{values.identifier}_in_range", values.name[0].upper() + values.name[1:]
        low, high = values.lowest, values.highest
        lowest, highest = range_columns(values)
        own = values, values.warns
        found += [
            Rule(name, lowest, f"{what}: at least {low:,.12g}.", cause, low, None, *own),
            Rule(name, highest, f"{what}: at most {high:,.12g}.", cause, None, high, *own),
        ]
    return found


def suite(table: RawTable, columns: Sequence[str] | None = None) -> Any:
    """The suite `raw_<table>`, or the part of it that is about `columns`."""
    import great_expectations as gx

    def expectation(rule: Rule) -> Any:
        common: dict[str, Any] = {
            "column": rule.column,
            "description": rule.description,
            "severity": "warning" if rule.warns else "critical",
        }
        if rule.lowest is None and rule.highest is None:
            return gx.expectations.ExpectColumnValuesToBeInSet(value_set=[0], **common)
        between = gx.expectations.ExpectColumnValuesToBeBetween
        return between(min_value=rule.lowest, max_value=rule.highest, **common)

    # A suite can be made only once there is a context.
    batch_definition()
    chosen = [rule for rule in rules(table) if columns is None or rule.column in columns]
    notes = (
        f"Each row that is judged stands for one series of raw.{table.name}, such as a place and "
        "sex, and holds its worst value over all years and ages."
    )
    return gx.ExpectationSuite(f"raw_{table.name}", list(map(expectation, chosen)), notes=notes)


@cache
def batch_definition() -> Any:
    """Where profiles are handed to Great Expectations. Its context lives in memory alone."""
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.enable_analytics(False)
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("raw").add_dataframe_asset("profile")
    return asset.add_batch_definition_whole_dataframe("all")


def judge(profiles: Sequence[tuple[RawTable, pd.DataFrame]]) -> list[Verdict]:
    """Run each table's suite on its profile. A rule with no values to read is left out."""
    return [_verdict(table, profile) for table, profile in profiles]


def preview(profiles: Sequence[tuple[RawTable, pd.DataFrame]]) -> list[Verdict]:
    """What `judge` will say, for `inspect`, which is run again and again and must start at once.

    No build relies on this, and the tests hold the two to the same answers.
    """

    def breaks(rule: Rule, values: pd.Series) -> pd.Series:
        if rule.lowest is None and rule.highest is None:
            return values != 0
        return values > rule.highest if rule.lowest is None else values < rule.lowest

    verdicts = []
    for table, profile in profiles:
        found = {
            rule: list(values.index[breaks(rule, values)])
            for rule in rules(table)
            if len(values := profile[rule.column].dropna())
        }
        stops = any(rows and not rule.warns for rule, rows in found.items())
        verdicts.append(Verdict({rule.column: rows for rule, rows in found.items()}, stops, ""))
    return verdicts


def _verdict(table: RawTable, profile: pd.DataFrame) -> Verdict:
    values = profile[list(measures(table))].dropna(axis="columns", how="all")
    batch = batch_definition().get_batch({"dataframe": values})
    outcome = batch.validate(suite(table, list(values)), result_format="COMPLETE")
    unexpected, stops = {}, False
    for each in outcome.results:
        expected = each.expectation_config
        if "unexpected_index_list" not in each.result:
            raise AgewiseError(
                f"Great Expectations could not judge raw.{table.name}: {each.exception_info}"
            )
        unexpected[expected.kwargs["column"]] = each.result["unexpected_index_list"]
        stops |= not each.success and expected.severity == "critical"
    return Verdict(unexpected, stops, json.dumps(outcome.to_json_dict()))
