"""Mortality forecasts and their cost against Parr, Li and Tickle 2015, and gnm."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.mortality.common_factor import fit_common_factor
from benchmarks.gnm import fit_with_gnm, has_gnm
from benchmarks.planted_mortality import plant

# Table 7: the total as a per cent of the value under constant mortality.
TOTAL_EFFECTS = {
    **{"AUS": -3.8, "CAN": -3.3, "CZE": -7.0, "HUN": -6.2, "ITA": -5.0, "JPN": -7.7, "NLD": -3.6},
    **{"POL": -7.8, "PRT": -4.1, "ESP": -4.7, "SWE": -3.7, "CHE": -4.3, "GBR": -4.6, "USA": -2.8},
}


def life_expectancy(warehouse: DuckDBPyConnection, shared: Path) -> pd.DataFrame:
    """The paper's table 4 beside ours, for each HMD country and sex."""
    ours = warehouse.execute("""
        select iso3, sex, first_fit_year, factors, e0, e0_lower_95, e0_upper_95
        from marts.mortality_forecast join marts.mortality_fits using (dataset, iso3)
        where dataset = 'hmd' and year = 2050 order by all
    """).df()
    both = ours.merge(pd.read_csv(shared / "reference" / "parr_life_expectancy.csv"))
    return both.assign(difference=both.e0 - both.e0_2050)


def support_ratios(warehouse: DuckDBPyConnection, shared: Path) -> pd.DataFrame:
    """The paper's tables 5 to 7 beside ours, for its countries in each dataset."""
    ours = warehouse.execute("""
        select
            dataset, iso3, total, terminal_support_ratio as ours_stable,
            net_migration / 1000 as ours_migration,
            max(support_ratio) filter (year = 2010) as ours_2010,
            max(support_ratio) filter (year = 2050 and scenario like 'forecast%') as ours_2050,
            ours_2050 - max(support_ratio) filter (year = 2050 and scenario like 'constant%')
                as ours_effect
        from marts.support_ratios join marts.longevity_cost using (dataset, iso3)
        where dataset in ('hmd', 'wpp2019')
        group by dataset, iso3, total, terminal_support_ratio, net_migration order by all
    """).df()
    both = ours.merge(pd.read_csv(shared / "reference" / "parr_support_ratios.csv"))
    return both.assign(paper_total=both.iso3.map(TOTAL_EFFECTS))


def _with_printed_hours(warehouse: DuckDBPyConnection, paper: pd.DataFrame) -> pd.Series:
    """The error in 2010 if table 3's hours per worker are taken as printed."""
    workers = warehouse.execute("""
        select iso3, sum(workers) filter (sex = 'female') / sum(population) as female,
            sum(workers) filter (sex = 'male') / sum(population) as male
        from (
            select iso3, sex, population,
                population * participation_rate * employment_rate / 1e4 as workers
            from marts.labour_profiles join marts.population using (dataset, iso3, sex, age)
            where dataset = 'wpp2019' and year = 2010
        ) group by iso3
    """).df()
    both = paper.merge(workers, on="iso3")
    hours = sum(both[sex] * both[f"hours_per_employed_{sex}"] for sex in ("female", "male"))
    return hours - both.support_2010


def _against_gnm(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    """Published fits beside gnm's of the same cells, with ages from 100 pooled."""
    rows = []
    for iso3, first, last, factors, deviance in warehouse.execute("""
        select iso3, first_fit_year, last_fit_year, factors, deviance from marts.mortality_fits
        where dataset = 'hmd' and iso3 in ('GBR', 'HUN') order by iso3
    """).fetchall():
        cells = warehouse.execute(
            """select sum(deaths) filter (exposure > 0) as deaths, sum(exposure) as exposure
            from marts.deaths where dataset = 'hmd' and iso3 = ? and year between ? and ?
            group by year, sex, least(age, 100) order by year, sex, least(age, 100)""",
            [iso3, first, last],
        ).fetchnumpy()
        deaths, exposure = (np.reshape(each, (-1, 2, 101)) for each in cells.values())
        theirs = fit_with_gnm(deaths, exposure, factors)[0]
        rows.append((f"{iso3} {first}-{last}", "conditional", factors, deviance, theirs))
    data = plant(years=20, ages=30, people=1e6)
    for likelihood in ("conditional", "joint"):
        fit = fit_common_factor(data.deaths, data.exposure, 1, joint=likelihood == "joint")
        theirs = fit_with_gnm(data.deaths[0], data.exposure[0], 1, likelihood)[0]
        rows.append(("generated", likelihood, 1, fit.deviance[0], theirs))
    return pd.DataFrame(rows, columns=["deaths", "likelihood", "factors", "ours", "gnm"])


def _planted() -> pd.DataFrame:
    truth = plant(people=1e6)
    rows = []
    for likelihood in ("conditional", "joint"):
        fit = fit_common_factor(truth.deaths, truth.exposure, 1, joint=likelihood == "joint")
        pairs = {
            "a": (fit.levels[0], truth.levels),
            "B": (fit.loadings[0, :, 0], truth.loadings[:, 0]),
            "K": (fit.indices[0, :, 0], truth.indices[0, :, 0]),
            "b k": (
                fit.indices[0, :, 1:].mT @ fit.loadings[0, :, 1:],
                truth.indices[0, :, 1:].mT @ truth.loadings[:, 1:],
            ),
        }
        norm = np.linalg.norm
        errors = {
            name: 100 * norm(ours - true) / norm(true) for name, (ours, true) in pairs.items()
        }
        rows.append({"likelihood": likelihood, **errors})
    return pd.DataFrame(rows)


def _beside(frame: pd.DataFrame, **columns: tuple[str, str]) -> pd.DataFrame:
    cells = {
        name: frame[ours].map("{:.1f}".format) + frame[paper].map(" ({:.1f})".format)
        for name, (ours, paper) in columns.items()
    }
    return pd.DataFrame({"country": frame.country, **cells})


def fit_figures(warehouse: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    """Those of the paper's mortality model."""
    e0 = life_expectancy(warehouse, shared)
    names = {"first_fit_year": "fit from", "e0": "ours", "e0_2050": "paper"}
    shown = ["country", "sex", "first_fit_year", "factors", "e0", "e0_2050", "difference"]
    return {
        "e0": e0[shown].rename(columns=names),
        "e0_median": e0.difference.abs().median(),
        "gnm": _against_gnm(warehouse) if has_gnm() else None,
        "planted": _planted(),
    }


def figures(warehouse: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    ratios = support_ratios(warehouse, shared)
    wpp = ratios[ratios.dataset == "wpp2019"]
    pairs = {
        "2010": ("ours_2010", "support_2010"),
        "2050": ("ours_2050", "support_2050"),
        "terminal": ("ours_stable", "support_stable"),
        "effect in 2050": ("ours_effect", "mortality_effect_2050"),
        "total, %": ("total", "paper_total"),
    }
    medians = pd.DataFrame(
        {name: (ratios[ours] - ratios[paper]).abs() for name, (ours, paper) in pairs.items()}
    ).groupby(ratios.dataset)
    return {
        "ratios": _beside(wpp, **pairs, migrants=("ours_migration", "net_migration_thousands")),
        "medians": medians.median().reset_index(),
        "totals": wpp.total,
        "correlation": wpp.total.corr(wpp.paper_total),
        "printed_hours": _with_printed_hours(warehouse, wpp),
    }
