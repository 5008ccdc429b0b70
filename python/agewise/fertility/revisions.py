"""How far a release's newest estimate of the TFR may be from what later releases will say.

Most countries' last years are extrapolated from surveys. A backtest within one release cannot show
that error, as its past is already revised, but a forecast from the release starts with it.
"""

import numpy as np

from agewise.demography.arrays import Floats
from agewise.demography.pooled_trend import PROBABILITIES, hats
from agewise.demography.stored_pools import stored_set

FIRST_YEAR = 2015
"""The first origin at which two releases could be compared."""
_KNOTS = np.log([1.5, 3.0])
_YEARS_UNTIL_SETTLED = 10


def fit_revisions(first: Floats, revised: Floats, years_between: Floats) -> dict[str, Floats]:
    """From log TFRs as first published and as revised, taking revisions to add up like a walk.

    `size` is the mean revision at low and high fertility, and `quantiles` are in units of it.
    """
    revisions = np.abs(revised - first) * np.sqrt(_YEARS_UNTIL_SETTLED / years_between)
    weights = hats(first, _KNOTS)
    size = revisions @ weights / weights.sum(axis=0)
    coverage = np.abs(2 * np.array(PROBABILITIES) - 1)
    return {"size": size, "quantiles": np.quantile(revisions / (weights @ size), coverage)}


def revision_errors(log_tfr: Floats, last_year: int) -> Floats:
    """The distance [place, bound] that revisions add to each bound. 0 before any was known."""
    if last_year + 1 < FIRST_YEAR:
        return np.zeros((len(log_tfr), len(PROBABILITIES)))
    stored = stored_set("tfr_revisions", last_year)
    return np.outer(hats(log_tfr, _KNOTS) @ stored["size"], stored["quantiles"])
