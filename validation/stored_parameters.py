"""Estimate the parameters that the package stores, from WPP 2019, and write their files.

Every tuned constant is chosen here, anew for each origin, from the periods before it.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from agewise.demography import pooled_life_expectancy as e0_model
from agewise.demography import pooled_trend, stored_pools
from agewise.demography.arrays import SEXES, Floats
from agewise.demography.life_expectancy_trends import trends
from agewise.demography.life_table import abridged_ages, life_table
from agewise.demography.pooled_trend import Design
from agewise.demography.tuning import Choices
from validation.forecast_data import FIRST_YEAR, read_wpp2019

Rows = dict[tuple[str, ...], Floats]
ORIGINS = range(stored_pools.FIRST_YEAR, stored_pools.LAST_YEAR + 1, 5)
_LOWEST_E0 = (35, 30)
_YEARS_OF_E0_NEAR, _RECENCY, _HIGHEST_QUANTILE = 3.0, 0.8, 0.95


def before(series: Floats, year: int) -> Floats:
    """The five-year periods of [place, period from 1950, ...] that end by `year`."""
    return series[:, : (year - FIRST_YEAR) // 5]


def pool_rows(
    series: Floats, design: Design, choices: Choices, origins: Iterable[int] = ORIGINS
) -> Rows:
    """For each origin, the constants chosen among `choices` and the pool estimated with them."""
    rows: Rows = {}
    for year in origins:
        chosen = pooled_trend.choose_design(before(series, year), design, choices)
        found = {name: getattr(chosen, name) for name in choices}
        found |= pooled_trend.fit_pool(before(series, year), chosen)._asdict()
        rows |= {(str(year), name): np.ravel(values) for name, values in found.items()}
    return rows


def mortality_files(mx: Floats, origins: Iterable[int] = ORIGINS) -> dict[str, Rows]:
    """The rows of each of mortality's files, from abridged rates [place, period, sex, age]."""
    e0 = life_table(mx, abridged_ages()).e0
    history = trends(e0, 5)
    level, gap = e0_model.pooled_series(history)
    files: dict[str, Rows] = defaultdict(dict)
    for year in origins:
        files["e0"] |= pool_rows(level, e0_model.LEVEL, e0_model.LEVEL_CHOICES, [year])
        # Each sex's best e0 so far is forecast under the constants that were chosen for e0 itself.
        chosen: dict[str, Any] = {
            name: files["e0"][str(year), name].item() for name in e0_model.LEVEL_CHOICES
        }
        design = e0_model.lasting_design(replace(e0_model.LEVEL, **chosen))
        for sex, series in zip(SEXES, e0_model.lasting_series(history), strict=True):
            files[f"lasting_e0_{sex}"] |= pool_rows(series, design, {}, [year])
        files["gap"] |= pool_rows(gap, e0_model.GAP, e0_model.GAP_CHOICES, [year])
        files["standard_rates"] |= _standard_rates(before(mx, year), before(e0, year), year)
    return files


def _standard_rates(mx: Floats, e0: Floats, year: int) -> Rows:
    """Log rates at ages 0, 1-4, 5-9, ... by local linear regression on e0.

    There is a table for every fifth year of e0, and one for the level of the leading countries.
    """
    recency = np.broadcast_to(_RECENCY ** np.arange(e0.shape[1])[::-1], e0.shape[:2]).ravel()
    rows: Rows = {}
    for sex, name in enumerate(SEXES):
        rates = np.log(np.maximum(mx[:, :, sex], 1e-5)).reshape(len(recency), -1)
        highest = round(np.quantile(e0[:, -1, sex], _HIGHEST_QUANTILE))
        for level in (*range(_LOWEST_E0[sex], highest - 2, 5), highest):
            distance = e0[..., sex].ravel() - level
            weights = recency * np.exp(-((distance / _YEARS_OF_E0_NEAR) ** 2) / 2)
            line = np.polyfit(distance, rates, 1, w=np.sqrt(weights))
            rows[str(year), f"{name} {level}"] = line[1]
    return rows


def write(quantity: str, rows: Rows) -> None:
    """Replace the package's file of parameters for `quantity`."""
    lines = [
        ",".join([*key, " ".join(f"{value:.6g}" for value in values)])
        for key, values in rows.items()
    ]
    path = Path(stored_pools.__file__).with_name("parameters") / f"{quantity}.csv"
    path.write_text("\n".join(["before_year,parameter,values", *lines, ""]), "utf-8")


if __name__ == "__main__":
    vital = read_wpp2019().history.vital
    for file, estimated in mortality_files(vital.mx).items():
        write(file, estimated)
