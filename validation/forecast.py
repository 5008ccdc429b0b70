"""Figures for the section on probabilistic forecasts."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.demography.arrays import Floats
from agewise.forecast import constants
from agewise.forecast.sampler import PLACE_PARAMETERS, WORLD_PARAMETERS
from agewise.forecast.settings import Forecast
from agewise.forecast.tables.backtests import backtest_table
from agewise.forecast.tables.inputs import read_release
from validation.forecast_data import read_wpp2019
from validation.forecast_jags import run_jags

# Table 2 of Welch, Ševčíková and Raftery (2024), at 5, 10, 15 and 20 years.
PAPER_MAE = {
    "persistence": [4.02, 5.33, 5.16, 4.77],
    "agnostic": [3.44, 3.86, 3.49, 2.91],
    "standardised": [3.54, 3.93, 3.51, 2.86],
}
# Table 3: millions in 2100, standardised and agnostic.
PAPER_POPULATION = {
    900: (10863.3, 10884.4),
    903: (4142.6, 4231.3),
    935: (4880.3, 4806.0),
    908: (631.6, 621.8),
    904: (694.4, 668.3),
    905: (439.3, 434.6),
    909: (65.1, 62.6),
}
BESIDE_THE_UN = (900, 356, 156, 840, 566, 76, 392, 276, 804, 784)
STOCK_SCORES = {
    "dataset": "dataset",
    "indicator": "indicator",
    "horizon_years": "years",
    "forecasts": "forecasts",
    "median_absolute_percent_error": "median error, %",
    "median_percent_error": "bias, %",
    "coverage_80": "80% coverage",
    "coverage_95": "95% coverage",
}


def backtest(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    scores = warehouse.sql("""
        select model, horizon_years as years, mae as "MAE",
            lmae as "LMAE", mase as "MASE", coverage_95 as coverage, half_width as "half-width"
        from marts.migration_backtest where dataset = 'wpp2019'
        order by model <> 'persistence', model = 'recency_weighted', model, years
    """).df()
    held = scores[scores.model == "persistence"].set_index("years").MAE
    paper = np.array(
        [PAPER_MAE.get(x.model, [np.nan] * 4)[x.years // 5 - 1] for x in scores.itertuples()]
    )
    paper_held = np.take(PAPER_MAE["persistence"], scores.years // 5 - 1)
    scores.insert(3, "paper's MAE", paper)
    scores.insert(4, "ratio", scores.MAE / scores.years.map(held))
    scores.insert(5, "paper's ratio", paper / paper_held)
    return scores


def populations(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    medians = (
        warehouse.sql("""
        select location_id, location_name as region,
            any_value(median / 1e6) filter (model = 'standardised') as standardised,
            any_value(median / 1e6) filter (model = 'agnostic') as agnostic
        from marts.population_forecast
        where dataset = 'wpp2019' and year = 2100 and indicator = 'population' group by all
    """)
        .df()
        .set_index("location_id")
        .loc[list(PAPER_POPULATION)]
    )
    for index, (model, label) in enumerate((("standardised", "S"), ("agnostic", "A"))):
        paper = [pair[index] for pair in PAPER_POPULATION.values()]
        medians[f"paper, {label}"] = paper
        medians[f"{label}, % off"] = 100 * (medians[model] / paper - 1)
    return medians


def against_jags(warehouse: DuckDBPyConnection, rates: Floats, iterations: int) -> pd.DataFrame:
    """The stored posterior of the agnostic model, beside JAGS's on the same rates."""
    peer = run_jags(rates, chains=2, iterations=iterations)
    draws = {
        **{
            n: x.reshape(-1, len(rates)) for n, x in zip(PLACE_PARAMETERS, peer.places, strict=True)
        },
        **{n: x.reshape(-1, 1) for n, x in zip(WORLD_PARAMETERS, peer.world, strict=True)},
    }
    ours = warehouse.sql("""
        from marts.migration_model_parameters
        where dataset = 'wpp2019' and model = 'agnostic' order by location_id
    """).df()
    rows = []
    for name, values in draws.items():
        mine = ours[ours.parameter == name]
        low, median, high = np.quantile(values, [0.1, 0.5, 0.9], axis=0)
        gap = np.abs(mine["median"].to_numpy() - median) / values.std(axis=0)
        width = np.median((mine.upper_80 - mine.lower_80) / (high - low))
        medians = (f"{np.median(each):.5g}" for each in (mine["median"], median))
        rows.append((name, *medians, np.median(gap), gap.max(), width))
    columns = ["parameter", "agewise", "JAGS", "median gap", "largest gap", "ratio of 80% widths"]
    return pd.DataFrame(rows, columns=columns)


