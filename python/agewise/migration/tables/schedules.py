"""Fit both families of schedules to the residual of every place and period."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Floats, ratio
from agewise.demography.indicators import OLD_AGE
from agewise.demography.rogers_castro import FAMILIES
from agewise.frames.places import Places, batches, read_arrays, rows_of, stream
from agewise.migration import fit as migration_fit

_SHARES = ["female_share_immigration", "female_share_emigration"]
_MEASURES = (
    *("counterflow", "mu_immigration", "mu_emigration", *_SHARES, "female_surplus"),
    *("error", "default_error", "relative_error"),
)
_COLUMNS = {
    "start_year": pa.int32(),
    "end_year": pa.int32(),
    "family": pa.string(),
    "residual_method": pa.string(),
    **dict.fromkeys(_MEASURES, pa.float64()),
    "is_at_ceiling": pa.bool_(),
}
# Periods that agree in these are fitted in one call.
_SHARED = ["age_span", "years", "sex_pattern", "residual_method", "steady_flows"]


def fit_schedules(
    locations: DuckDBPyRelation, periods: DuckDBPyRelation, residuals: DuckDBPyRelation
) -> pa.RecordBatchReader:
    """A row for each row of `periods` and each family."""

    def tables() -> Iterator[pa.Table]:
        wanted = locations.join(periods, "dataset, location_id", how="semi")
        for places in batches(wanted, size=64):
            rows = rows_of(periods, places).order("location_id, start_year").df()
            for _, cases in rows.groupby(_SHARED):
                yield from _fit_cases(cases, places, residuals)

    return stream(_COLUMNS, tables())


def _targets(
    cases: pd.DataFrame, places: Places, residuals: DuckDBPyRelation, groups: int
) -> Floats:
    shared = cases.iloc[0]
    years, year_index = np.unique(cases["start_year"], return_inverse=True)
    ages = shared["age_span"] * np.arange(groups)
    (values,) = read_arrays(
        residuals, places, [shared["residual_method"]], start_year=years, sex=SEXES, age=ages
    )
    return values[np.searchsorted(places.ids, cases["location_id"]), year_index]


def _fit_cases(
    cases: pd.DataFrame, places: Places, residuals: DuckDBPyRelation
) -> Iterator[pa.Table]:
    shared = cases.iloc[0]
    weights = migration_fit.cohort_weights(shared["age_span"], shared["years"], places.open_age)
    target = _targets(cases, places, residuals, weights.shape[1])
    # A period with a hole in its residual is not fitted: its years say where their values are from.
    is_whole = np.isfinite(target).all(axis=(1, 2))
    for fitted in (
        fit_families(cases[is_whole], target[is_whole], weights) if is_whole.any() else ()
    ):
        yield pa.Table.from_pandas(fitted, preserve_index=False)


def fit_families(cases: pd.DataFrame, target: Floats, weights: Floats) -> Iterator[pd.DataFrame]:
    """`cases`, rows of `int_migration_periods` with the same settings, with each family's fit."""
    shared = cases.iloc[0]
    person_years = cases["person_years"].to_numpy()
    # The residual of the old is largely error in their deaths, which differs by sex.
    before_old_age = target[..., : weights[OLD_AGE].argmax()]
    share, surplus = migration_fit.sexes_of(before_old_age, person_years)
    is_own = cases["sexes_from_residuals"].to_numpy()
    cases = cases.assign(
        **{name: np.where(is_own, share, cases[name]) for name in _SHARES},
        female_surplus=np.where(is_own, surplus, 0),
    )
    size = np.sqrt(np.mean(target**2, axis=(1, 2)))
    for name, family in FAMILIES.items():
        fit = migration_fit.fit(
            target,
            cases["net_migration"].to_numpy(),
            person_years,
            family,
            female_shares=cases[_SHARES].to_numpy(),
            female_surplus=cases["female_surplus"].to_numpy(),
            usual_counterflow=cases["usual_rate"].to_numpy() if shared["steady_flows"] else None,
            sex_pattern=shared["sex_pattern"],
            weights=weights,
            default_m=shared["default_m"],
            highest_m=cases["highest_m"].to_numpy(),
        )
        relative_error = 100 * ratio(fit.error, size, empty=np.nan)
        yield cases.assign(family=name, relative_error=relative_error, **vars(fit))
