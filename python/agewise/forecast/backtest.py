"""Score forecasts of net migration rates out of sample (section 4 of the paper)."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from agewise.demography.arrays import Floats, ratio
from agewise.forecast import joint
from agewise.forecast.age_index import YEARS
from agewise.forecast.batches import batches
from agewise.forecast.history import History
from agewise.forecast.model import Fit
from agewise.forecast.vital_outlook import central_path
from agewise.forecast.vital_paths import central_rates

PER_THOUSAND_A_YEAR = 1000 / YEARS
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


def origins(history: History, times: Iterable[int]) -> Iterator[tuple[int, History, Floats]]:
    """Each origin that has a past to fit: its time, that past, and the rates seen afterwards."""
    for time in times:
        if time >= MIN_PERIODS:
            past = history.until(time)
            keep = past.can_forecast & np.isfinite(past.net_migration[:, -MIN_PERIODS])
            if keep.any():
                yield time, past.select(keep), PER_THOUSAND_A_YEAR * history.net_rates[keep, time:]


def predict(past: History, fit: Fit, steps: int, trajectories: int, seed: int) -> Prediction:
    """Forecast [place, step] from the end of `past`, extrapolating fertility and mortality too."""
    vital = list(central_rates(central_path(past.vital, steps)).each_step())
    count = min(trajectories, MAX_TRAJECTORIES)
    rates = np.empty((len(past.population), steps, count), np.float32)
    for batch in batches(count, len(rates)):
        run = joint.Simulation(past, fit, steps, batch, seed)
        for step, period in enumerate(map(run.advance, vital)):
            rates[:, step, batch.start : batch.stop] = ratio(period.net_migration, period.at_risk).T
    quantiles = np.quantile(rates, [0.025, 0.5, 0.975], axis=-1).astype(float)
    return Prediction(*PER_THOUSAND_A_YEAR * quantiles)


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
        # The width, plus 2 / 0.05 times any miss: lower is better, and it cannot be gamed.
        interval_score=(upper - lower + 40 * missed_by).mean(),
        mae_person_years=np.abs(_per_person_year(median) - _per_person_year(observed)).mean(),
    )


def _per_person_year(rates: Floats) -> Floats:
    """Add the half period that migrants live in the place to the people at risk."""
    return rates / (1 + rates / PER_THOUSAND_A_YEAR / 2)


def _signed_log(rates: Floats) -> Floats:
    """Equation 14, with c = 1."""
    return np.sign(rates) * np.log1p(np.abs(rates))
