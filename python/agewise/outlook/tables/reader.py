"""The outlook of a batch of places as arrays, for any years and any basis."""

import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar, get_args

import numpy as np
from duckdb import DuckDBPyConnection

from agewise.demography.arrays import Bools, Floats
from agewise.demography.migrant_ages import MigrantAges
from agewise.frames.places import Places, read_arrays
from agewise.migration.central import CentralPath
from agewise.migration.tables.paths import read_paths
from agewise.outlook.basis import AGEWISE, LAST_YEAR, OBSERVED, SOURCE, choose
from agewise.outlook.central import RECENT_YEARS, Migration, Projection, continue_accounts
from agewise.outlook.rates import (
    FERTILITY_TREND_YEARS,
    Fertility,
    Mortality,
    future_fertility,
    future_mortality,
)
from agewise.outlook.settings import Basis, Component, Outlook
from agewise.outlook.tables.batching import world_of
from agewise.outlook.tables.offers import Offers

_Part = TypeVar("_Part", Mortality, Fertility, Projection)


def read_outlook(
    connection: DuckDBPyConnection, places: Places, years: range, basis: Basis | None = None
) -> "OutlookReader":
    """The outlook of places that share their ages and their last years.

    `connection` is a dbt session or an open warehouse. Observed years give the estimates. `basis`
    takes the place of the warehouse's settings.
    """
    settings = Outlook(basis=basis) if basis else outlook_settings(connection)
    return OutlookReader(connection, places, years, settings)


def outlook_settings(connection: DuckDBPyConnection) -> Outlook:
    rows = connection.sql("select key, value from meta.settings where key like 'outlook.%'")
    return Outlook(**{key.split(".")[1]: json.loads(value) for key, value in rows.fetchall()})