def default_backtest(warehouse: DuckDBPyConnection, *datasets: str) -> pd.DataFrame:
    """The standardised model's pooled scores under the default rules, whatever the warehouse's."""
    releases = [read_release(warehouse, dataset) for dataset in datasets]
    scores = backtest_table(releases, Forecast(models=("standardised",))).read_pandas()
    return scores[scores.origin_year.isna()]


def stock_scores(scores: pd.DataFrame) -> pd.DataFrame:
    chosen = scores.query(
        "model == 'standardised' and horizon_years in (10, 20)"
        " and indicator in ('population', 'oadr', 'poadr')"
    )
    ordered = chosen.sort_values(
        ["dataset", "indicator", "horizon_years"], ascending=[False, False, True]
    )
    return ordered[list(STOCK_SCORES)].rename(columns=STOCK_SCORES)


def migration_scores(scores: pd.DataFrame) -> pd.DataFrame:
    """From pooled scores of net migration."""
    key = ["dataset", "horizon_years"]
    ours, held = (scores[scores.model == x].set_index(key) for x in ("standardised", "persistence"))
    columns = {
        "MAE": ours.mae,
        "persistence": held.mae,
        "ratio": ours.mae / held.mae,
        "95% coverage": ours.coverage_95,
        "half-width": ours.half_width,
    }
    table = pd.DataFrame(columns).sort_index(ascending=[False, True])
    return table.rename_axis(["dataset", "years"]).reset_index()


def beside_the_un(warehouse: DuckDBPyConnection, shared: Path) -> pd.DataFrame:
    """Our 95% bounds and the UN's, in millions, for each place of WPP 2024 in 2050 and 2100."""
    ours = warehouse.sql("""
        select location_id, location_name, iso3, year,
            lower_95 / 1e6 as lower, upper_95 / 1e6 as upper
        from marts.population_forecast
        where dataset = 'wpp2024' and model = 'standardised' and indicator = 'population'
            and year in (2050, 2100)
    """).df()
    for side in ("lower", "upper"):
        path = shared / "field" / "wpp2024" / f"popproj95{side[0]}.txt"
        # The UN's columns are for 31 December.
        bounds = pd.read_csv(path, sep="\t", index_col=0)[["2049", "2099"]].set_axis(
            [2050, 2100], axis=1
        )
        ours[f"un_{side}"] = (
            bounds.stack().reindex(ours.set_index(["location_id", "year"]).index).to_numpy() / 1000
        )
    return ours.assign(ratio=(ours.upper - ours.lower) / (ours.un_upper - ours.un_lower)).dropna(
        subset="ratio"
    )


def newest_figures(warehouse: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    both = beside_the_un(warehouse, shared)
    shown = both[both.location_id.isin(BESIDE_THE_UN)].assign(
        agewise=lambda x: x.lower.map("{:,.1f}".format) + x.upper.map(" to {:,.1f}".format),
        UN=lambda x: x.un_lower.map("{:,.1f}".format) + x.un_upper.map(" to {:,.1f}".format),
    )
    wide = shown.pivot(index="location_id", columns="year", values=["agewise", "UN"])
    wide = wide.loc[list(BESIDE_THE_UN)].sort_index(axis=1, level=1, sort_remaining=False)
    wide.columns = pd.Index([f"{year}, {source}" for source, year in wide.columns])
    wide.insert(0, "place", shown.groupby("location_id").location_name.first())
    countries = both[both.iso3.notna()]
    return {
        "un": wide,
        "un_ratios": countries.groupby("year").ratio.quantile(np.array([0.1, 0.5, 0.9])).to_dict(),
        "newest_stocks": stock_scores(
            warehouse.sql("from marts.population_backtest where dataset = 'wpp2024'").df()
        ),
        "newest_migration": migration_scores(
            warehouse.sql("from marts.migration_backtest where dataset = 'wpp2024'").df()
        ),
    }


def figures(warehouse: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    history = read_wpp2019(shared / "data").history
    medians, default = populations(warehouse), default_backtest(warehouse, "wpp2019", "hmd")
    return {
        "backtest": backtest(warehouse),
        "stocks": stock_scores(default),
        "migration": migration_scores(default[default.indicator.isna()]),
        "constants": pd.read_csv(Path(constants.__file__).with_suffix(".csv"), dtype=str),
        "populations": medians,
        "lowered": medians.drop(900).query("standardised < agnostic").region.tolist(),
        "jags": against_jags(warehouse, history.net_rates, 1500) if shutil.which("jags") else None,
        "fit": warehouse.sql(
            "from marts.migration_models where dataset = 'wpp2019' and model = 'agnostic'"
        )
        .df()
        .iloc[0],
    }
