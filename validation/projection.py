"""Projections against the UN's own, and the determinants of ageing against Murphy's figures."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.demography.arrays import SEXES, Floats, ratio
from agewise.demography.cohort_component import Rates, project_populations
from agewise.demography.life_table import abridged_ages, life_table
from agewise.demography.rogers_castro import WESTERN_STANDARD, flow_shares
from agewise.frames.places import batches, read_arrays

GROUPS = np.arange(0, 101, 5)
YEARS = np.arange(2020, 2101, 5)
BANDS = {"0-14": 0, "15-29": 15, "30-49": 30, "50-64": 50, "65-79": 65, "80+": 80}

# Murphy's Table 1: per cent under 15, 15-59 and 60+, by reproduction rate and life expectancy.
TABLE_1 = {
    (2.5, 70.2): (42.7, 51.4, 5.9),
    (2.0, 70.2): (36.8, 54.7, 8.5),
    (1.5, 70.2): (29.3, 57.7, 13.0),
    (1.0, 70.2): (19.5, 58.6, 21.9),
    (1.0, 60.4): (18.7, 59.4, 21.9),
    (1.0, 50.0): (17.8, 60.7, 21.5),
    (1.0, 40.0): (17.0, 62.6, 20.4),
}
# Table 2: mean age in 2015, scenario minus actual.
TABLE_2 = {
    ("SWE", "constant_fertility"): -1.6,
    ("SWE", "constant_mortality"): -1.7,
    ("SWE", "zero_migration"): 1.6,
    ("GBR", "constant_fertility"): -3.0,
    ("GBR", "constant_mortality"): -1.0,
    ("GBR", "zero_migration"): 1.4,
}


def medium_projection(warehouse: DuckDBPyConnection) -> tuple[Floats, Floats]:
    """Ours and the UN's as (country, year, sex, age), in WPP 2019's own five-year grain."""
    countries = warehouse.table("marts.locations").filter(
        "dataset = 'wpp2019' and is_country and first_year is not null"
    )
    (places,) = batches(countries, size=1000)

    def read(indicator: str, years: Any, **axes: Any) -> Floats:
        rows = warehouse.table("raw.wpp_tables").filter(
            f"indicator = '{indicator}' and variant = 'medium'"
        )
        return read_arrays(rows, places, ["value"], start_year=years, **axes)[0]

    periods = YEARS[:-1]
    published = read("population", YEARS, sex=SEXES, age=GROUPS)
    mx = read("mx", periods, sex=SEXES, age=abridged_ages())
    pattern = np.nan_to_num(read("fertility_share", periods, age=GROUPS))
    shares = np.add.reduceat(flow_shares(WESTERN_STANDARD, WESTERN_STANDARD.mu2), GROUPS, axis=-1)
    rates = Rates(
        survival=life_table(mx, abridged_ages()).survival_ratios(),
        fertility=pattern * (read("tfr", periods) / pattern.sum(axis=-1) / 5)[..., None],
        sex_ratio_at_birth=read("sex_ratio_at_birth", periods),
        migration=read("net_migration", periods)[..., None, None] * shares,
        years=5,
    )
    return project_populations(published[:, 0], rates.each_step()), published


def projection_errors(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    """Absolute errors in per cent over countries, in total and by band of ages."""
    ours, theirs = (
        np.add.reduceat(each.sum(axis=-2), np.array(list(BANDS.values())) // 5, axis=-1)
        for each in medium_projection(warehouse)
    )
    ours, theirs = (np.dstack([each.sum(axis=-1), each]) for each in (ours, theirs))
    errors = 100 * np.abs(ratio(ours, theirs) - 1)
    columns = {
        f"{year}, {name}": np.quantile(errors[:, YEARS.tolist().index(year)], quantile, axis=0)
        for year in (2050, 2100)
        for name, quantile in (("median", 0.5), ("90th percentile", 0.9))
    }
    return pd.DataFrame({"ages": ["all", *BANDS], **columns})


def stable_table(warehouse: DuckDBPyConnection, dataset: str = "wpp2019") -> pd.DataFrame:
    grid = warehouse.execute(
        """
        select gross_reproduction_rate, life_expectancy, share_0_14, share_15_59, share_60_plus
        from marts.stable_population_grid where dataset = ?
    """,
        [dataset],
    ).fetchall()
    ours = {row[:2]: np.array(row[2:]) for row in grid}
    return pd.DataFrame(
        {
            "GRR": key[0],
            "e0": key[1],
            "paper": " / ".join(f"{share:.1f}" for share in paper),
            "agewise": " / ".join(f"{share:.1f}" for share in ours[key]),
            "largest difference": np.abs(ours[key] - paper).max(),
        }
        for key, paper in TABLE_1.items()
    )


def counterfactual_table(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    rows = warehouse.sql("""
        select dataset, iso3, scenario, mean_age from marts.counterfactuals
        where base_year = 1970 and year = 2015 and iso3 in ('SWE', 'GBR')
    """).fetchall()
    ages = {row[:3]: row[3] for row in rows}
    return pd.DataFrame(
        {"place": iso3, "scenario": scenario, "paper": paper}
        | {
            dataset: ages[dataset, iso3, scenario] - ages[dataset, iso3, "actual"]
            for dataset in ("wpp2019", "hmd")
        }
        for (iso3, scenario), paper in TABLE_2.items()
    )


def swedish_decades(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    return warehouse.sql("""
        select
            start_year as decade, total, births, mortality, migration,
            case greatest(births, mortality, migration)
                when births then 'births' when mortality then 'mortality' else 'migration'
            end as "ages it most"
        from marts.mean_age_decomposition_by_decade
        where dataset = 'hmd' and iso3 = 'SWE' and start_year >= 1850
        order by start_year
    """).df()


def figures(warehouse: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    counterfactuals = counterfactual_table(warehouse)
    decades = swedish_decades(warehouse)
    by_half_century = decades.drop(columns="ages it most").groupby(decades.decade // 50 * 50).sum()
    ((series, largest_gap),) = warehouse.sql("""
        select
            count(distinct (dataset, location_id)),
            max(abs(ours.population - recorded.population))
        from marts.counterfactuals as ours
        inner join marts.ageing_indicators as recorded using (dataset, location_id, year)
        where scenario = 'actual'
    """).fetchall()
    return {
        "errors": projection_errors(warehouse),
        "series": series,
        "largest_gap": largest_gap,
        "stable": stable_table(warehouse).assign(
            **{"with the HMD's tables": stable_table(warehouse, "hmd").agewise}
        ),
        "counterfactuals": counterfactuals,
        "median_gap": {
            dataset: (counterfactuals[dataset] - counterfactuals.paper).abs().median()
            for dataset in ("wpp2019", "hmd")
        },
        "decades": decades,
        "early": by_half_century.loc[1900],
        "late": by_half_century.loc[1950],
    }
