"""Fit to an earlier year, and score the forecast of e0 against what followed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from agewise.demography.arrays import SEXES, Floats, Ints
from agewise.demography.life_table import life_table
from agewise.frames.nested import INTEGER, NUMBER, TEXT, subset
from agewise.frames.places import stream, to_table
from agewise.mortality.forecast import forecast_life_expectancy
from agewise.mortality.selection import Model
from agewise.mortality.settings import Mortality
from agewise.mortality.tables.fitting import Sample, samples
from agewise.mortality.tables.history import History, Sources

_SCORES = ("mean_error", "mean_absolute_error", "coverage_80", "coverage_95", "half_width_95")
COLUMNS = {
    "model": TEXT,
    "sex": TEXT,
    **dict.fromkeys(("first_fit_year", "last_fit_year", "periods_scored"), INTEGER),
    **dict.fromkeys(_SCORES, NUMBER),
}


def mortality_backtest(sources: Sources, settings: Mortality) -> pa.RecordBatchReader:
    # A first year set with later data in view would be hindsight, or lie after the backtest's end.
    update = {"first_fit_year": None, "last_fit_year": settings.backtest_year}
    settings = settings.model_copy(update=update)

    def tables() -> Iterator[pa.Table]:
        for history in sources.histories(settings):
            for sample in samples(history, settings)[0]:
                yield from _both_models(history, sample, settings)

    return stream(COLUMNS, tables())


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
    is_scored = ~np.isnan(actual)
    keep = model.fit.converged & is_scored.any(1).all(-1)

    def mean(values: np.ndarray) -> Floats:
        return np.mean(values[keep], axis=1, where=is_scored[keep])

    def coverage(level: int) -> Floats:
        lower, upper = forecast[f"e0_lower_{level}"], forecast[f"e0_upper_{level}"]
        return 100 * mean((lower <= actual) & (actual <= upper))

    return to_table(
        subset(history.places, run.places[model.places][keep]),
        {"sex": np.take(SEXES, sexes)},
        model=name,
        first_fit_year=run.window.years[model.start],
        last_fit_year=run.window.last_year,
        periods_scored=is_scored[keep].sum(1),
        mean_error=mean(forecast["e0"] - actual),
        mean_absolute_error=mean(np.abs(forecast["e0"] - actual)),
        coverage_80=coverage(80),
        coverage_95=coverage(95),
        half_width_95=mean(forecast["e0_upper_95"] - forecast["e0_lower_95"]) / 2,
    )
