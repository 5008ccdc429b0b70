"""The paper's assumptions for each country: base population, mortality, fertility and migration."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Bools, Floats, Ints
from agewise.demography.life_table import life_table
from agewise.demography.migrant_ages import lasting_profile
from agewise.fertility.tables import read_fertility
from agewise.frames.nested import groups, records, subset
from agewise.frames.places import Places, batches, read_arrays, rows_of
from agewise.longevity.paths import Demography, with_constant_migration
from agewise.longevity.settings import Economy
from agewise.mortality.age_pattern import at_life_expectancy

_PLACES_PER_BATCH = 128


@dataclass(frozen=True)
class Assumptions:
    places: Places
    names: list[dict[str, Any]]
    base_year: int
    last_improvement_year: int
    demography: Demography
    migration_rule: Ints
    is_migration_modelled: Bools
    fertility_dataset: np.ndarray
    survival_bounds: Floats
    """(place, 2, year, sex, age): along the lower and the upper 95% bound of life expectancy."""


@dataclass(frozen=True)
class Gap:
    places: Places
    reason: str


@dataclass(frozen=True)
class Sources:
    locations: DuckDBPyRelation
    forecast: DuckDBPyRelation
    forecast_rates: DuckDBPyRelation
    population: DuckDBPyRelation
    life_tables: DuckDBPyRelation
    cohort_components: DuckDBPyRelation
    fertility: DuckDBPyRelation
    fertility_sources: DuckDBPyRelation

    def assumptions(self, economy: Economy, last_forecast_year: int) -> Iterator[Assumptions | Gap]:
        # Only the years around the base year are read, so histories of any length share a batch.
        countries = self.locations.filter("not is_aggregate and first_year is not null").project(
            "* replace (0 as first_year, 0 as last_year, 0 as last_observed_year)"
        )
        starts = self.forecast.aggregate("dataset, location_id, min(year) as year")
        for batch in batches(countries, _PLACES_PER_BATCH):
            (jump_offs,) = read_arrays(starts, batch, ["year"])
            for jump_off, chosen in groups(np.nan_to_num(jump_offs).astype(int).tolist()):
                places = subset(batch, chosen)
                if jump_off:
                    yield from self._read(places, jump_off, economy, last_forecast_year)
                else:
                    yield Gap(places, "No mortality forecast.")

    def _read(
        self, places: Places, jump_off: int, economy: Economy, last_forecast_year: int
    ) -> Iterator[Assumptions | Gap]:
        base = economy.base_year or jump_off
        last = min(
            base + economy.improvement_years,
            last_forecast_year,
            economy.last_year - 1,
        )
        if last <= base:
            yield Gap(places, f"The mortality forecast does not reach beyond {base}.")
            return
        cells = {"sex": SEXES, "age": np.arange(places.open_age + 1)}
        population = read_arrays(self.population, places, ["population"], year=[base], **cells)[0]
        rates = self._death_rates(places, jump_off, base, last)
        fertility, sex_ratio, lender = self._fertility(places, base)
        window = np.arange(base - economy.averaging_years, base) + 1
        movements = read_arrays(
            self.cohort_components,
            places,
            ["net_migration", "population_end - net_migration"],
            year=window,
            **cells,
        )
        is_known = np.isfinite(movements[0].sum((2, 3)))

        missing = {
            f"No population by age for {base}.": ~(population.sum((1, 2, 3)) > 0),
            f"No death rates for every year from {base}.": np.isnan(rates).any((1, 2, 3)),
            f"No fertility for {base}: add a WPP dataset that has this place.": np.isnan(sex_ratio),
            f"No net migration by age for {window[0]}-{base}.": ~is_known.any(1),
        }
        kept = np.ones(len(places.ids), bool)
        for reason, lacks in missing.items():
            if (lacks & kept).any():
                yield Gap(subset(places, lacks & kept), reason)
            kept &= ~lacks
        if not kept.any():
            return

        net, survivors = (
            np.mean(each[kept], axis=1, where=is_known[kept, :, None, None]) for each in movements
        )
        net, is_modelled = lasting_profile(net[:, None])
        survival = life_table(rates[kept]).survival_ratios()
        closed = Demography(
            population[kept, 0], survival, fertility[kept], sex_ratio[kept], 0 * net, 0 * net
        )
        places = subset(places, kept)
        names = records(rows_of(self.locations, places).order("location_id"))
        demography, rule = with_constant_migration(closed, net, survivors)
        bounds = self._survival_bounds(places, rates[kept], base)
        yield Assumptions(
            places, names, base, last, demography, rule, is_modelled, lender[kept], bounds
        )

    def _death_rates(self, places: Places, jump_off: int, base: int, last: int) -> Floats:
        """From `base` to `last`: the source's rates before the jump-off, and then the forecast."""
        years = np.arange(base, last + 1)
        cells = {"sex": SEXES, "age": np.arange(places.open_age + 1)}
        forecast = self.forecast_rates.project(
            "* exclude (mx), unnest(range(len(mx))) as age, unnest(mx) as mx"
        )
        parts = (self.life_tables, years < jump_off), (forecast, years >= jump_off)
        rates = [read_arrays(rows, places, ["mx"], year=years[x], **cells)[0] for rows, x in parts]
        return np.concatenate(rates, axis=1)

    def _survival_bounds(self, places: Places, rates: Floats, base: int) -> Floats:
        """Years before the forecast starts are known, and so lie on both bounds."""
        years, known = base + np.arange(rates.shape[1]), life_table(rates).e0
        columns = ["e0_lower_95", "e0_upper_95"]
        bounds = read_arrays(self.forecast, places, columns, year=years, sex=SEXES)
        moved = (at_life_expectancy(rates, np.where(np.isnan(e0), known, e0)) for e0 in bounds)
        return np.stack([life_table(mx).survival_ratios() for mx in moved], axis=1)

    def _fertility(self, places: Places, year: int) -> tuple[Floats, Floats, np.ndarray]:
        rates, sex_ratio = read_fertility(
            self.fertility_sources, self.fertility, places, range(year, year + 1)
        )
        rows = rows_of(self.fertility_sources, places).filter(f"year = {year}")
        lenders = dict(rows.project("location_id, fertility_dataset").fetchall())
        return rates[:, 0], sex_ratio[:, 0], np.array([lenders.get(id_, "") for id_ in places.ids])
