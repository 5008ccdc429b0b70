"""Each place's observed TFR and births, in its source's own years or periods."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from duckdb import DuckDBPyRelation

from agewise.demography import pooled_fertility
from agewise.demography.arrays import Bools, Floats, Ints
from agewise.demography.pooled_fertility import YEARS, Model
from agewise.fertility.starting_level import Levels, starting_levels
from agewise.frames.nested import records
from agewise.frames.places import Places, read_arrays, text_literal

_YEARS_OF_HISTORY = 100


@dataclass(frozen=True)
class FertilityHistory:
    """One dataset's places. Arrays are [place, period], and NaN where not observed."""

    places: Places
    is_country: Bools
    is_aggregate: Bools
    is_release: bool
    years: Ints
    """The year in which each period starts."""
    period_years: int
    is_mid_year: bool
    tfr: Floats
    births: Floats

    @property
    def origins(self) -> Ints:
        """Each place's last observed period, or -1."""
        periods = np.where(np.isfinite(self.tfr), np.arange(len(self.years)), -1)
        return periods.max(axis=1, initial=-1)

    def last_year(self, origin: int) -> int:
        return int(self.years[origin]) + self.period_years - 1

    def years_ahead(self, origin: int, years: Ints) -> Floats:
        """From the middle of the period `origin` to the middle of each of `years`."""
        middle = self.years[origin] + (self.period_years + self.is_mid_year) / 2
        return np.asarray(years + 0.5 - middle)

    def levels(self, origin: int, chosen: Bools | Ints) -> Levels:
        known = slice(origin + 1)
        return starting_levels(
            self.tfr[chosen, known], self.period_years, self.births[chosen, known]
        )

    def model(self, origin: int) -> Model:
        """Only countries make a pool: the parts of one have all had the same history."""
        series = self.levels(origin, self.is_country).steps
        return pooled_fertility.model_for(series, self.last_year(origin), self.period_years)


@dataclass(frozen=True)
class Sources:
    locations: DuckDBPyRelation
    used: DuckDBPyRelation
    """`int_fertility_used`: the fertility of each place and year, own or borrowed."""
    annual_totals: DuckDBPyRelation
    source_series: DuckDBPyRelation

    @property
    def observed(self) -> DuckDBPyRelation:
        """A level that is only carried over from other years is no observation."""
        return self.used.filter("not is_projection and level_source <> 'nearest_births'").filter(
            "year <= last_observed_year"
        )

    def histories(self) -> Iterator[FertilityHistory]:
        spans = self.observed.aggregate("dataset, min(year), max(year)").order("dataset")
        for dataset, first, last in spans.fetchall():
            own = f"dataset = {text_literal(dataset)}"
            names = records(self.locations.filter(own).order("location_id"))
            if not names:
                continue
            ids = np.array([name["location_id"] for name in names])
            places = Places(dataset, "", 0, None, None, last, ids)
            years = np.arange(max(first, last - _YEARS_OF_HISTORY), last + 1)
            (tfr,) = read_arrays(self.observed, places, ["tfr"], year=years)
            (births,) = read_arrays(self.annual_totals, places, ["births"], year=years)
            period_years, is_mid_year = 1, False
            if (periods := self._five_year_periods(places, own)) is not None:
                starts, means, is_mid_year = periods
                is_within = (years[:, None] - starts) // YEARS == 0
                births, tfr = np.nan_to_num(births) @ is_within, means
                years, period_years = starts, YEARS
            yield FertilityHistory(
                places,
                np.array([name["is_country"] for name in names], bool),
                np.array([name["is_aggregate"] for name in names], bool),
                names[0]["is_release"],
                years,
                period_years,
                is_mid_year,
                tfr,
                births,
            )

    def _five_year_periods(self, places: Places, own: str) -> tuple[Ints, Floats, bool] | None:
        """The periods' starts, their TFRs and whether they run from mid-year, if none is annual.

        The single years that are graduated from such periods have seen the next one.
        """
        if self.used.filter(f"{own} and level_source <> 'own_rates'").limit(1).fetchall():
            return None
        rows = self.source_series.filter(
            f"{own} and measure = 'tfr' and variant = 'medium' and not is_projection"
        )
        ((shortest, first, last, is_mid_year),) = rows.aggregate(
            "min(end_year - start_year), min(start_year), max(start_year), bool_or(is_mid_year)"
        ).fetchall()
        if shortest != YEARS:
            return None
        starts = np.arange(first, last + 1, YEARS)
        return starts, read_arrays(rows, places, ["value"], start_year=starts)[0], is_mid_year
