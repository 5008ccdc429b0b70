"""Choose the forecast's constants anew for each origin, from earlier outcomes, and store them.

Run as `python -m validation.forecast_constants WAREHOUSE`, on a warehouse that holds WPP 2024.
"""

import argparse
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import astuple, fields, replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from agewise.demography import tuning
from agewise.demography.arrays import Floats
from agewise.forecast import backtest, constants
from agewise.forecast.age_index import YEARS
from agewise.forecast.backtest import HORIZONS
from agewise.forecast.constants import Constants
from agewise.forecast.history import History
from agewise.forecast.model import Fit, Model, Sampling, fit
from agewise.forecast.outcomes import INDICATORS, Options
from agewise.forecast.quantiles import QUANTILES
from agewise.forecast.sampler import Variant
from agewise.forecast.stocks import STOCKS
from agewise.forecast.tables.inputs import read_release
from agewise.warehouse.store import open_warehouse

FIRST_ORIGIN, FIRST_YEAR = 1974, 1994
ERRORS = {
    "turbulence": (0.3, 0.5, 0.7, 0.9, 1.1),
    "level_error": (0.02, 0.03, 0.045, 0.06, 0.08),
    "steady_size": (3e5, 1e6, 3e6, 1e7, 3e7),
    "level_share": (0.5, 0.75, 1.0, 1.5, 2.0),
    "migrant_ages": (0.75, 1.0, 1.5, 2.0, 2.5),
    "old_age_mortality": (0.05, 0.075, 0.1, 0.125, 0.15),
}
RECENCY = {"memory": (0.15, 0.3, 0.5), "discount": (0.7, 0.8, 0.9)}
SCORED_STOCKS = ("population", "poat", "poadr", "oadr")
SAMPLING = Sampling(chains=4, iterations=200, max_iterations=200)


class Trial:
    """Forecasts from one past origin, under any constants."""

    def __init__(self, origin: backtest.Origin, year: int, trajectories: int) -> None:
        self.origin, self.year, self.trajectories = origin, year, trajectories
        steps = min(origin.later_rates.shape[1], HORIZONS)
        self.forecast = backtest.forecast_from(origin.past, {}, year, steps, Options(Constants()))
        stocks = backtest.later_stocks(self.forecast, origin)[
            list(map(STOCKS.index, SCORED_STOCKS))
        ]
        self.observed = np.stack([*_logarithm(stocks), origin.later_rates])[..., :steps]
        self.fit, self.scores = cache(self._fit), cache(self._scores)

    def _fit(self, variant: Variant) -> Fit:
        return fit(self.origin.past, Model(True, variant, scales_assumed_flows=False), SAMPLING)

    def _scores(self, chosen: Constants) -> Floats:
        """The mean quantile loss of the four bounds, as [indicator, horizon]."""
        forecast = copy(self.forecast)
        forecast.fits = {"": self.fit(Variant(memory=chosen.memory, discount=chosen.discount))}
        forecast.options = replace(forecast.options, constants=chosen)
        (predicted,) = backtest.predict(forecast, self.trajectories)
        stocks = _logarithm(predicted[list(map(INDICATORS.index, SCORED_STOCKS))])
        bounds = np.stack([*stocks, predicted[INDICATORS.index("net_migration_rate")]])[:, 1:]
        levels = np.array(list(QUANTILES.values()))[1:, None, None]
        errors = self.observed[:, None] - bounds
        # As in the interval score, a bound counts by the inverse of the tail that it leaves.
        losses = errors * (levels - (errors < 0)) / np.minimum(levels, 1 - levels)
        return np.asarray(np.nanmean(losses, axis=(1, 2)))


def choose_constants(
    history: History, last_year: int, years: Iterable[int], trajectories: int = 200
) -> Iterator[tuple[int, Constants]]:
    """For each of `years`, the constants with the best interval scores on outcomes up to it."""
    periods = history.net_migration.shape[1]
    first = periods - (last_year - FIRST_ORIGIN) // YEARS
    trials = [
        Trial(origin, last_year - YEARS * (periods - origin.time), trajectories)
        for origin in backtest.origins(history, range(first, periods))
    ]

    def loss(year: int, chosen: Constants) -> float:
        known = [x.scores(chosen)[:, : (year - x.year) // YEARS] for x in trials if x.year < year]
        # In logarithms each indicator counts equally, whatever its unit.
        return float(np.log(np.hstack(known).mean(axis=1)).sum())

    for year in years:
        errors = tuning.choose(Constants(), ERRORS, partial(loss, year))
        yield year, tuning.choose(errors, RECENCY, partial(loss, year))


def write(history: History, last_year: int) -> None:
    rows: list[tuple[object, ...]] = [("year", *(field.name for field in fields(Constants)))]
    years = range(FIRST_YEAR, last_year + 1, YEARS)
    rows += [(year, *astuple(x)) for year, x in choose_constants(history, last_year, years)]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    Path(constants.__file__).with_suffix(".csv").write_text(text, "utf-8", newline="\n")


def _logarithm(values: Floats) -> Floats:
    return np.log(np.where(values > 0, values, np.nan))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m validation.forecast_constants")
    parser.add_argument("warehouse", type=Path)
    with open_warehouse(parser.parse_args().warehouse) as warehouse:
        release = read_release(warehouse, "wpp2024")
    write(release.history, int(release.origin_years.max()))
