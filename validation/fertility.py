"""The fertility forecast against the UN's own record, and out of sample on WPP 2024 and the HFD."""

from typing import Any

import numpy as np
import pandas as pd

from agewise.demography import pooled_fertility
from agewise.demography.arrays import Floats
from agewise.fertility.forecast import forecast_fertility, forecast_tfr
from agewise.fertility.revisions import revision_errors
from agewise.fertility.starting_level import starting_levels
from agewise.fertility.timing import mean_age
from validation.fertility_data import annual_history, hfd_rates, period_tfr, wpp_table
from validation.forecast_data import FIRST_YEAR

ORIGINS = range(1990, 2020, 5)
"""The first year that each backtest does not know."""
HORIZONS = np.array([5, 10, 15, 20])


def _outcomes(observed: Floats, tfr: Floats, bounds: Floats | None = None) -> pd.DataFrame:
    """A row for each forecast. Their means are the scores."""
    found = {"mean error": tfr - observed, "mean absolute error": np.abs(tfr - observed)}
    if bounds is not None:
        for level, ends in ((80, [1, 2]), (95, [0, 3])):
            lower, upper = bounds[:, ends].T
            found[f"{level}% coverage"] = 100.0 * ((lower <= observed) & (observed <= upper))
    return pd.DataFrame(found).dropna()


def record(with_revisions: bool = True) -> pd.DataFrame:
    """Forecasts from WPP 2012 and 2015, scored on WPP 2024, by release, period and forecaster.

    Ours is tuned and fitted on each release's own estimates, as published then.
    """
    outcomes, scores = period_tfr(2024), {}
    for release in (2012, 2015):
        past = period_tfr(release)
        origin = past.columns[-1] + 5
        periods = [each for each in outcomes.columns if each >= origin]
        levels = starting_levels(past.to_numpy(), 5)
        revisions = revision_errors(levels.steps[:, -1], origin - 1) if with_revisions else 0.0
        model = pooled_fertility.tuned_model(levels.steps)
        tfr, bounds = forecast_tfr(levels, model, np.array(periods) - origin + 5.0, revisions)
        for step, period in enumerate(periods):
            observed = outcomes[period].reindex(past.index).to_numpy()
            median, *theirs = (
                wpp_table(release, f"tfrproj{name}").loc[past.index, period].to_numpy()
                for name in ("Med", "95l", "80l", "80u", "95u")
            )
            forecasts = {
                "UN": (median, np.stack(theirs, axis=-1)),
                "agewise": (tfr[:, step], bounds[:, step]),
                "no change": (past.iloc[:, -1].to_numpy(),),
            }
            for name, forecast in forecasts.items():
                key = (f"WPP {release}", f"{period}-{period + 5}", name)
                scores[key] = _outcomes(observed, *forecast).mean()
    table = pd.DataFrame(list(scores.values()), pd.MultiIndex.from_tuples(scores))
    return table.rename_axis(["fitted to", "for", "forecast"])


def backtest(tfr: Floats, births: Floats | None = None) -> pd.DataFrame:
    """Scores by horizon under the stored parameters, from TFRs [place, year from 1950]."""
    found = []
    for origin in ORIGINS:
        known = origin - FIRST_YEAR
        levels = starting_levels(tfr[:, :known], 1, None if births is None else births[:, :known])
        model = pooled_fertility.stored_model(origin - 1, 1)
        median, bounds = forecast_tfr(levels, model, 1.0 * HORIZONS)
        for step, horizon in enumerate(HORIZONS[known - 1 + HORIZONS < tfr.shape[1]]):
            observed = tfr[:, known - 1 + horizon]
            rows = _outcomes(observed, median[:, step], bounds[:, step])
            held = _outcomes(observed, tfr[:, known - 1])["mean absolute error"]
            found.append(rows.assign(**{"years ahead": horizon, "error of no change": held}))
    return pd.concat(found).groupby("years ahead").mean()


def timing_backtest(rates: Floats) -> pd.DataFrame:
    """Errors of the age pattern by horizon, from rates [place, year from 1950, age]."""
    shares, found = rates / rates.sum(axis=-1, keepdims=True), []
    for origin in ORIGINS:
        known = origin - FIRST_YEAR
        chosen = np.isfinite(shares[:, known - 1, 0])
        forecast = forecast_fertility(rates[chosen, :known], origin - 1, HORIZONS)
        for step, horizon in enumerate(HORIZONS[known - 1 + HORIZONS < rates.shape[1]]):
            observed, errors = shares[chosen, known - 1 + horizon], {}
            ours = forecast.rates[:, step] / forecast.tfr[:, step, None]
            for name, pattern in (("", ours), (", if held", shares[chosen, known - 1])):
                errors[f"mean age{name}"] = np.abs(mean_age(pattern) - mean_age(observed))
                errors[f"births at the wrong age{name}"] = 50 * np.abs(pattern - observed).sum(-1)
            found.append(pd.DataFrame(errors).assign(**{"years ahead": horizon}))
    return pd.concat(found).groupby("years ahead").mean().sort_index(axis=1)


def hfd_since_1950() -> Floats:
    tfr, rates = hfd_rates()
    return rates[:, tfr.columns >= FIRST_YEAR]


def beside_the_un() -> pd.DataFrame:
    """The medians over WPP 2024's countries of both forecasts, and of their 95% intervals."""
    tfr, births = annual_history()
    years = np.array([2030, 2050, 2100])
    levels = starting_levels(tfr, 1, births)
    revisions = revision_errors(levels.steps[:, -1], 2023)
    model = pooled_fertility.model_for(levels.steps, 2023, 1)
    median, bounds = forecast_tfr(levels, model, years - 2023.0, revisions)
    columns = {"agewise": median, "lower": bounds[..., 0], "upper": bounds[..., 3]}
    for title, name in (("UN", "Med"), ("UN lower", "95l"), ("UN upper", "95u")):
        columns[title] = wpp_table(2024, f"tfrproj{name}")[years].to_numpy()
    return pd.DataFrame({"year": years} | {k: np.median(v, axis=0) for k, v in columns.items()})


def _whole_percents(scores: pd.DataFrame) -> pd.DataFrame:
    shown = scores.filter(like="coverage").map("{:.0f}".format, na_action="ignore")
    return scores.assign(**shown)


def figures() -> dict[str, Any]:
    hfd = hfd_since_1950()
    backtests = {"WPP 2024": backtest(*annual_history()), "HFD": backtest(hfd.sum(axis=-1))}
    return {
        "record": _whole_percents(record().reset_index()),
        "unrevised": record(with_revisions=False).xs("agewise", level="forecast").iloc[-1],
        "backtests": _whole_percents(pd.concat(backtests, names=["data"]).reset_index()),
        "timing": timing_backtest(hfd).reset_index(),
        "un": beside_the_un(),
    }
