"""Each country's fitted common factor model, with its forecast."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from agewise.demography.arrays import SEXES, Floats
from agewise.frames.nested import INTEGER, NUMBER, TEXT, flat, list_of, nest, place_rows, subset
from agewise.frames.places import stream
from agewise.mortality.forecast import forecast_life_expectancy
from agewise.mortality.selection import Model
from agewise.mortality.settings import Mortality
from agewise.mortality.tables.fitting import Sample, samples
from agewise.mortality.tables.history import History, Sources, in_single_ages, years_ahead
from agewise.mortality.tables.paths import E0_COLUMNS, forecast_years

COLUMNS = {
    "status": TEXT,
    "exposure_source": TEXT,
    "jump_off_source": TEXT,
    **dict.fromkeys(("first_fit_year", "last_fit_year", "period_years", "periods"), INTEGER),
    **dict.fromkeys(("age_bands", "factors", "cells", "parameters"), INTEGER),
    **dict.fromkeys(("log_likelihood", "deviance", "bic", "drift", "drift_error"), NUMBER),
    "period_scores": list_of(candidate=INTEGER, score=NUMBER),
    "factor_scores": list_of(candidate=INTEGER, score=NUMBER),
    "by_age": list_of(sex=TEXT, age=INTEGER, level=NUMBER, jump_off_mx=NUMBER),
    "loadings": list_of(sex=TEXT, factor=INTEGER, age=INTEGER, value=NUMBER),
    "indices": list_of(sex=TEXT, factor=INTEGER, year=INTEGER, value=NUMBER),
    "index_forecasts": list_of(sex=TEXT, factor=INTEGER, year=INTEGER, value=NUMBER),
    "innovations": list_of(sex=TEXT, factor=INTEGER, value=NUMBER),
    "ar_coefficients": list_of(sex=TEXT, factor=INTEGER, lag=INTEGER, value=NUMBER),
    # What the forecast is made from, by sex, any factor, and single age or forecast year.
    "e0_array": pa.list_(NUMBER),
    "jump_off_array": pa.list_(NUMBER),
    "loading_array": pa.list_(NUMBER),
    "change_array": pa.list_(NUMBER),
}
_SEX = np.array(SEXES)


def mortality_models(sources: Sources, settings: Mortality) -> pa.RecordBatchReader:
    def tables() -> Iterator[pa.Table]:
        for history in sources.histories(settings):
            fitted, unfitted = samples(history, settings)
            for status, places in unfitted.items():
                yield place_rows(subset(history.places, places), COLUMNS, status=status)
            for sample in fitted:
                scores = sample.score_periods()
                for model in sample.models(scores):
                    yield _rows(history, sample, model, scores[model.places], settings)

    return stream(COLUMNS, tables())


def _rows(
    history: History, sample: Sample, model: Model, scores: Floats, settings: Mortality
) -> pa.Table:
    window, fit, walk = sample.window, model.fit, model.index_models.common
    fit_years = np.array(window.years[model.start :])
    years = forecast_years(window.last_year, settings)
    shown = years <= max(settings.last_forecast_year, window.last_year)
    horizons = years_ahead(history.names[0], fit_years[-1], years) / history.period_years
    changes, _ = model.index_models.forecast(horizons)
    jump_off, is_fitted = model.jump_off(sample.last_rates[model.places])
    forecast = forecast_life_expectancy(
        jump_off, model.loadings, model.index_models, horizons, history.ages
    )
    group_of_age = np.searchsorted(history.ages, np.arange(history.ages[-1] + 1), "right") - 1
    good = fit.converged[:, None, None]
    return place_rows(
        subset(history.places, sample.places[model.places]),
        COLUMNS,
        status=np.where(fit.converged, "converged", "not_converged"),
        exposure_source=history.exposure_source,
        jump_off_source=np.where(is_fitted, "fitted", "observed"),
        first_fit_year=fit_years[0],
        last_fit_year=window.last_year,
        period_years=window.period_years,
        periods=len(fit_years),
        age_bands=model.bands.max(1) + 1,
        factors=fit.factors,
        cells=fit.cells,
        parameters=fit.parameters,
        log_likelihood=fit.log_likelihood,
        deviance=fit.deviance,
        bic=fit.bic,
        drift=walk.drift[:, 0, 0] / window.period_years,
        drift_error=np.sqrt(walk.variance[:, 0, 0] / walk.span) / window.period_years,
        period_scores=nest(candidate=np.take(window.years, window.starts), score=scores),
        factor_scores=nest(
            ~np.isnan(fit.bic_by_factors),
            candidate=np.arange(fit.bic_by_factors.shape[1]),
            score=fit.bic_by_factors,
        ),
        by_age=nest(
            good, sex=_SEX[:, None], age=history.ages, level=model.levels, jump_off_mx=jump_off
        ),
        **_by_factor(model, history, fit_years, years[shown], changes[..., shown]),
        e0_array=flat(np.stack([forecast[name] for name in E0_COLUMNS], axis=-1)),
        jump_off_array=flat(in_single_ages(jump_off, history.ages)),
        loading_array=flat(model.loadings[..., group_of_age]),
        change_array=flat(changes),
    )


def _by_factor(
    model: Model, history: History, fit_years: np.ndarray, years: np.ndarray, changes: Floats
) -> dict[str, pa.Array]:
    """The parameters of the factors in use, with the common factor once, under sex `both`."""
    factor = np.arange(model.loadings.shape[2])[:, None]
    sex = np.where(factor == 0, "both", _SEX[:, None, None])
    in_use = factor <= np.where(model.fit.converged, model.fit.factors, -1)[:, None, None, None]
    keep = in_use & ((factor > 0) | (_SEX[0] == _SEX)[:, None, None])
    common, specific = model.index_models.common, model.index_models.specific
    variance = np.concatenate([common.variance, specific.variance], axis=2)
    lag = np.arange(specific.coefficients.shape[-1]) + 1
    future = model.indices[..., -1:] + changes
    return {
        "loadings": nest(keep, sex=sex, factor=factor, age=history.ages, value=model.loadings),
        "indices": nest(keep, sex=sex, factor=factor, year=fit_years, value=model.indices),
        "index_forecasts": nest(keep, sex=sex, factor=factor, year=years, value=future),
        "innovations": nest(keep, sex=sex, factor=factor, value=np.sqrt(variance)[..., None]),
        "ar_coefficients": nest(
            keep[:, :, 1:] & (lag <= specific.order[..., None]),
            sex=sex[:, 1:],
            factor=factor[1:],
            lag=lag,
            value=specific.coefficients,
        ),
    }
