"""Fit to an earlier year, and score the forecast of e0 against what followed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from agewise.demography import stored_pools
from agewise.demography.arrays import SEXES, Floats, Ints, ratio
from agewise.demography.life_table import life_table
from agewise.demography.scoring import interval_score
from agewise.frames.nested import INTEGER, NUMBER, TEXT, subset
from agewise.frames.places import Places, stream, to_table
from agewise.mortality.forecast import forecast_life_expectancy
from agewise.mortality.selection import Model
from agewise.mortality.settings import Mortality
from agewise.mortality.tables.fitting import Sample, samples
from agewise.mortality.tables.history import History
from agewise.mortality.tables.paths import E0_COLUMNS
from agewise.mortality.tables.pooled import Pooling

_SCORES = (
    *("mean_error", "mean_absolute_error", "coverage_80", "coverage_95"),
    *("half_width_95", "interval_score"),
)
COLUMNS = {
    "model": TEXT,
    "sex": TEXT,
    **dict.fromkeys(("first_fit_year", "last_fit_year", "periods_scored"), INTEGER),
    **dict.fromkeys(_SCORES, NUMBER),
}


def mortality_backtest(pooling: Pooling) -> pa.RecordBatchReader:
    # A first year set with later data in view would be hindsight, or lie after the backtest's end.
    update = {"first_fit_year": None, "last_fit_year": pooling.settings.backtest_year}
    settings = pooling.settings.model_copy(update=update)

    def tables() -> Iterator[pa.Table]:
        yield from pooled_scores(replace(pooling, settings=settings))
        for history in pooling.sources.histories(settings):
            for sample in samples(history, settings)[0]:
                yield from _both_models(history, sample, settings)

    return stream(COLUMNS, tables())


def pooled_scores(pooling: Pooling) -> Iterator[pa.Table]:
    # A crisis is told from a change of level by the years after it, which would be hindsight.
    pooling = replace(pooling, breaks=None)
    for places, names in pooling.sources.countries():
        series = pooling.series(places, names[0]["period_years"])
        for start in pooling.starts(series, names):
            # The oldest stored parameters would know what followed an earlier origin.
            if start.last_year + 1 < stored_pools.FIRST_YEAR:
                continue
            later = slice(start.origin + 1, None)
            found = start.forecast(series, 1.0 * (series.years[later] - series.years[start.origin]))
            e0 = np.concatenate([found.e0[..., None], found.bounds], axis=-1)
            known = np.isfinite(series.until(start.origin)[start.chosen]).all(axis=-1)
            yield _scores(
                subset(places, start.chosen),
                dict(zip(E0_COLUMNS, np.moveaxis(e0, -1, 0), strict=True)),
                series.e0[start.chosen, later],
                np.arange(2),
                "pooled",
                series.years[start.origin + 1 - known.shape[1] + known.argmax(axis=1)],
                start.last_year,
            )


def _both_models(history: History, sample: Sample, settings: Mortality) -> Iterator[pa.Table]:
    """Lee-Carter is the same model on one sex alone, fitted to the same years."""
    spans = history.years[:, None] + np.arange(history.period_years)
    is_later = history.years > sample.window.last_year
    later = np.flatnonzero(is_later & ~np.isin(spans, settings.exclude_years).any(1))
    if not later.size:
        return
    rates = history.mx[np.ix_(sample.places, later)]
    actual = life_table(np.nan_to_num(rates), history.ages).e0
    actual[np.isnan(rates).any(-1)] = np.nan

    scores = sample.score_periods()
    runs = [("common_factor", sample, np.arange(2))]
    for sex in np.arange(2)[:, None]:
        one_sex = replace(
            sample,
            specification=replace(sample.specification, factors=0),
            deaths=sample.deaths[:, :, sex],
            exposure=sample.exposure[:, :, sex],
            last_rates=sample.last_rates[:, sex],
        )
        runs.append(("lee_carter", one_sex, sex))
    for name, run, sexes in runs:
        for model in run.models(scores):
            observed = actual[model.places][..., sexes]
            yield _score(history, run, model, history.years[later], sexes, observed, name)


def _score(
    history: History, run: Sample, model: Model, years: Ints, sexes: Ints, actual: Floats, name: str
) -> pa.Table:
    horizons = (years - run.window.years[-1]) / history.period_years
    forecast = forecast_life_expectancy(
        model.jump_off(run.last_rates[model.places])[0],
        model.loadings,
        model.index_models,
        horizons,
        history.ages,
        sex=sexes,
    )
    return _scores(
        subset(history.places, run.places[model.places]),
        forecast,
        np.where(model.fit.converged[:, None, None], actual, np.nan),
        sexes,
        name,
        np.full(len(actual), run.window.years[model.start]),
        run.window.last_year,
    )


def _scores(
    places: Places,
    forecast: dict[str, Floats],
    actual: Floats,
    sexes: Ints,
    name: str,
    first_years: Ints,
    last_year: int,
) -> pa.Table:
    is_scored = ~np.isnan(actual)
    keep = is_scored.any(1).all(-1)

    def mean(values: np.ndarray) -> Floats:
        return ratio(np.sum(values[keep], axis=1, where=is_scored[keep]), is_scored[keep].sum(1))

    def coverage(level: int) -> Floats:
        lower, upper = forecast[f"e0_lower_{level}"], forecast[f"e0_upper_{level}"]
        return 100 * mean((lower <= actual) & (actual <= upper))

    bounds = forecast["e0_lower_95"], forecast["e0_upper_95"]
    return to_table(
        subset(places, keep),
        {"sex": np.take(SEXES, sexes)},
        model=name,
        first_fit_year=first_years[keep, None],
        last_fit_year=last_year,
        periods_scored=is_scored[keep].sum(1),
        mean_error=mean(forecast["e0"] - actual),
        mean_absolute_error=mean(np.abs(forecast["e0"] - actual)),
        coverage_80=coverage(80),
        coverage_95=coverage(95),
        half_width_95=mean(bounds[1] - bounds[0]) / 2,
        interval_score=mean(interval_score(actual, *bounds)),
    )
