"""Life expectancy by year of birth, from the observed death rates and then the outlook's."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from agewise.demography.arrays import SEXES
from agewise.frames.nested import subset
from agewise.frames.places import Places, read_arrays, rows_of, to_table
from agewise.outlook.basis import AGEWISE, CONSTANT, SOURCE
from agewise.outlook.cohorts import AGES, cohort_life_expectancy, rates_at_bound
from agewise.outlook.tables.reader import OutlookReader, read_outlook

_PLACES_AT_ONCE = 32
_PENSION_AGE, _LONGEST_LIFE = 65, 111


def years_for_cohorts(
    connection: DuckDBPyConnection, places: Places, last_forecast_year: int
) -> range:
    """From the first year with death rates until the last cohort has died."""
    rows = rows_of(connection.sql("from marts.life_expectancy"), places)
    first = rows.aggregate("min(year)").fetchall()[0][0] or places.last_observed_year
    last_birth = _last_birth_year(places, last_forecast_year)
    return range(min(first, places.last_observed_year), last_birth + _LONGEST_LIFE + 1)


def cohort_rows(
    outlook: OutlookReader, years: range, last_forecast_year: int, model: str
) -> Iterator[pa.Table]:
    """For the places that have a forecast of mortality. `outlook` starts after the estimates."""
    connection, batch = outlook.connection, outlook.places
    forecast = np.flatnonzero(np.isfinite(outlook.last_fitted_years))
    if not len(forecast):
        return
    if outlook.studies_our_mortality:
        outlook = read_outlook(connection, batch, years)
    future = outlook.studied_mortality
    ages = np.array([age for age in AGES if age <= batch.open_age])
    births = np.arange(years.start - ages[-1], _last_birth_year(batch, last_forecast_year) + 1)
    (observed,) = read_arrays(
        connection.sql("from marts.life_tables"),
        batch,
        ["mx"],
        year=range(years.start, outlook.years.start),
        sex=SEXES,
        age=range(batch.open_age + 1),
    )
    for first in range(0, len(forecast), _PLACES_AT_ONCE):
        rows = forecast[first : first + _PLACES_AT_ONCE]
        mx, e0, bounds, basis = future.select(rows)
        central, lower, upper = (
            cohort_life_expectancy(
                np.concatenate([observed[rows], rates], axis=1), births - years.start, ages
            )
            for rates in (mx, *(rates_at_bound(mx, e0, bounds[..., x]) for x in (0, -1)))
        )
        uses = [(basis == each).any(axis=1) for each in (SOURCE, AGEWISE)]
        table = to_table(
            subset(batch, rows),
            {"year": births, "sex": SEXES, "age": ages},
            kind="cohort",
            model=np.select(uses, [SOURCE, model], CONSTANT)[:, None, None, None],
            ex=central,
            lower_95=np.minimum(lower, central),
            upper_95=np.maximum(upper, central),
        )
        yield table.filter(table["ex"].is_valid())


def _last_birth_year(places: Places, last_forecast_year: int) -> int:
    return max(last_forecast_year - _PENSION_AGE, places.last_observed_year)
