"""Rows of `stable_population_grid`."""

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography import indicators
from agewise.demography.arrays import FEMALE
from agewise.demography.cohort_component import Rates, birth_shares
from agewise.demography.life_table import life_table, shift_to_life_expectancy
from agewise.demography.stable import net_reproduction_rate, stable_population

GROSS_REPRODUCTION_RATES = np.array([0.6, 0.8, 1, 1.5, 2, 2.5, 3, 4])
# Death rates scaled over more years of life expectancy than this resemble no real population.
_REACH = 10

_MEASURES = [
    "gross_reproduction_rate",
    "life_expectancy",
    "net_reproduction_rate",
    "intrinsic_growth_rate",
    "share_0_14",
    "share_15_59",
    "share_60_plus",
    "share_65_plus",
    "mean_age",
    "source_life_expectancy",
]
_SCHEMA = pa.schema({"dataset": pa.string(), **dict.fromkeys(_MEASURES, pa.float64())})


def stable_grid(grid_rates: DuckDBPyRelation) -> pa.Table:
    by_level = grid_rates.order("age").df().groupby(["dataset", "life_expectancy"])
    tables = [pa.Table.from_pandas(_level(rates), _SCHEMA) for _, rates in by_level]
    return pa.concat_tables([_SCHEMA.empty_table(), *tables])


def _level(by_age: pd.DataFrame) -> pd.DataFrame:
    """Every reproduction rate at one life expectancy."""
    level = by_age.iloc[0]
    shares = birth_shares(level.sex_ratio_at_birth)
    mx = by_age[["mx_female", "mx_male"]].to_numpy().T
    e0 = life_table(mx).e0
    table = life_table(shift_to_life_expectancy(mx, e0 * level.life_expectancy / (e0 @ shares)))
    pattern = by_age.fertility_rate.to_numpy() / by_age.fertility_rate.sum()
    fertility = GROSS_REPRODUCTION_RATES[:, None] / shares[FEMALE] * pattern
    rates = Rates(table.survival_ratios(), fertility, level.sex_ratio_at_birth)
    limit = stable_population(rates)
    people = limit.structure.sum(axis=-2)
    from_15, from_60, from_65 = (indicators.share_from(people, age) for age in (15, 60, 65))
    rows = {
        "dataset": level.dataset,
        "gross_reproduction_rate": GROSS_REPRODUCTION_RATES,
        "life_expectancy": level.life_expectancy,
        "net_reproduction_rate": net_reproduction_rate(rates),
        "intrinsic_growth_rate": limit.growth_rate,
        "share_0_14": 100 - from_15,
        "share_15_59": from_15 - from_60,
        "share_60_plus": from_60,
        "share_65_plus": from_65,
        "mean_age": indicators.mean_age(people),
        "source_life_expectancy": e0 @ shares,
    }
    return pd.DataFrame(rows)[limit.exists & (abs(e0 @ shares - level.life_expectancy) <= _REACH)]
