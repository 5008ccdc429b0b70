"""The centre of a backtest: our own forecasts of fertility, mortality and migration, made anew."""

import numpy as np

from agewise.demography import cohort_component as projection
from agewise.demography.arrays import ratio
from agewise.fertility.forecast import forecast_fertility
from agewise.forecast.age_index import YEARS
from agewise.forecast.centre import Centre
from agewise.forecast.history import History, VitalRates, between_periods
from agewise.migration.central import central_path
from agewise.migration.past import Past
from agewise.mortality.five_year import forecast_periods


def centre_from(past: History, origin_year: int, steps: int) -> Centre:
    """What the outlook would have been under the basis `agewise`, had `past` been all its data."""
    last_year, closed = origin_year - 1, past.without_migration
    lived = YEARS / 2 * (past.population[:, 1:] + past.population[:, :-1])
    # Abridged life tables split the first age group into ages 0 and 1-4.
    exposure = np.concatenate([lived[..., :1] * [0.2, 0.8], lived[..., 1:]], axis=-1)
    mortality = forecast_periods(past.vital.mx, last_year, steps, exposure)
    fertility = forecast_fertility(
        past.vital.fertility,
        last_year,
        YEARS * np.arange(1.0, steps + 1),
        period_years=YEARS,
        age_width=YEARS,
        births=closed.births.sum(axis=-1),
    )
    moved = Past(
        closed.survivors,
        past.residual,
        past.net_migration,
        YEARS,
        population=past.population[:, -1],
    )
    migration = central_path(moved, steps, origin_year)

    sex_ratio = np.repeat(past.vital.sex_ratio_at_birth[:, -1:], steps, axis=1)
    vital = VitalRates(mortality.mx, fertility.rates, sex_ratio)
    populations, births, flows = [past.population[:, -1]], [], []
    for step, rates in enumerate(vital.for_projection().each_step()):
        aged = projection.step(populations[-1], rates)
        flows.append(migration.migrants(step, aged.survivors, past.is_world))
        populations.append(aged.with_migration(flows[-1].net).population)
        births.append(aged.births.sum(axis=-1))
    immigrants, emigrants = (np.stack(each, axis=1) for each in zip(*flows, strict=True))
    return Centre(
        np.stack(populations, axis=1),
        between_periods(np.concatenate([past.vital.mx[:, -1:], vital.mx], axis=1)),
        *vital,
        net_migration=immigrants - emigrants,
        immigration=immigrants.sum(axis=(2, 3)),
        emigration=emigrants.sum(axis=(2, 3)),
        births=np.stack(births, axis=1),
        tfr_ratios=ratio(fertility.bounds, fertility.tfr[..., None], empty=1.0),
        e0_errors=mortality.bounds - mortality.e0[..., None],
        has_source_bounds=np.zeros((len(sex_ratio), 2), bool),
    )
