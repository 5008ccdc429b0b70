"""Backtest each model from the four origins before a dataset's last estimate."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa
from threadpoolctl import threadpool_limits

from agewise.forecast import backtest
from agewise.forecast.age_index import YEARS
from agewise.forecast.backtest import HORIZONS, Scores
from agewise.forecast.model import MODELS, fit
from agewise.forecast.settings import Forecast
from agewise.forecast.tables import fits
from agewise.forecast.tables.inputs import Release
from agewise.frames.rows import collect, rows

COLUMNS = {
    "model": pa.string(),
    "origin_year": pa.int32(),
    "horizon_years": pa.int32(),
    **dict.fromkeys(Scores._fields, pa.float64()),
    "forecasts": pa.int32(),
    "flow_split": pa.string(),
    "r_hat": pa.float64(),
    "effective_sample_size": pa.float64(),
}


def backtest_table(releases: Iterable[Release], settings: Forecast) -> pa.Table:
    """Scores for each origin, and for all of them together with a null `origin_year`."""
    with threadpool_limits(1):
        return collect(COLUMNS, (table for each in releases for table in _tables(each, settings)))


def _tables(release: Release, settings: Forecast) -> Iterator[pa.Table]:
    last = release.history.net_migration.shape[1]
    cases, naive = defaultdict(list), list[float]()

    def scored(model: str, pooled: list[Any], **details: Any) -> Iterator[pa.Table]:
        for horizon, naive_error in enumerate(naive, start=1):
            if scores := backtest.score(pooled, horizon, naive_error):
                key = {"dataset": release.dataset, "model": model, "horizon_years": YEARS * horizon}
                yield rows(**key, **scores._asdict(), **details)

    for time, past, observed in backtest.origins(release.history, range(last - HORIZONS, last)):
        # Equation 15 scales every origin's errors by the years before the first.
        naive = naive or [backtest.naive_error(past, k) for k in range(1, HORIZONS + 1)]
        steps = last - time
        year = release.origin_years.max() - YEARS * steps
        case = observed, backtest.persistence(past, steps)
        cases["persistence"].append(case)
        yield from scored("persistence", [case], origin_year=year)
        for name in dict.fromkeys(settings.models):
            fitted = fit(past, MODELS[name], fits.sampling(settings))
            prediction = backtest.predict(past, fitted, steps, settings.trajectories, settings.seed)
            cases[name].append((observed, prediction))
            yield from scored(name, cases[name][-1:], origin_year=year, **fits.summary(fitted))
    for model, pooled in cases.items():
        yield from scored(model, pooled)