@dataclass(frozen=True)
class OutlookReader:
    """Each part is read when it is first used. NaN marks what a place lacks."""

    connection: DuckDBPyConnection
    places: Places
    years: range
    settings: Outlook
    world_balance: dict[int, Floats] = field(default_factory=dict)
    """The world's factors under settings that are not the warehouse's, by their last year."""

    def of(self, places: Places) -> "OutlookReader":
        """The same for another batch of the dataset, without balancing its world again."""
        return replace(self, places=places)

    @cached_property
    def mortality(self) -> Mortality:
        return _cut(self._mortality, self._span, self.years)

    @cached_property
    def fertility(self) -> Fertility:
        return _cut(self._fertility, self._span, self.years)

    @cached_property
    def projection(self) -> Projection:
        return self.projection_for(self.years)

    @cached_property
    def studied_mortality(self) -> Mortality:
        """The mortality of cohort life expectancy and the cost of longevity.

        It is `mortality`, unless `[mortality]` chooses a model or a last year to fit. That asks
        what this forecast implies, as Parr, Li and Tickle do, so it runs from its last fitted year
        in place of later estimates and of the source's projection.
        """
        if not self.studies_our_mortality:
            return self.mortality
        ours = self._offers.our_mortality(self._span)
        source = self._offers.source_mortality(self._span)
        source.mx[np.array(self._span) >= self.last_fitted_years[:, None]] = np.nan
        held, _ = self._offers.held_mortality()
        found = future_mortality("agewise", self._is_future, source, ours, held)
        return _cut(found, self._span, self.years)

    @cached_property
    def studies_our_mortality(self) -> bool:
        if self.settings.basis_of("mortality") == "constant" or self.settings.mortality == "source":
            return False
        chosen = self.connection.sql(
            """from meta.settings
            where (key = 'mortality.model' and value = '"common_factor"')
                or (key = 'mortality.last_fit_year' and not is_default)"""
        )
        return bool(chosen.fetchall())

    @property
    def origin(self) -> int:
        """The last observed 1 January, from which the projection starts."""
        return min(self.places.last_observed_year + 1, self.places.last_year or LAST_YEAR)

    @cached_property
    def last_fitted_years(self) -> Floats:
        """The year from which each place's mortality forecast starts. NaN if it has none."""
        return self._offers.last_fitted_years()

    @property
    def mx_before_shock(self) -> Floats:
        """For places whose estimates end in a shock, the last death rates before it; else NaN."""
        mx, is_in_shock = self._offers.held_mortality()
        return np.where(is_in_shock[:, None, None], mx, np.nan)

    @property
    def migrant_ages(self) -> MigrantAges:
        """What spreads any total of migrants over each place's sexes and ages."""
        return self._path.ages

    def population_of(self, year: int) -> Floats:
        """The population (place, sex, age) on 1 January of a year."""
        if year > self.origin:
            return self.projection_for(range(year, year + 1)).population[:, 0]
        return self._offers.source_accounts(range(year, year)).population[:, 0]

    @cached_property
    def source_followed_until(self) -> int:
        """The first year in which some place's population is not the source's own."""
        if not self._follows_source:
            return self.origin
        years = int(np.nan_to_num(self._offers.projected_years()).min())
        return self.places.last_observed_year + 1 + years if years else self.origin

    def projection_for(self, wanted: range) -> Projection:
        """The projection of other years. Later ones spare reading the source's earlier accounts."""
        if wanted.start < self._span.start or wanted.stop > self._span.stop:
            return replace(self, years=wanted).projection
        start = max(min(wanted.start, self.source_followed_until - RECENT_YEARS), self._span.start)
        years = range(start, max(wanted.stop, self.places.last_observed_year + 2))
        source, path = self._offers.source_accounts(years), self._path
        basis = self.settings.basis_of("migration")
        is_future = np.array(years) > self.places.last_observed_year
        has_source = np.isfinite(source.net_migration.sum(axis=(-2, -1)))
        has_path = np.isfinite(path.held)
        has_ours = has_path[:, None] & (np.array(years) <= LAST_YEAR)
        labels = choose(basis, is_future, has_source, has_ours, has_path | has_source.any(axis=1))

        is_kept = (labels == OBSERVED) | ((labels == SOURCE) & self._follows_source)
        is_projected = ~is_kept & (np.array(years) >= self.origin)
        steps = np.array(years) - self.origin
        migration = self._balanced(Migration(labels, path, steps, basis == "constant"), years)
        mx = _cut(self._mortality, self._span, years).mx
        rates, sex_ratio, *_ = _cut(self._fertility, self._span, years)
        found = continue_accounts(source, is_projected, mx, rates, sex_ratio, migration)
        return _cut(found, years, wanted)

    def _balanced(self, migration: Migration, years: range) -> Migration:
        """A world is balanced as a whole. Part of one takes the factors found for the whole."""
        if migration.is_frozen or not (migration.basis == AGEWISE).any():
            return migration
        world = world_of(self.connection, self.places.dataset)
        if world is None or not (is_member := np.isin(self.places.ids, world.ids)).any():
            return migration
        if np.array_equal(world.ids, self.places.ids):
            return replace(migration, is_world=True)
        covered = range(self.origin, min(years.stop, LAST_YEAR + 1))
        if self.settings == outlook_settings(self.connection):
            stored = self.connection.sql("from stored.outlook_arrays")
            (factors,) = read_arrays(stored, self.places, ["balance"], year=covered)
        else:
            if covered[-1] not in self.world_balance:
                whole = replace(self, places=world, years=covered)
                self.world_balance[covered[-1]] = whole.projection.balance
            factors = np.ones((len(is_member), len(covered)))
            rows = np.isin(world.ids, self.places.ids)
            factors[is_member] = self.world_balance[covered[-1]][rows]
        positions = np.clip(np.array(years) - covered.start, 0, len(covered) - 1)
        return replace(migration, balance=np.nan_to_num(factors, nan=1.0)[:, positions])

    @cached_property
    def _path(self) -> CentralPath:
        return read_paths(self.connection.sql("from stored.migration_paths"), self.places)[0]

    @property
    def _offers(self) -> Offers:
        return Offers(self.connection, self.places)

    @property
    def _follows_source(self) -> bool:
        return all(self.settings.basis_of(each) == "source" for each in get_args(Component))

    @property
    def _span(self) -> range:
        """The years asked for, and the last observed ones, on which the future builds."""
        first = min(self.years.start, self.origin - RECENT_YEARS)
        return range(first, max(self.years.stop, self.places.last_observed_year + 2))

    @property
    def _is_future(self) -> Bools:
        return np.array(self._span) > self.places.last_observed_year

    @cached_property
    def _mortality(self) -> Mortality:
        offers, basis = self._offers, self.settings.basis_of("mortality")
        source, ours = offers.source_mortality(self._span), offers.our_mortality(self._span)
        has_forecasts = np.isfinite(ours.mx[..., 0, 0]).any(axis=1).all()
        is_held = basis == "constant" or not has_forecasts
        held = offers.held_mortality()[0] if is_held else np.nan * ours.mx[:, 0]
        return future_mortality(basis, self._is_future, source, ours, held)

    @cached_property
    def _fertility(self) -> Fertility:
        offers, span = self._offers, self._span
        years = range(span.start - FERTILITY_TREND_YEARS, span.stop)
        found = future_fertility(
            self.settings.basis_of("fertility"),
            np.array(years) > self.places.last_observed_year,
            offers.source_fertility(years),
            offers.our_fertility(years),
            *offers.held_fertility(),
        )
        return _cut(found, years, span)


def _cut(part: _Part, computed: range, wanted: range) -> _Part:
    first, extra = wanted.start - computed.start, computed.stop - wanted.stop
    arrays: list[np.ndarray] = [each[:, first : each.shape[1] - extra] for each in part]
    return type(part)(*arrays)
