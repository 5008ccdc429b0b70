"""Apply the pooled model: find each country's history and its pool, and forecast from them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Bools, Floats, Ints
from agewise.demography.life_expectancy_trends import Trends, trends
from agewise.demography.pooled_life_expectancy import (
    PooledForecast,
    Pools,
    fit_pools,
    pooled_forecast,
    stored_pools,
)
from agewise.demography.pooled_trend import FEWEST_PLACES, can_pool
from agewise.frames.nested import groups, records, subset
from agewise.frames.places import Places, read_arrays, text_literal
from agewise.mortality.age_pattern import CALM_WITHIN_YEARS, Spell, forecast_rates, starting_spells
from agewise.mortality.settings import Mortality, for_place
from agewise.mortality.tables.history import History, Sources, in_single_ages, years_ahead
from agewise.mortality.tables.paths import PLACES_AT_ONCE, Paths, forecast_years

STORED = "stored"
_YEARS_OF_HISTORY = 75


@dataclass(frozen=True)
class Series:
    """Observed e0 [place, period, sex], NaN where missing or left out, with the periods' starts."""

    years: Ints
    period_years: int
    e0: Floats
    is_crisis: Bools  # place, period

    def origins(self, last_year: int | None) -> Ints:
        """Each place's last known period that ends by `last_year`, or -1."""
        is_usable = np.isfinite(self.e0).all(axis=-1)
        is_usable &= self.years + self.period_years - 1 <= (last_year or 9999)
        return np.where(is_usable, np.arange(len(self.years)), -1).max(axis=1, initial=-1)

    def until(self, origin: int) -> Floats:
        return self.e0[:, self._periods_until(origin)]

    def trends(self, origin: int, chosen: Ints | slice = slice(None)) -> Trends:
        """The five-year steps of the `chosen` places, up to the period at position `origin`."""
        periods = self._periods_until(origin)
        return trends(self.e0[chosen, periods], self.period_years, self.is_crisis[chosen, periods])

    def _periods_until(self, origin: int) -> slice:
        return slice(max(origin + 1 - _YEARS_OF_HISTORY // self.period_years, 0), origin + 1)


@dataclass(frozen=True)
class Start:
    """Places of a batch whose forecasts start in the same period."""

    chosen: Ints
    origin: int
    last_year: int
    pool: str
    pools: Pools

    def forecast(self, series: Series, years: Floats) -> PooledForecast:
        return pooled_forecast(series.trends(self.origin, self.chosen), self.pools, years)


@dataclass
class Pooling:
    """`everywhere` is `marts.locations` whole, since a dataset may borrow from any release.

    Mortality crises in `breaks` are kept out of every trend, the pool's included.
    """

    sources: Sources
    everywhere: DuckDBPyRelation
    settings: Mortality
    breaks: DuckDBPyRelation | None = None
    _fitted: dict[tuple[str, int], Pools | None] = field(default_factory=dict, init=False)
    _lenders: dict[str, Series] = field(default_factory=dict, init=False)

    def series(self, places: Places, period_years: int) -> Series:
        if period_years == 1:
            tables = self.sources.life_tables
        else:
            tables = self.sources.abridged_life_tables.project("*, start_year as year")
        last = places.last_observed_year - period_years + 1
        rows = tables.filter(f"dataset = {text_literal(places.dataset)} and age = 0")
        span = rows.filter(f"year <= {last}").aggregate("min(year), max(year)").fetchall()[0]
        years = np.arange(span[0], span[1] + 1, period_years) if span[0] else np.empty(0, int)
        (e0,) = read_arrays(rows, places, ["ex"], year=years, sex=SEXES)
        spans = years[:, None] + np.arange(period_years)
        e0[:, np.isin(spans, self.settings.exclude_years).any(axis=1)] = np.nan
        return Series(years, period_years, e0, self._crises(places, years))

    def _crises(self, places: Places, years: Ints) -> Bools:
        if self.breaks is None:
            return np.zeros((len(places.ids), len(years)), bool)
        crises = self.breaks.filter("kind = 'mortality_crisis'")
        return np.isfinite(read_arrays(crises, places, ["1"], year=years)[0])

    def starts(self, series: Series, names: list[dict[str, Any]]) -> Iterator[Start]:
        limits = [for_place(self.settings.last_fit_year, name) for name in names]
        origins = {limit: series.origins(limit) for limit in set(limits)}
        for origin, chosen in groups(int(origins[x][place]) for place, x in enumerate(limits)):
            if origin >= 0:
                last_year = int(series.years[origin]) + series.period_years - 1
                yield Start(chosen, origin, last_year, *self._pools(names[0], last_year))

    def _pools(self, place: dict[str, Any], last_year: int) -> tuple[str, Pools]:
        """From the dataset's own countries if it has enough, or else from the newest release."""
        own = text_literal(place["dataset"])
        lenders = self.everywhere.filter(
            f"is_country and (dataset = {own} or (is_release and not is_fictional))"
        )
        counted = lenders.aggregate("dataset, count(*) as places, max(last_observed_year) as year")
        ranked = counted.filter(f"places >= {FEWEST_PLACES}").order(
            f"dataset = {own} desc, year desc, dataset"
        )
        for dataset, *_ in ranked.fetchall():
            if (dataset, last_year) not in self._fitted:
                self._fitted[dataset, last_year] = self._fit(dataset, last_year)
            if pools := self._fitted[dataset, last_year]:
                return dataset, pools
        return STORED, stored_pools(last_year)

    def _fit(self, dataset: str, last_year: int) -> Pools | None:
        if dataset not in self._lenders:
            rows = self.everywhere.filter(f"is_country and dataset = {text_literal(dataset)}")
            names = records(rows.order("location_id"))
            ids = np.array([name["location_id"] for name in names])
            observed = max(name["last_observed_year"] for name in names)
            places = Places(dataset, "", 0, None, None, observed, ids)
            self._lenders[dataset] = self.series(places, names[0]["period_years"])
        series = self._lenders[dataset]
        origin = int(series.origins(last_year).max())
        if origin < 0:
            return None
        history = series.trends(origin)
        return fit_pools(history, last_year) if can_pool(history.steps[..., 0]) else None


def pooled_paths(pooling: Pooling) -> Iterator[Paths]:
    for batch, names in pooling.sources.countries():
        series = pooling.series(batch, names[0]["period_years"])
        for start in pooling.starts(series, names):
            places, first_year = subset(batch, start.chosen), int(series.years[start.origin])
            years = forecast_years(start.last_year, pooling.settings)
            ahead = years_ahead(names[0], first_year, years)
            history = pooling.sources.history(places, names, first_year - CALM_WITHIN_YEARS)
            found, spells = start.forecast(series, ahead), _spells(history, series, start)
            for first in range(0, len(places.ids), PLACES_AT_ONCE):
                some = np.arange(len(places.ids))[first : first + PLACES_AT_ONCE]
                last, calm = (Spell(each.mx[some], each.exposure[some]) for each in spells)
                forecast = found.select(some)
                mx = forecast_rates(last, calm, forecast, ahead, last_year=start.last_year)
                e0 = np.concatenate([forecast.e0[..., None], forecast.bounds], axis=-1)
                calm_year = start.last_year - series.period_years * forecast.periods_since_calm
                yield Paths(
                    subset(places, some), years, e0, mx, calm_year, start.pool, forecast.is_shocked
                )


def _spells(history: History, series: Series, start: Start) -> list[Spell]:
    """The last period and the calm spell before it, by single age."""
    kept = (series.years[0] <= history.years) & (history.years <= series.years[start.origin])
    cells = np.ix_(start.chosen, np.searchsorted(series.years, history.years[kept]))
    e0 = series.e0[cells].mean(axis=-1)
    calm_e0 = np.where(series.is_crisis[cells], np.nan, e0)
    e0 = np.where(np.isfinite(calm_e0).any(axis=1, keepdims=True), calm_e0, e0)
    counts = history.mx[:, kept], history.exposure[:, kept]
    widths = np.diff(history.ages, append=history.ages[-1] + 1)
    return [
        Spell(in_single_ages(mx, history.ages), np.repeat(exposure / widths, widths, axis=-1))
        for mx, exposure in starting_spells(*counts, e0, history.period_years)
    ]
