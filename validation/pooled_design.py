"""Compare the shares in the pooled designs with their neighbours, on WPP 2019.

The origins here are not those on which the forecasts are reported.
"""

from dataclasses import replace

import numpy as np

from agewise.demography import pooled_fertility, pooled_life_expectancy, pooled_trend
from agewise.demography.arrays import Floats
from agewise.demography.life_table import abridged_ages, life_table
from agewise.demography.pooled_trend import Design
from validation.forecast_data import FIRST_YEAR, read_wpp2019

ORIGINS = (1980, 1985, 1995, 2005, 2015)
SHARES = ("recency", "memory", "carry", "fade", "shock_kept")


def mean_absolute_error(series: Floats, design: Design) -> float:
    """Up to twenty years ahead."""
    errors = []
    for time in ((year - FIRST_YEAR) // 5 for year in ORIGINS):
        past, later = series[:, :time], series[:, time : time + 4]
        pool = pooled_trend.fit_pool(past, design)
        start, steps = pooled_trend.state(past, pool, design), np.arange(1.0, later.shape[1] + 1)
        errors.append(np.abs(later - pooled_trend.central(start, pool, design, steps)).mean())
    return float(np.mean(errors))


if __name__ == "__main__":
    vital = read_wpp2019().history.vital
    e0 = pooled_life_expectancy.trends(life_table(vital.mx, abridged_ages()).e0, 5).steps
    log_tfr = pooled_fertility.logarithm(5 * vital.fertility.sum(axis=-1))
    for name, values, chosen in (
        ("e0", e0[..., 0], pooled_life_expectancy.LEVEL),
        ("gap", e0[..., 1], pooled_life_expectancy.GAP),
        ("log TFR", log_tfr, pooled_fertility.LOG_TFR),
    ):
        print(f"{name}: {mean_absolute_error(values, chosen):.4f}")
        for share in (each for each in SHARES if getattr(chosen, each) is not None):
            for value in np.clip(getattr(chosen, share) + np.array([-0.2, 0.2]), 0, 1):
                error = mean_absolute_error(values, replace(chosen, **{share: value}))
                print(f"  {share} {value:.1f}: {error:.4f}")
