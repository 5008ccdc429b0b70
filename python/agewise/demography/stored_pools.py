"""Pooled parameters from WPP 2019, for data with too few countries to estimate their own.

Each set was estimated on the years before its `before_year` alone, so that a backtest can take one
that knew nothing of what it forecasts. `python -m validation.stored_parameters` writes the files.
"""

import csv
from functools import cache
from importlib.resources import files

import numpy as np

from agewise.demography.arrays import Floats
from agewise.demography.pooled_trend import Pool

FIRST_YEAR, LAST_YEAR = 1970, 2020


def stored_pool(quantity: str, last_year: int) -> Pool:
    """The newest pool of `e0`, `gap` or `log_tfr` that ends by `last_year`, or else the oldest."""
    year = min(max((last_year + 1) // 5 * 5, FIRST_YEAR), LAST_YEAR)
    rows = stored_rows("pools")
    pool = Pool(*(rows[quantity, str(year), name] for name in Pool._fields))
    return pool._replace(growth=pool.growth[0, ...])


@cache
def stored_rows(name: str) -> dict[tuple[str, ...], Floats]:
    """A file's last column, which holds several numbers, by its other columns."""
    text = (files(__package__) / "parameters" / f"{name}.csv").read_text("utf-8")
    _, *rows = csv.reader(text.splitlines())
    return {tuple(key): np.array(values.split(), float) for *key, values in rows}
