"""Backtest each model from the four origins before a dataset's last estimate."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import pyarrow as pa

from agewise.forecast import backtest
from agewise.forecast.age_index import YEARS
from agewise.forecast.backtest import HORIZONS, Scores, StockScores
from agewise.forecast.settings import Forecast
from agewise.forecast.stocks import STOCKS
from agewise.forecast.tables import fits
from agewise.forecast.tables.inputs import Release
from agewise.frames.rows import collect, rows

_SCORED_STOCKS = ("population", "poat", "poadr", "oadr")
COLUMNS = {
    "model": pa.string(),
    "origin_year": pa.int32(),
    "horizon_years": pa.int32(),
    "indicator": pa.string(),
    **dict.fromkeys((*Scores._fields, *StockScores._fields), pa.float64()),
    "forecasts": pa.int32(),
    "flow_split": pa.string(),
    "r_hat": pa.float64(),
    "effective_sample_size": pa.float64(),
}


def backtest_table(
    releases: Iterable[Release], settings: Forecast, remaining_years: float = 15
) -> pa.RecordBatchReader:
    """Scores for each origin, and for all of them together with a null `origin_year`.

    Those of net migration have no `indicator`.
    """
    tables = (_tables(each, settings, remaining_years) for each in releases)
    return collect(COLUMNS, chain.from_iterable(tables))


def _tables(release: Release, settings: Forecast, remaining_years: float) -> Iterator[pa.Table]:
    last = release.history.net_migration.shape[1]
    cases, stocks, naive = defaultdict(list), defaultdict(list), list[float]()

    def row(model: str, horizon: int, scores: Any, **details: Any) -> pa.Table:
        key = {"dataset": release.dataset, "model": model, "horizon_years": YEARS * horizon}
        return rows(**key, **scores._asdict(), **details)

    def scored(model: str, pooled: list[Any], **details: Any) -> Iterator[pa.Table]:
        for horizon, naive_error in enumerate(naive, start=1):
            if scores := backtest.score(pooled, horizon, naive_error):
                yield row(model, horizon, scores, **details)

    for origin in backtest.origins(release.history, range(last - HORIZONS, last)):
        past, observed, steps = origin.past, origin.later_rates, last - origin.time
        # Equation 15 scales every origin's errors by the years before the first.
        naive = naive or [backtest.naive_error(past, k) for k in range(1, HORIZONS + 1)]
        first_year, year = (f(release.origin_years) - YEARS * steps for f in (min, max))
        cases["persistence"].append((observed, backtest.persistence(past, steps)))
        yield from scored("persistence", cases["persistence"][-1:], origin_year=year)
        options = fits.options_at(first_year, settings, remaining_years)
        fitted = fits.fitted(past, settings, options)
        forecast = backtest.forecast_from(past, fitted, first_year, steps, options)
        came_about = backtest.later_stocks(forecast, origin)
        predictions = backtest.predict(forecast, settings.trajectories)
        for (name, each), predicted in zip(fitted.items(), predictions, strict=True):
            cases[name].append((observed, backtest.net_rates(predicted)))
            yield from scored(name, cases[name][-1:], origin_year=year, **fits.summary(each))
            for index in map(STOCKS.index, _SCORED_STOCKS):
                stocks[name, STOCKS[index]].append((came_about[index], predicted[index]))
        # The next origin's draws take as much room again.
        del fitted, forecast, each
    for model, pooled in cases.items():
        yield from scored(model, pooled)
    for (model, indicator), pairs in stocks.items():
        for horizon in range(1, HORIZONS + 1):
            if stock_scores := backtest.score_stock(pairs, horizon):
                yield row(model, horizon, stock_scores, indicator=indicator)
