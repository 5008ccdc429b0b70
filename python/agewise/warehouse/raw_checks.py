"""Hold each raw table to its rules with a Great Expectations suite."""

import os
from collections.abc import Sequence

import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.sources.raw import RawTable
from agewise.warehouse.checks import Check
from agewise.warehouse.raw_rules import Rule, check_tables

os.environ["GX_ANALYTICS_ENABLED"] = "false"

import great_expectations as gx
from great_expectations.data_context.types.base import ProgressBarsConfig


def check_raw(
    connection: DuckDBPyConnection, tables: Sequence[RawTable], source_ids: list[int]
) -> list[Check]:
    """Check the rows that came from these files. Rows repeated exactly are kept once."""
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("raw").add_dataframe_asset("profile")
    definition = asset.add_batch_definition_whole_dataframe("all")

    def judge(table: RawTable, rules: list[Rule], measures: pd.DataFrame) -> dict[str, list[int]]:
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
        return {
            result.expectation_config.kwargs["column"]: (  # type: ignore[union-attr]
                [] if result.success else result.result["unexpected_index_list"]
            )
            for result in batch.validate(suite, result_format="COMPLETE").results
        }

    return check_tables(connection, tables, source_ids, judge)
