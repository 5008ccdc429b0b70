"""Observed deaths, exposure and rates in each source's own ages and periods."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Floats, Ints, ratio
from agewise.demography.graduation import split_death_rates
from agewise.demography.life_table import abridged_ages
from agewise.frames.nested import records
from agewise.frames.places import Places, batches, read_arrays, rows_of
from agewise.mortality.settings import Mortality, for_place

_PLACES_PER_BATCH = 128


@dataclass(frozen=True)
class History:
    """Arrays are (place, period, sex, age), and `years` holds each period's first year."""

    places: Places
    names: list[dict[str, Any]]
    years: Ints
    period_years: int
    ages: Ints
    mx: Floats
    deaths: Floats
    exposure: Floats
    exposure_source: str

    def observed_years(self, place: int) -> list[int]:
        has_rates = ~np.isnan(self.mx[place]).any((1, 2))
        return self.years[has_rates & self.exposure[place].any((1, 2))].tolist()


def years_ahead(place: dict[str, Any], jump_off: int, years: Ints) -> Floats:
    """From the middle of the period that starts in `jump_off` to the middle of each year.

    Up to WPP 2019 the UN's five-year periods run from mid-year to mid-year.
    """
    return years - jump_off - (place["period_years"] - 1 + place["is_mid_year"]) / 2


def in_single_ages(mx: Floats, ages: Ints) -> Floats:
    return mx if len(ages) > ages[-1] else split_death_rates(mx, np.diff(ages))


@dataclass(frozen=True)
class Sources:
    locations: DuckDBPyRelation
    life_tables: DuckDBPyRelation
    deaths: DuckDBPyRelation
    abridged_life_tables: DuckDBPyRelation
    source_series: DuckDBPyRelation
    annual_totals: DuckDBPyRelation

    def countries(self) -> Iterator[tuple[Places, list[dict[str, Any]]]]:
        for places in batches(self.locations.filter("not is_aggregate"), _PLACES_PER_BATCH):
            yield places, records(rows_of(self.locations, places).order("location_id"))

    def histories(self, settings: Mortality) -> Iterator[History]:
        """The countries' histories, as far back as these settings can reach, in batches."""
        for places, names in self.countries():
            yield self.history(places, names, min(_earliest(name, settings) for name in names))

    def history(self, places: Places, names: list[dict[str, Any]], earliest: int) -> History:
        read = self._five_year if names[0]["period_years"] == 5 else self._annual
        return read(places, names, earliest)

    def _annual(self, places: Places, names: list[dict[str, Any]], earliest: int) -> History:
        years = np.arange(
            max(earliest, (places.first_year or 0) - 1), places.last_observed_year + 1
        )
        ages = np.arange(places.open_age + 1)
        axes = {"year": years, "sex": SEXES, "age": ages}
        (mx,) = read_arrays(self.life_tables, places, ["mx"], **axes)
        deaths, exposure = read_arrays(self.deaths, places, ["deaths", "exposure"], **axes)
        # The UN rounds its deaths to whole persons, which blanks most cells of a small country.
        deaths = np.where(np.isnan(deaths) | names[0]["is_release"], mx * exposure, deaths)
        exposure = np.where(np.isnan(deaths), 0, np.nan_to_num(exposure))
        deaths = np.where(exposure > 0, deaths, 0)
        return History(places, names, years, 1, ages, mx, deaths, exposure, "population")

    def _five_year(self, places: Places, names: list[dict[str, Any]], earliest: int) -> History:
        tables = self.abridged_life_tables
        periods = rows_of(tables, places).filter(
            f"end_year > {earliest} and end_year <= {places.last_observed_year + 1}"
        )
        years = np.unique(periods.project("start_year").distinct().fetchnumpy()["start_year"])
        ages = abridged_ages(places.open_age)
        mx, lived = read_arrays(
            tables, places, ["mx", "person_years"], start_year=years, sex=SEXES, age=ages
        )
        if places.first_year is None:
            exposure, source = self._stationary(places, years, mx, lived), "stationary"
        else:
            exposure, source = self._person_years(places, years, ages, lived), "population"
        exposure = np.nan_to_num(exposure)
        deaths = np.nan_to_num(mx) * exposure
        return History(places, names, years, 5, ages, mx, deaths, exposure, source)

    def _person_years(self, places: Places, years: Ints, ages: Ints, lived: Floats) -> Floats:
        axes = {"sex": SEXES, "age": np.delete(ages, 1)}
        counts = self.source_series.filter("measure = 'population'")
        start, end = (
            read_arrays(counts, places, ["value"], start_year=each, **axes)[0]
            for each in (years, years + 5)
        )
        groups = 2.5 * (start + end)
        under_five = ratio(lived[..., :2], lived[..., :2].sum(-1, keepdims=True)) * groups[..., :1]
        return np.concatenate([under_five, groups[..., 1:]], axis=-1)

    def _stationary(self, places: Places, years: Ints, mx: Floats, lived: Floats) -> Floats:
        """Without a population by age: the life table's, scaled to the period's total deaths."""
        calendar = (years[:, None] + np.arange(5)).ravel()
        (deaths,) = read_arrays(self.annual_totals, places, ["deaths"], year=calendar)
        in_period = deaths.reshape(len(deaths), -1, 5).sum(-1)
        in_table = (mx * lived).sum((2, 3))
        return lived * np.where(in_period > 0, ratio(in_period, in_table), 1)[..., None, None]


def _earliest(place: dict[str, Any], settings: Mortality) -> int:
    first = for_place(settings.first_fit_year, place)
    last = min(for_place(settings.last_fit_year, place) or 9999, place["last_observed_year"])
    # Left-out years, five-year periods and rates that end before the counts all move the end back.
    margin = len(settings.exclude_years) + 10
    return first or last - settings.longest_period - margin
