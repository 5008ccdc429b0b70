"""The forecast's tuned constants, as they could have been chosen in each year.

Each row of `constants.csv` was chosen on outcomes up to its year alone, so that a backtest can take
one that knew nothing of what it forecasts. `python -m validation.forecast_constants` writes it.
"""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files


@dataclass(frozen=True)
class Constants:
    turbulence: float = 0.0
    """The standard deviation of the logarithm of a place's future sigma over its past one."""
    level_error: float = 0.0
    """The standard deviation of the lasting error in a small place's net rate, for a period."""
    steady_size: float = 1e7
    """The population at which the variance of that error is halved: large places vary less."""
    level_share: float = 0.0
    """A further lasting error, as a share of the typical size of the place's own past rates."""
    migrant_ages: float = 0.0
    """Future errors in the net migration of older people, relative to its past variation."""
    old_age_mortality: float = 0.0
    """The standard deviation of a period's change in log death rates in old age, at a given e0."""
    memory: float = 0.0
    """`Variant.memory` of the recency-weighted model."""
    discount: float = 1.0
    """`Variant.discount` of the recency-weighted model."""


def constants_at(origin_year: int) -> Constants:
    """The newest constants that saw nothing after 1 January of that year, or else the oldest."""
    stored = _stored()
    return stored[max((year for year in stored if year <= origin_year), default=min(stored))]


@cache
def _stored() -> dict[int, Constants]:
    text = (files(__package__) / "constants.csv").read_text("utf-8")
    _, *rows = csv.reader(text.splitlines())
    return {int(year): Constants(*map(float, values)) for year, *values in rows}
