"""Figures for the section on probabilistic forecasts."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.demography.arrays import Floats
from agewise.forecast.sampler import PLACE_PARAMETERS, WORLD_PARAMETERS
from validation import forecast_selection
from validation.forecast_data import FIRST_YEAR, read_wpp2019
from validation.forecast_jags import run_jags

# Table 2 of Welch, Ševčíková and Raftery (2024), at 5, 10, 15 and 20 years.
PAPER_MAE = {
    "persistence": [4.02, 5.33, 5.16, 4.77],
    "agnostic": [3.44, 3.86, 3.49, 2.91],
    "standardised": [3.54, 3.93, 3.51, 2.86],
}
PAPER_COVERAGE = {"agnostic": [93, 91, 92, 94], "standardised": [93, 90, 92, 94]}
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
HMD_MAE = "select model, avg(mae) from marts.migration_backtest where dataset = 'hmd' group by 1"


def backtest(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    scores = warehouse.sql("""
        select model, horizon_years as years, mae as "MAE", mae_person_years as "MAE, person-years",
            lmae as "LMAE", mase as "MASE", coverage_95 as coverage, half_width as "half-width"
        from marts.migration_backtest where dataset = 'wpp2019'
        order by model <> 'persistence', model = 'recency_weighted', model, years
    """).df()
    for position, name, paper in (
        (3, "paper's MAE", PAPER_MAE),
        (8, "paper's coverage", PAPER_COVERAGE),
    ):
        values = [
            paper.get(row.model, [np.nan] * 4)[row.years // 5 - 1] for row in scores.itertuples()
        ]
        scores.insert(position, name, values)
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


def _against_un_bounds(warehouse: DuckDBPyConnection, data: Path) -> pd.DataFrame:
    low, high = (
        pd.read_csv(data / "wpp2019" / f"popproj95{side}.txt", sep="\t").set_index("country_code")
        for side in "lu"
    )
    widths = (
        warehouse.sql("""
        select location_id, location_name as region, (upper_95 - lower_95) / 1e6 as agewise
        from marts.population_forecast
        where dataset = 'wpp2019' and year = 2100 and indicator = 'population'
            and model = 'standardised'
    """)
        .df()
        .set_index("location_id")
        .loc[list(PAPER_POPULATION)]
    )
    return widths.assign(UN=(high["2100"] - low["2100"]) / 1000)


def figures(warehouse: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    history = read_wpp2019(shared / "data").history
    candidates = forecast_selection.compare(history, FIRST_YEAR)
    scores, medians = backtest(warehouse), populations(warehouse)
    standardised = scores[scores.model == "standardised"]
    excess = (standardised["MAE"] - standardised["paper's MAE"]).set_axis(standardised.years)
    names = {"mae": "MAE", "coverage_95": "coverage", "interval_score": "interval score"}
    return {
        "backtest": scores,
        "missed": excess[excess > 0.25].to_dict(),
        "populations": medians,
        "lowered": medians.drop(900).query("standardised < agnostic").region.tolist(),
        "widths": _against_un_bounds(warehouse, shared / "data"),
        "jags": against_jags(warehouse, history.net_rates, 1500) if shutil.which("jags") else None,
        "candidates": candidates[list(names)].rename(columns=names).reset_index(names="candidate"),
        "winner": forecast_selection.winner(candidates),
        "later": warehouse.sql("""
            select horizon_years as years, model, avg(mae) as "MAE", avg(lmae) as "LMAE",
                avg(coverage_95) as coverage, avg(interval_score) as "interval score"
            from marts.migration_backtest_origins
            where dataset = 'wpp2019' and origin_year >= 2010
                and model in ('standardised', 'recency_weighted')
            group by all order by years, model desc
        """).df(),
        "fit": warehouse.sql(
            "from marts.migration_models where dataset = 'wpp2019' and model = 'agnostic'"
        )
        .df()
        .iloc[0],
        "threshold": warehouse.sql("""
            select median(abs(median - poat)), max(abs(median - poat))
            from marts.population_forecast
            join marts.ageing_indicators using (dataset, location_id, year)
            where dataset = 'wpp2019' and model = 'standardised'
                and indicator = 'poat' and year = 2050
        """).fetchall()[0],
        "hmd": dict(warehouse.sql(HMD_MAE).fetchall()),
    }
