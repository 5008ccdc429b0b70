"""The pooled mortality model out of sample, and beside the UN's projections."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from agewise.demography.arrays import FEMALE, Floats
from agewise.demography.indicators import prospective_threshold
from agewise.demography.life_table import abridged_ages, life_table
from agewise.demography.pooled_life_expectancy import LEVEL_CHOICES, stored_pools
from agewise.mortality.five_year import forecast_periods
from agewise.mortality.settings import Mortality
from agewise.mortality.tables.backtest import mortality_backtest, pooled_scores
from agewise.mortality.tables.history import Sources
from agewise.mortality.tables.pooled import Pooling, pooled_paths
from validation.forecast_data import read_wpp2019
from validation.stored_parameters import before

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
    breaks = warehouse.table("marts.breaks")
    return Pooling(sources, locations.filter(lenders), Mortality(**chosen), breaks)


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


def old_age_errors(mx: Floats, origin: int) -> pd.DataFrame:
    """Forecast less observed, up to 20 years ahead, from WPP 2019's [place, period, sex, age]."""
    past, ages = before(mx, origin), abridged_ages()
    later = mx[:, past.shape[1] :][:, :4]
    forecast = forecast_periods(past, origin - 1, later.shape[1]).mx
    ours, observed = (life_table(each, ages).ex for each in (forecast, later))
    errors = {
        "threshold": prospective_threshold(ours, ages) - prospective_threshold(observed, ages),
        "e65": (ours - observed)[..., np.searchsorted(ages, 65)],
    }
    table = pd.DataFrame({"origin": origin, "years ahead": 5 * np.arange(1, later.shape[1] + 1)})
    for name, error in errors.items():
        table[f"{name}, median"] = np.median(error, axis=(0, 2))
        table[f"{name}, mean absolute"] = np.abs(error).mean(axis=(0, 2))
    return table


def far_coverage(mx: Floats, origin: int) -> dict[str, float]:
    """The per cent of WPP 2019's e0 outside the 95% bounds, more than 20 years after `origin`."""
    past = before(mx, origin)
    e0 = life_table(mx[:, past.shape[1] :], abridged_ages()).e0
    bounds = forecast_periods(past, origin - 1, e0.shape[1]).bounds
    below, above = (e0 < bounds[..., 0])[:, 4:], (e0 > bounds[..., -1])[:, 4:]
    return {"origin": origin, "below": 100 * below.mean(), "above": 100 * above.mean()}


def _chosen_constants() -> pd.DataFrame:
    designs = {year: stored_pools(year - 1).level_design for year in (*ORIGINS, 2020)}
    return pd.DataFrame(
        {"origin": year, **{name: getattr(design, name) for name in LEVEL_CHOICES}}
        for year, design in designs.items()
    )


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
    mx = read_wpp2019(shared / "data").history.vital.mx
    old_age = pd.concat([old_age_errors(mx, year) for year in (1980, *ORIGINS)])
    return {
        "constants": _chosen_constants(),
        "old_age": old_age[old_age["years ahead"].isin([10, 20])],
        "far": pd.DataFrame(far_coverage(mx, year) for year in (1975, 1980, 1985, 1990)),
        "backtests": pd.concat(
            [
                _backtests(releases, "dataset = 'wpp2024'"),
                _backtests(real, "dataset in ('hmd', 'wpp2019')"),
            ]
        ),
        "un": _beside_the_un(releases, shared),
    }
