"""The paper's assumptions for each country, at the levels of the outlook."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from agewise.demography.arrays import Bools, Floats, Ints
from agewise.demography.life_table import life_table
from agewise.demography.migrant_ages import lasting_profile, mean_step
from agewise.frames.nested import groups, records, subset
from agewise.frames.places import Places, read_arrays, rows_of
from agewise.longevity.paths import Demography, with_constant_migration
from agewise.longevity.settings import Economy
from agewise.outlook.basis import AGEWISE, CONSTANT, OBSERVED, SOURCE
from agewise.outlook.cohorts import rates_at_bound
from agewise.outlook.rates import Mortality
from agewise.outlook.tables import OutlookReader, outlook_batches, read_outlook

_PLACES_PER_BATCH = 128
# How far back to look for years without a flight, when the window has none.
_EARLIER_YEARS = 10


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
    mortality_basis: np.ndarray
    e0: Floats
    """(place, 2, sex): in the base year and in the last year of improvement."""


@dataclass(frozen=True)
class Gap:
    places: Places
    reason: str


@dataclass(frozen=True)
class Sources:
    connection: DuckDBPyConnection
    locations: DuckDBPyRelation

    def assumptions(self, economy: Economy, last_forecast_year: int) -> Iterator[Assumptions | Gap]:
        countries = self.locations.filter("not is_aggregate and first_year is not null")
        for batch in outlook_batches(countries, _PLACES_PER_BATCH):
            outlook = read_outlook(self.connection, batch, range(0))
            fitted = np.nan_to_num(outlook.last_fitted_years).astype(int)
            is_earlier = outlook.studies_our_mortality & (fitted < batch.last_observed_year)
            bases = economy.base_year or np.where(is_earlier, fitted, outlook.origin)
            for base, chosen in groups((bases * (fitted > 0)).tolist()):
                places = subset(batch, chosen)
                if base:
                    yield from self._read(places, base, economy, last_forecast_year)
                else:
                    yield Gap(places, "No mortality forecast.")

    def _read(
        self, places: Places, base: int, economy: Economy, last_forecast_year: int
    ) -> Iterator[Assumptions | Gap]:
        last = min(base + economy.improvement_years, last_forecast_year, economy.last_year - 1)
        if last <= base:
            yield Gap(places, f"The mortality forecast does not reach beyond {base}.")
            return
        outlook = read_outlook(self.connection, places, range(base, last + 1))
        is_from_today = base == outlook.origin and economy.base_year is None
        mortality, population = outlook.studied_mortality, outlook.population_of(base)
        fertility, sex_ratio = outlook.fertility.rates, outlook.fertility.sex_ratio_at_birth
        # The outlook's first years can still hold a flight's return, and its later ones do not.
        window_end = last if is_from_today else base
        window = range(window_end - economy.averaging_years + 1, window_end + 1)
        residual, at_risk = self._movements(outlook, window)
        is_known = np.isfinite(residual.sum((2, 3)) + at_risk.sum((2, 3)))

        missing = {
            f"No population by age for {base}.": ~(population.sum((1, 2)) > 0),
            f"No death rates for every year from {base}.": np.isnan(mortality.e0).any((1, 2)),
            f"No fertility for {base}: add a WPP dataset that has this place.": np.isnan(
                sex_ratio[:, 0]
            ),
            f"No net migration by age for {window[0]}-{window[-1]}.": ~is_known.any(1),
        }
        kept = np.ones(len(places.ids), bool)
        for reason, lacks in missing.items():
            if (lacks & kept).any():
                yield Gap(subset(places, lacks & kept), reason)
            kept &= ~lacks
        if not kept.any():
            return

        if is_from_today:
            mortality = _past_the_shock(mortality, outlook.mx_before_shock)
        mx, e0, bounds, basis = mortality.select(kept)
        places = subset(places, kept)
        names = records(rows_of(self.locations, places).order("location_id"))
        is_graduated = np.array([name["is_graduated"] for name in names])
        net, is_modelled = _lasting_migration(residual[kept], at_risk[kept], is_graduated)
        survival = life_table(mx).survival_ratios()
        closed = Demography(
            population[kept], survival, fertility[kept, 0], sex_ratio[kept, 0], 0 * net, 0 * net
        )
        survivors = mean_step(at_risk[kept], is_known[kept])
        demography, rule = with_constant_migration(closed, net, survivors)
        at_bounds = [life_table(rates_at_bound(mx, e0, bounds[..., x])) for x in (0, -1)]
        bases = [(basis == each).any(axis=1) for each in (SOURCE, AGEWISE, CONSTANT)]
        yield Assumptions(
            places,
            names,
            base,
            last,
            demography,
            rule,
            is_modelled,
            self._lenders(places, base),
            np.stack([table.survival_ratios() for table in at_bounds], axis=1),
            np.select(bases, [SOURCE, AGEWISE, CONSTANT], OBSERVED),
            e0[:, [0, -1]],
        )

    def _movements(self, outlook: OutlookReader, window: range) -> tuple[Floats, Floats]:
        """Net migrants and those they join or leave, (place, year, sex, age); NaN if left out.

        Years of flight are left out. Where no other is left, the last ones before the window count.
        """
        is_past = window.start <= outlook.places.last_observed_year
        years = range(window.start - is_past * _EARLIER_YEARS, window.stop)
        projection = outlook.projection_for(years)
        flights = self.connection.sql("from marts.breaks where kind = 'flight'")
        (is_flight,) = read_arrays(flights, outlook.places, ["1"], year=years)
        net, at_risk = projection.net_migration, projection.cohorts - projection.cohort_deaths
        is_usable = np.isfinite((net + at_risk).sum((2, 3))) & (is_flight != 1)
        in_window = np.array(years) >= window.start
        is_recent = np.cumsum(is_usable[:, ::-1], axis=1)[:, ::-1] <= len(window)
        is_all_flight = (is_flight == 1)[:, in_window].any(1) & ~is_usable[:, in_window].any(1)
        is_used = is_usable & np.where(is_all_flight[:, None], is_recent, in_window)
        return np.where(is_used[..., None, None], net, np.nan), at_risk

    def _lenders(self, places: Places, year: int) -> np.ndarray:
        rows = rows_of(self.connection.sql("from marts.projection_fertility"), places)
        found = rows.aggregate(f"location_id, arg_min(fertility_dataset, abs(year - {year}))")
        lenders = dict(found.fetchall())
        return np.array([lenders[location_id] for location_id in places.ids])


def _lasting_migration(
    residual: Floats, at_risk: Floats, is_graduated: Bools
) -> tuple[Floats, Bools]:
    """The mean year's net migrants, and where they follow the standard's ages.

    A pattern that repeats from year to year is real, unless the years were split from one period.
    """
    repeating, alone = lasting_profile(residual, at_risk), lasting_profile(residual)
    return (
        np.where(is_graduated[:, None, None], alone[0], repeating[0]),
        np.where(is_graduated, alone[1], repeating[1]),
    )


def _past_the_shock(mortality: Mortality, mx_before: Floats) -> Mortality:
    """Take the rates from before a shock until the outlook has regained their life expectancy.

    Otherwise the shock would be held for ever in one scenario, and its passing counted as longer
    lives in the other. `mx_before` (place, sex, age) is NaN for a place that is in no shock.
    """
    e0_before = life_table(mx_before).e0[:, None]
    is_lower = np.logical_and.accumulate(mortality.e0.mean(-1) < e0_before.mean(-1), axis=1)
    # A place that never regains it has a new level, and no passing shock.
    is_lower &= ~is_lower[:, -1:]
    e0 = np.where(is_lower[..., None], e0_before, mortality.e0)
    return mortality._replace(
        mx=np.where(is_lower[..., None, None], mx_before[:, None], mortality.mx),
        e0=e0,
        e0_bounds=np.where(is_lower[..., None, None], e0[..., None], mortality.e0_bounds),
    )
