"""Estimate the stored parameters of the fertility forecast, and write their files.

Each set is chosen on the years before its origin alone. Those for five-year periods come from WPP
2019, and those for single years from WPP 2024.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from agewise.demography import pooled_fertility
from agewise.demography.arrays import Floats
from agewise.demography.pooled_fertility import CHOICES, QUANTITIES
from agewise.fertility.revisions import fit_revisions
from agewise.fertility.starting_level import starting_levels
from agewise.fertility.timing import fit_timing, mean_age
from validation.fertility_data import FOLDERS, annual_history, five_year_rates, period_tfr
from validation.forecast_data import FIRST_YEAR
from validation.stored_parameters import ORIGINS, Rows, before, write


def fertility_files(origins: Sequence[int] = (*ORIGINS, 2024)) -> dict[str, Rows]:
    """The rows of each file. An origin is the first year that a set has not seen."""
    rates, (tfr, births) = five_year_rates(), annual_history()
    files: dict[str, Rows] = {QUANTITIES[1]: {}, QUANTITIES[5]: {}, "mean_age_at_birth": {}}
    for year in origins:
        known = slice(year - FIRST_YEAR)
        levels = starting_levels(tfr[:, known], 1, births[:, known])
        files[QUANTITIES[1]] |= _model_rows(levels.steps, year)
        if year in ORIGINS:
            past = before(rates, year)
            totals = 5 * past.sum(axis=-1)
            files[QUANTITIES[5]] |= _model_rows(np.log(totals), year)
            coefficients = fit_timing(mean_age(past, 5), totals)
            files["mean_age_at_birth"][str(year), "coefficients"] = coefficients
    files["tfr_revisions"] = {
        (str(year), name): values
        for year in origins
        if year in (2015, 2020, 2024)
        for name, values in _revisions(year).items()
    }
    return files


def _revisions(year: int) -> dict[str, Floats]:
    """From each pair of the releases that had come out by `year`."""
    releases = {each: np.log(period_tfr(each)) for each in FOLDERS if each <= year}
    cases = []
    for (early, first), (late, revised) in combinations(releases.items(), 2):
        ids, period = first.index.intersection(revised.index), first.columns[-1]
        cases.append([first.loc[ids, period], revised.loc[ids, period], [late - early] * len(ids)])
    return fit_revisions(*np.concatenate(cases, axis=1))


def _model_rows(series: Floats, year: int) -> Rows:
    design, pool = pooled_fertility.tuned_model(series)
    found = {name: getattr(design, name) for name in (*CHOICES, "ultimate")} | pool._asdict()
    return {(str(year), name): np.ravel(values) for name, values in found.items()}


if __name__ == "__main__":
    for file, rows in fertility_files().items():
        write(file, rows)
