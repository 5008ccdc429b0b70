"""What either model hands on: life expectancy with its bounds, and death rates by single age."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import Bools, Floats, Ints
from agewise.frames.nested import groups, subset
from agewise.frames.places import Places, read_arrays, rows_of
from agewise.mortality.age_pattern import at_life_expectancy
from agewise.mortality.forecast import forecast_rates
from agewise.mortality.settings import Mortality
from agewise.mortality.tables.history import Sources

E0_COLUMNS = ("e0", "e0_lower_95", "e0_lower_80", "e0_upper_80", "e0_upper_95")
PLACES_AT_ONCE = 32
_LAST_YEAR = 2150


@dataclass(frozen=True)
class Paths:
    places: Places
    years: Ints
    e0: Floats  # place, year, sex, E0_COLUMNS
    mx: Floats  # place, year, sex, age
    last_calm_year: Ints
    """By place: the last fitted year that is no shock."""
    pool: str | None = None
    starts_in_shock: Bools | None = None


def forecast_years(last_fit_year: int, settings: Mortality) -> Ints:
    """They run on past those published, for the outlook."""
    return np.arange(last_fit_year, max(settings.last_forecast_year, last_fit_year, _LAST_YEAR) + 1)


def common_factor_paths(
    sources: Sources, models: DuckDBPyRelation, settings: Mortality
) -> Iterator[Paths]:
    """From the rows of `int_mortality_models`."""
    converged = models.filter("status = 'converged'")
    for batch, _ in sources.countries():
        (last_years,) = read_arrays(converged, batch, ["last_fit_year"])
        for last_year, chosen in groups(np.nan_to_num(last_years).astype(int).tolist()):
            years = forecast_years(last_year, settings)
            for first in range(0, len(chosen) if last_year else 0, PLACES_AT_ONCE):
                places = subset(batch, chosen[first : first + PLACES_AT_ONCE])
                rows = rows_of(models, places).order("location_id")
                arrays = rows.project("e0_array, jump_off_array, loading_array, change_array")
                bounds, *parts = arrays.fetchnumpy().values()
                e0 = np.stack(list(bounds)).reshape(len(bounds), len(years), 2, -1)
                mx = [_rates(len(years), *each) for each in zip(*parts, strict=True)]
                # Graduated rates give nearly, but not quite, the e0 of their groups.
                rates = at_life_expectancy(np.stack(mx), e0[..., 0])
                yield Paths(places, years, e0, rates, np.full(len(e0), last_year))


def _rates(years: int, jump_off: Floats, loadings: Floats, changes: Floats) -> Floats:
    jump_off = np.reshape(jump_off, (1, 2, -1))
    loadings = np.reshape(loadings, (1, 2, -1, jump_off.shape[-1]))
    return forecast_rates(jump_off, loadings, np.reshape(changes, (1, 2, -1, years)))[0]
