"""Estimate the parameters that the package stores, from WPP 2019, and write their files."""

from pathlib import Path

import numpy as np

from agewise.demography import pooled_fertility, stored_pools
from agewise.demography.arrays import SEXES, Floats
from agewise.demography.life_table import abridged_ages, life_table
from agewise.demography.pooled_life_expectancy import fit_pools, trends
from agewise.forecast.history import VitalRates
from agewise.mortality.age_pattern import LEVELS
from validation.forecast_data import FIRST_YEAR, read_wpp2019

Rows = dict[tuple[str, ...], Floats]
_YEARS_OF_E0_NEAR, _RECENCY = 3.0, 0.8


def pools(vital: VitalRates) -> Rows:
    e0, tfr = life_table(vital.mx, abridged_ages()).e0, 5 * vital.fertility.sum(axis=-1)
    rows: Rows = {}
    for year in range(stored_pools.FIRST_YEAR, stored_pools.LAST_YEAR + 1, 5):
        known = slice((year - FIRST_YEAR) // 5)
        level, gap = fit_pools(trends(e0[:, known], 5))
        fitted = {"e0": level, "gap": gap, "log_tfr": pooled_fertility.fit_pool(tfr[:, known])}
        for quantity, pool in fitted.items():
            rows |= {(quantity, str(year), k): np.ravel(v) for k, v in pool._asdict().items()}
    return rows


def standard_rates(vital: VitalRates) -> Rows:
    """Log rates at ages 0, 1-4, 5-9, ... by local linear regression on e0."""
    e0 = life_table(vital.mx, abridged_ages()).e0
    recency = np.broadcast_to(_RECENCY ** np.arange(e0.shape[1])[::-1], e0.shape[:2]).ravel()
    rows: Rows = {}
    for sex, name in enumerate(SEXES):
        rates = np.log(np.maximum(vital.mx[:, :, sex], 1e-5)).reshape(len(recency), -1)
        for level in LEVELS[sex]:
            distance = e0[..., sex].ravel() - level
            weights = recency * np.exp(-((distance / _YEARS_OF_E0_NEAR) ** 2) / 2)
            rows[name, f"{level:.0f}"] = np.polyfit(distance, rates, 1, w=np.sqrt(weights))[1]
    return rows


FILES = {
    "pools": ("quantity,before_year,parameter,values", pools),
    "standard_rates": ("sex,e0,log_mx", standard_rates),
}

if __name__ == "__main__":
    history = read_wpp2019().history
    for file, (header, estimate) in FILES.items():
        lines = [
            ",".join([*key, " ".join(f"{value:.6g}" for value in values)])
            for key, values in estimate(history.vital).items()
        ]
        path = Path(stored_pools.__file__).with_name("parameters") / f"{file}.csv"
        path.write_text("\n".join([header, *lines, ""]), "utf-8")
