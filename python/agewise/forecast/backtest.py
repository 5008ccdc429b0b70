"""Score forecasts of net migration (section 4 of the paper) and of population out of sample."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Floats, ratio
from agewise.demography.scoring import interval_score
from agewise.forecast.age_index import PER_THOUSAND_A_YEAR
from agewise.forecast.batches import batches
from agewise.forecast.history import History, between_periods
from agewise.forecast.model import Fit
from agewise.forecast.outcomes import INDICATORS, Forecast, Options
from agewise.forecast.past_centre import centre_from
from agewise.forecast.quantiles import QUANTILES, quantiles, regroup

# The paper draws 2,000. More would add memory and nothing to the scores.
MAX_TRAJECTORIES = 2000
HORIZONS = 4
MIN_PERIODS = 3


class Prediction(NamedTuple):
    """Net rates per 1,000 a year. The bounds of a point forecast are NaN."""

    lower_95: Floats
    median: Floats
    upper_95: Floats


class Scores(NamedTuple):
    forecasts: int
    mae: float
    lmae: float
    mase: float
    coverage_95: float
    half_width: float
    interval_score: float
    mae_person_years: float


class StockScores(NamedTuple):
    forecasts: int
    median_absolute_percent_error: float
    median_percent_error: float
    coverage_80: float
    coverage_95: float


class Origin(NamedTuple):
    time: int
    past: History
    whole: History
    """The same places, with what followed."""

    @property
    def later_rates(self) -> Floats:
        return PER_THOUSAND_A_YEAR * self.whole.net_rates[:, self.time :]


def origins(history: History, times: Iterable[int]) -> Iterator[Origin]:
    """Each origin that has a past to fit."""
    for time in times:
        if time >= MIN_PERIODS:
            past = history.until(time)
            keep = past.can_forecast & np.isfinite(past.net_migration[:, -MIN_PERIODS])
            if keep.any():
                yield Origin(time, past.select(keep), history.select(keep))


def forecast_from(
    past: History, fits: Mapping[str, Fit], origin_year: int, steps: int, options: Options
) -> Forecast:
    """The centre is forecast from `past` too, whatever the source says came next."""
    no_regions = np.empty((0, len(past.population)))
    centre = centre_from(past, origin_year, steps)
    return Forecast(past, centre, fits, no_regions, replace(options, last_year=origin_year - 1))


def predict(forecast: Forecast, trajectories: int) -> Floats:
    """QUANTILES as [model, indicator, quantile, place, step]."""
    count = min(trajectories, MAX_TRAJECTORIES)
    drawn = map(forecast.outcomes, batches(count, len(forecast.history.population)))
    with tempfile.TemporaryFile() as scratch:
        blocks = regroup(drawn, scratch)
        return np.concatenate([quantiles(block) for block in blocks]).transpose(1, 2, 4, 0, 3)


def net_rates(predicted: Floats) -> Prediction:
    """From one model's part of what `predict` gives."""
    named = dict(zip(QUANTILES, predicted[INDICATORS.index("net_migration_rate")], strict=True))
    return Prediction(*(named[name] for name in Prediction._fields))


def later_stocks(forecast: Forecast, origin: Origin) -> Floats:
    """STOCKS [indicator, place, step] as they came about."""
    whole = origin.whole
    # The threshold is that of the year's own life table, as published, where the source has one.
    mx = np.where(np.isnan(whole.mx_of_year), between_periods(whole.vital.mx), whole.mx_of_year)
    at_ends = mx[:, origin.time :].swapaxes(0, 1)
    population = whole.population[:, origin.time + 1 :].swapaxes(0, 1)
    stocks = forecast.stocks(np.nan_to_num(population), np.nan_to_num(at_ends, nan=1.0))
    is_known = np.isfinite(population.sum(axis=(2, 3)) + at_ends.sum(axis=(2, 3)))
    return np.where(is_known, stocks, np.nan).swapaxes(1, 2)


def score_stock(cases: Iterable[tuple[Floats, Floats]], horizon: int) -> StockScores | None:
    """Pool one horizon over origins: pairs of what came about and the QUANTILES predicted."""
    columns = [
        np.vstack([observed[:, horizon - 1], predicted[..., horizon - 1]])
        for observed, predicted in cases
        if observed.shape[1] >= horizon
    ]
    table = np.concatenate([np.empty((1 + len(QUANTILES), 0)), *columns], axis=1)
    observed, *bounds = table[:, (table[0] > 0) & np.isfinite(table.sum(axis=0))]
    if not observed.size:
        return None
    named = dict(zip(QUANTILES, bounds, strict=True))
    errors = 100 * (named["median"] / observed - 1)
    covered = (
        100 * np.mean((named[f"lower_{level}"] <= observed) & (observed <= named[f"upper_{level}"]))
        for level in (80, 95)
    )
    return StockScores(observed.size, np.median(np.abs(errors)), np.median(errors), *covered)


def persistence(past: History, steps: int) -> Prediction:
    """The last rate, held."""
    held = np.repeat(PER_THOUSAND_A_YEAR * past.net_rates[:, -1:], steps, axis=1)
    return Prediction(held * np.nan, held, held * np.nan)


def naive_error(past: History, horizon: int) -> float:
    """The mean error of persistence within a history: the denominator of equation 15."""
    rates = PER_THOUSAND_A_YEAR * past.net_rates
    errors = np.abs(rates[:, horizon:] - rates[:, :-horizon])
    return float(ratio(np.nansum(errors), np.isfinite(errors).sum(), empty=np.nan))


def score(cases: Iterable[tuple[Floats, Prediction]], horizon: int, naive: float) -> Scores | None:
    """Pool one horizon, in periods, over origins: pairs of observed rates and their prediction."""
    columns = [
        np.stack([values[:, horizon - 1] for values in (observed, *prediction)])
        for observed, prediction in cases
        if observed.shape[1] >= horizon
    ]
    table = np.concatenate([np.empty((4, 0)), *columns], axis=1)
    observed, lower, median, upper = table[:, np.isfinite(table[0] + table[2])]
    if not observed.size:
        return None
    mae = np.abs(median - observed).mean()
    missed_by = np.maximum(lower - observed, 0) + np.maximum(observed - upper, 0)
    return Scores(
        forecasts=observed.size,
        mae=mae,
        lmae=np.abs(_signed_log(median) - _signed_log(observed)).mean(),
        mase=float(ratio(mae, naive, empty=np.nan)),
        coverage_95=100 * (1 - np.sign(missed_by).mean()),
        half_width=(upper - lower).mean() / 2,
        interval_score=interval_score(observed, lower, upper).mean(),
        mae_person_years=np.abs(_per_person_year(median) - _per_person_year(observed)).mean(),
    )


def _per_person_year(rates: Floats) -> Floats:
    """Add the half period that migrants live in the place to the people at risk."""
    return rates / (1 + rates / PER_THOUSAND_A_YEAR / 2)


def _signed_log(rates: Floats) -> Floats:
    """Equation 14, with c = 1."""
    return np.sign(rates) * np.log1p(np.abs(rates))
