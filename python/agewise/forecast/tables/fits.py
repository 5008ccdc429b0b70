"""Tables that describe a fitted model: its past rates, its parameters and its convergence."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from agewise.forecast.age_index import PER_THOUSAND_A_YEAR, YEARS
from agewise.forecast.constants import constants_at
from agewise.forecast.history import History
from agewise.forecast.model import Fit, Sampling, fit_all, named_models
from agewise.forecast.outcomes import Options
from agewise.forecast.quantiles import QUANTILES, quantiles
from agewise.forecast.sampler import PLACE_PARAMETERS, WORLD_PARAMETERS
from agewise.forecast.settings import Forecast
from agewise.forecast.tables.inputs import Release
from agewise.frames.rows import rows

MIXED_MODEL = (
    "mean_intercept",
    "slope",
    "sd_between",
    "sd_within",
    "r_squared_inflow",
    "r_squared_outflow",
)
COLUMNS = {
    "parameter": pa.string(),
    "r_hat": pa.float64(),
    "effective_sample_size": pa.float64(),
    "flow_split": pa.string(),
    "inflow_rate": pa.float64(),
    "outflow_rate": pa.float64(),
    **dict.fromkeys(MIXED_MODEL, pa.float64()),
    "world_parameters": pa.string(),
    "is_rebalanced": pa.bool_(),
    "chains": pa.int32(),
    "iterations": pa.int32(),
}


def options_at(origin_year: int, settings: Forecast, remaining_years: float) -> Options:
    return Options(
        constants_at(origin_year),
        settings.rules == "welch",
        remaining_years,
        settings.seed,
        settings.uncertain_fertility,
        settings.uncertain_mortality,
    )


def fitted(history: History, settings: Forecast, options: Options) -> dict[str, Fit]:
    sampling = Sampling(
        settings.seed, settings.chains, settings.iterations, settings.max_iterations
    )
    models = named_models(options.constants, options.follows_paper)
    return fit_all(history, {name: models[name] for name in settings.models}, sampling)


def summary(fit: Fit) -> dict[str, Any]:
    """How net rates were split, and the worst diagnostics of any parameter."""
    return {
        "flow_split": "mixed_model" if fit.rates.mixed_model else "raymer_m",
        "r_hat": fit.diagnostics.r_hat.max(),
        "effective_sample_size": fit.diagnostics.effective_size.min(),
    }


def fit_tables(release: Release, model: str, fit: Fit) -> Iterator[pa.Table]:
    key = {"dataset": release.dataset, "model": model}
    _, chains, iterations, places = fit.posterior.places.shape
    mixed = fit.rates.mixed_model
    yield rows(
        kind="model",
        **key,
        **summary(fit),
        **{name: getattr(mixed, name) for name in MIXED_MODEL if mixed},
        world_parameters="fixed" if fit.prior else "estimated",
        is_rebalanced=release.history.is_world,
        chains=chains,
        iterations=iterations,
    )

    periods = fit.rates.inflow.shape[1]
    yield rows(
        kind="past_rate",
        **key,
        location_id=release.place_ids[:, None],
        year=release.origin_years[:places, None] + YEARS * np.arange(1 - periods, 1),
        inflow_rate=PER_THOUSAND_A_YEAR * fit.rates.inflow,
        outflow_rate=PER_THOUSAND_A_YEAR * fit.rates.outflow,
        flow_split=summary(fit)["flow_split"],
    ).drop_null()

    # In the order of the diagnostics. The world parameters belong to no place.
    sampled = [
        (name, release.place_ids, draws.reshape(-1, places).T)
        for name, draws in zip(PLACE_PARAMETERS, fit.posterior.places, strict=True)
    ] + [
        (name, np.array([np.nan]), draws.reshape(1, -1))
        for name, draws in zip(WORLD_PARAMETERS, fit.posterior.world, strict=True)
        if not fit.prior
    ]
    first = 0
    for name, ids, draws in sampled:
        these = slice(first, first := first + len(ids))
        yield rows(
            kind="parameter",
            **key,
            location_id=ids,
            parameter=name,
            **dict(zip(QUANTILES, quantiles(draws).T, strict=True)),
            r_hat=fit.diagnostics.r_hat[these],
            effective_sample_size=fit.diagnostics.effective_size[these],
        )
