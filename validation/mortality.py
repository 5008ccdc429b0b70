"""The pooled mortality model out of sample, and beside the UN's projections."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from agewise.demography.arrays import FEMALE
from agewise.mortality.settings import Mortality
from agewise.mortality.tables.backtest import mortality_backtest, pooled_scores
from agewise.mortality.tables.history import Sources
from agewise.mortality.tables.pooled import Pooling, pooled_paths

_MARTS = ("life_tables", "deaths", "abridged_life_tables", "source_series", "annual_totals")
_SCORES = {
    "mean_error": "mean error",
    "mean_absolute_error": "mean absolute error",
    "coverage_80": "80% coverage",
    "coverage_95": "95% coverage",
    "interval_score": "interval score",
}
ORIGINS = (1990, 2000, 2010)


def pooling(
    warehouse: DuckDBPyConnection, where: str, lenders: str = "true", **chosen: Any
) -> Pooling:
    """The model on a built warehouse's rows, under other settings than the warehouse's own."""
    locations = warehouse.table("marts.locations")
    sources = Sources(locations.filter(where), *(warehouse.table(f"marts.{x}") for x in _MARTS))
    return Pooling(sources, locations.filter(lenders), Mortality(**chosen))


def summary(scores: pa.Table) -> pd.DataFrame:
    rows = scores.to_pandas()
    weighted = rows[list(_SCORES)].mul(rows.periods_scored, axis=0).rename(columns=_SCORES)
    keys = [rows.dataset, rows.model]
    return weighted.groupby(keys).sum().div(rows.periods_scored.groupby(keys).sum(), axis=0)


def pooled_backtest(
    warehouse: DuckDBPyConnection, dataset: str, year: int, **more: Any
) -> pd.Series:
    chosen = pooling(warehouse, f"dataset = '{dataset}'", last_fit_year=year, **more)
    return summary(pa.concat_tables(pooled_scores(chosen))).iloc[0]


def _backtests(warehouse: DuckDBPyConnection, datasets: str) -> pd.DataFrame:
    chosen = {year: pooling(warehouse, datasets, backtest_year=year) for year in ORIGINS}
    found = {year: summary(mortality_backtest(x).read_all()) for year, x in chosen.items()}
    table = pd.concat(found, names=["origin"]).reset_index()
    table = table[(table.model != "lee_carter") | (table.origin == 2000)]
    return table.sort_values(["dataset", "origin"], ascending=[False, True])


def _beside_the_un(releases: DuckDBPyConnection, shared: Path) -> pd.DataFrame:
    paths = list(pooled_paths(pooling(releases, "dataset = 'wpp2024'")))
    ids = np.concatenate([each.places.ids for each in paths])
    median, lower, upper = (
        pd.read_csv(shared / "field" / "wpp2024" / f"e0Fproj{name}.txt", sep="\t", index_col=0)
        for name in ("", "95l", "95u")
    )
    rows = []
    for year in (2050, 2099):
        e0 = np.concatenate([each.e0[:, year - each.years[0], FEMALE] for each in paths])
        own, column = pd.DataFrame({"e0": e0[:, 0], "width": e0[:, 4] - e0[:, 1]}, ids), str(year)
        gaps, widths = own.e0 - median[column], (upper[column] - lower[column])[own.index]
        rows.append(
            [year, gaps.median(), gaps.min(), gaps.max(), own.width.median(), widths.median()]
        )
    names = ["year", "median gap", "lowest", "highest", "our 95% width", "the UN's"]
    return pd.DataFrame(rows, columns=names)


def figures(real: DuckDBPyConnection, releases: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    return {
        "backtests": pd.concat(
            [
                _backtests(releases, "dataset = 'wpp2024'"),
                _backtests(real, "dataset in ('hmd', 'wpp2019')"),
            ]
        ),
        "un": _beside_the_un(releases, shared),
    }
