"""The annual releases, WPP 2022 and 2024: against Dörflinger (2025) and the UN's own totals."""

from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from validation import ageing
from validation.ageing import readable


def figures(warehouse: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    standardised = warehouse.execute("""
        select iso3, share_due_to_age_structure from marts.standardised_deaths
        where dataset = 'wpp2022' and year = 1990 and iso3 in ('JPN', 'QAT', 'KWT')
    """).fetchall()
    return {
        "asia": readable(ageing.asia(warehouse, shared, "wpp2022").reset_index()),
        "whole_cohort": ageing.with_whole_cohort_turnover(warehouse, shared).median_difference,
        "japan": ageing.japan(warehouse, shared)[["wpp2022", "paper"]].reset_index(),
        "annual": readable(ageing.annual_figures(warehouse)),
        "standardised": dict(standardised),
    }
