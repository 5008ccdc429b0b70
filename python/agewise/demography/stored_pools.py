"""Parameters estimated on WPP 2019, in one file for each quantity.

They are the tuned constants of the pooled models, and whole pools for data with too few countries
to estimate their own. Each set was estimated on the years before its `before_year` alone, so that a
backtest can take one that knew nothing of what it forecasts.
`python -m validation.stored_parameters` writes the files.
"""

import csv
from dataclasses import fields, replace
from functools import cache
from importlib.resources import files

import numpy as np

from agewise.demography.arrays import Floats
from agewise.demography.pooled_trend import Pool
from agewise.demography.tuning import Constants

FIRST_YEAR, LAST_YEAR = 1970, 2020


def stored_pool(quantity: str, last_year: int) -> Pool:
    """The pool of a quantity such as `e0`, from the newest set that ends by `last_year`."""
    stored = stored_set(quantity, last_year)
    pool = Pool(*(stored[name] for name in Pool._fields))
    return pool._replace(growth=pool.growth[0, ...])


def stored_design(quantity: str, last_year: int, design: Constants) -> Constants:
    """The dataclass `design`, with the constants that were chosen on data up to `last_year`."""
    stored = stored_set(quantity, last_year)
    tuned = (field.name for field in fields(design) if field.name in stored)
    return replace(design, **{name: float(stored[name][0]) for name in tuned})


def stored_set(quantity: str, last_year: int) -> dict[str, Floats]:
    """The newest set of parameters that ends by `last_year`, or else the oldest, by name."""
    rows = stored_rows(quantity)
    years = {int(key[0]) for key in rows}
    before = max((year for year in years if year <= last_year + 1), default=min(years))
    return {key[1]: values for key, values in rows.items() if key[0] == str(before)}


@cache
def stored_rows(name: str) -> dict[tuple[str, ...], Floats]:
    """A file's last column, which holds several numbers, by its other columns."""
    text = (files(__package__) / "parameters" / f"{name}.csv").read_text("utf-8")
    _, *rows = csv.reader(text.splitlines())
    return {tuple(key): np.array(values.split(), float) for *key, values in rows}
