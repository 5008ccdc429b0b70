"""A batch of a WPP release on the grid. A year keeps the last, and finest, source laid on it."""

from threading import Lock
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.core.release_sources import AGES, Source, read_totals
from agewise.demography import annual_mortality, graduation, intercensal
from agewise.demography.arrays import SEXES, USUAL_BOYS_PER_GIRL, Floats, ratio
from agewise.demography.life_table import abridged_ages, life_table
from agewise.demography.mid_year import from_mid_year_means
from agewise.errors import AgewiseError
from agewise.frames.places import Places, read_arrays, to_table

_ALL_SEXES = (*SEXES, "both")
_FLAGS = ("has_graduated_population", "has_derived_population", "has_graduated_rates")
# Grids are filled side by side, but their connection takes one query at a time.
_READING = Lock()
COLUMNS = {
    "year": pa.int32(),
    "sex": pa.string(),
    **dict.fromkeys(("population", "exposure", "mx"), pa.list_(pa.float64())),
    "lx": pa.list_(pa.float32()),
    "ex": pa.list_(pa.int32()),
    "deaths_scale": pa.float64(),
    **dict.fromkeys(_FLAGS, pa.bool_()),
}


class Release(NamedTuple):
    """The intermediate models that a grid is read from."""

    tables: DuckDBPyRelation
    totals: DuckDBPyRelation
    fertility: DuckDBPyRelation
    annual_totals: DuckDBPyRelation


class Grid:
    """Arrays (place, year, sex, age), NaN where the release has nothing; flags are by year."""

    def __init__(self, release: Release, places: Places, years: range) -> None:
        self.release, self.places, self.years = release, places, years
        shape = (len(places.ids), len(years), len(SEXES), len(AGES))
        self.population, self.exposure, self.mx = (np.full(shape, np.nan) for _ in range(3))
        self.both_mx = np.full_like(self.mx[:, :, 0], np.nan)
        self.deaths_scale = np.ones(shape[:2])
        self.flags = {name: np.zeros(len(years), bool) for name in _FLAGS}
        self.gives_population, self.gives_rates = np.zeros((2, len(years)), bool)

    def span(self, first: int, count: int) -> slice:
        return slice(first - self.years.start, first - self.years.start + count)

    def add(self, sources: list[Source], are_means: bool) -> None:
        """`are_means` says that mid-year counts are the means of two 1 Januaries."""
        rates = {each: self._read_rates(each) for each in sources if each.measure == "mx"}
        smooth = {each: self._smooth(each, values) for each, values in rates.items()}
        for source in sources:
            if source.need == "population" and source.years.step > 1:
                self._add_five_yearly_counts(source, smooth)
            elif source.need == "population":
                self._add_annual_counts(source, smooth, are_means)
        for source in sources:
            if source.need == "mortality":
                self._add_rates(source, smooth.get(source))
                if source in rates and source.years.step > 1:
                    self._meet_each_year(source, rates[source][:, :, :2])

    def _read(self, source: Source, **axes: Any) -> Floats:
        with _READING:
            return source.read(self.release.tables, self.places, **axes)

    def _read_rates(self, source: Source) -> Floats:
        ages = AGES if source.age_width == 1 else abridged_ages()
        rates = self._read(source, sex=_ALL_SEXES, age=ages)
        if not source.is_given and (rates[..., -1] == 0).any():
            raise AgewiseError(
                f"{self.places.dataset}: a death rate at ages 100+ is zero, "
                "so nobody would ever die."
            )
        return rates[:, :, :2] if np.isnan(rates[:, :, 2]).any() else rates

    def _read_counts(self, source: Source, shape: Floats | None = None) -> Floats:
        ages = AGES[:: source.age_width]
        counts = self._read(source, sex=SEXES, age=ages)
        if source.age_width == 1:
            return counts
        closed = graduation.split_counts(counts[..., :-1], np.diff(ages), shape)
        return np.concatenate([closed, counts[..., -1:]], axis=-1)

    def _add_annual_counts(
        self, source: Source, rates: dict[Source, Floats], are_means: bool
    ) -> None:
        counts = self._read_counts(source)
        if source.age_width > 1 and len(source.years) > 1:
            mx = self._rates_between(source, rates)
            survival = life_table(np.nan_to_num(mx, nan=1)).survival_ratios()
            survival[np.isnan(mx)] = np.nan
            counts = intercensal.split_children(counts, survival, self._births(source, counts), 1)
        if not source.is_mid_year or len(source.years) == 1:
            population = counts
        elif are_means and source.age_width == 1:
            population = from_mid_year_means(counts)
        else:
            last = intercensal.to_first_of_january(counts[:, ::-1])[:, :1]
            population = np.concatenate([intercensal.to_first_of_january(counts), last], axis=1)
        self._set_counts(source, population, counts if source.is_mid_year else None)

    def _add_five_yearly_counts(self, source: Source, rates: dict[Source, Floats]) -> None:
        mx = self._rates_between(source, rates)
        if mx.size and not np.isnan(mx).any():
            # Within an age group, people thin out as in the life table of the years just before.
            before = np.maximum(5 * np.arange(len(source.years)) - 1, 0)
            counts = self._read_counts(source, graduation.years_lived(mx[:, before, :, :-1]))
            survival = life_table(mx).survival_ratios()
            births = self._births(source, intercensal.interpolate_cohorts(counts, survival))
            counts = intercensal.split_children(counts, survival, births, source.years.step)
            annual = intercensal.interpolate_cohorts(
                counts, survival, None if np.isnan(births).any() else births
            )
        else:
            annual = intercensal.interpolate_ages(self._read_counts(source))
        if source.is_mid_year:
            self._set_counts(source, intercensal.to_first_of_january(annual), annual)
        else:
            self._set_counts(source, annual, None)

    def _rates_between(self, source: Source, rates: dict[Source, Floats]) -> Floats:
        """Death rates for each year from the source's first count to its last."""
        mx = np.full_like(self.mx, np.nan)
        for each, values in rates.items():
            mx[:, self.span(each.years.start, values.shape[1])] = values[:, :, :2]
        return mx[:, self.span(source.years.start, source.years[-1] - source.years.start)]

    def _births(self, source: Source, annual: Floats) -> Floats:
        """Births by sex from each year's count to the next: the release's own, or by its rates."""
        release, places = self.release, self.places
        years = range(source.years.start, source.years[-1])
        with _READING:
            (rates,) = read_arrays(
                release.fertility, places, ["fertility_rate"], year=years, age=AGES
            )
            given, boys = read_arrays(
                release.annual_totals, places, ["births", "sex_ratio_at_birth"], year=years
            )
        rates = np.where(np.isnan(rates).all(axis=-1, keepdims=True), np.nan, np.nan_to_num(rates))
        following = np.minimum(np.arange(len(years)) + source.is_mid_year, len(years) - 1)
        given, rates = ((each + each[:, following]) / 2 for each in (given, rates))
        births = np.where(np.isnan(given), intercensal.births_between(annual, rates), given)
        girls = 1 / (1 + np.nan_to_num(boys, nan=USUAL_BOYS_PER_GIRL))
        return births[..., None] * np.stack([girls, 1 - girls], axis=-1)

    def _set_counts(self, source: Source, population: Floats, exposure: Floats | None) -> None:
        years = self.span(source.years.start, population.shape[1])
        self.population[:, years] = population
        self.gives_population[years] = source.is_given
        is_annual = source.years.step == 1
        self.flags["has_graduated_population"][years] = source.age_width > 1 or not is_annual
        self.flags["has_derived_population"][years] = source.is_mid_year and is_annual
        if exposure is None:
            # The next 1 January may be another source's.
            ends = self.population[:, years.start + 1 : years.stop + 1]
            exposure = (population[:, : ends.shape[1]] + ends) / 2
        kept = self.exposure[:, self.span(source.years.start, exposure.shape[1])]
        np.copyto(kept, exposure, where=~np.isnan(exposure))

    @staticmethod
    def _smooth(source: Source, rates: Floats) -> Floats:
        if source.years.step == 1:
            return annual_mortality.single_ages(rates)
        return annual_mortality.interpolated(rates)

    def _add_rates(self, source: Source, annual: Floats | None) -> None:
        years = self.span(source.years.start, source.years.stop - source.years.start)
        if annual is None:
            deaths = self._read(source, sex=SEXES, age=AGES)
            annual = ratio(deaths, self.exposure[:, years])
        if source.is_mid_year:
            annual = graduation.to_calendar_years(annual, axis=1)
        self.mx[:, years] = annual[:, :, :2]
        self.both_mx[:, years] = annual[:, :, 2] if annual.shape[2] > 2 else np.nan
        self.deaths_scale[:, years] = 1
        self.gives_rates[years] = source.is_given
        self.flags["has_graduated_rates"][years] = source.age_width > 1 or source.years.step > 1

    def _meet_each_year(self, source: Source, rates: Floats) -> None:
        calendar = range(source.years.start, source.years.stop + 1)
        years = self.span(calendar.start, len(calendar))
        totals = self.release.totals
        with _READING:
            e0 = read_totals(totals, self.places, "e0", calendar, _ALL_SEXES)
            deaths = read_totals(totals, self.places, "deaths", calendar, ["both"])[..., 0]
        exposure = self.exposure[:, years]
        evidence = annual_mortality.Evidence(e0[..., :2], e0[..., 2], deaths, exposure)
        if not evidence.is_known():
            return
        met = annual_mortality.meeting_evidence(rates, source.is_mid_year, evidence)
        is_met = ~np.isnan(met[:, :, 0, 0])
        self.mx[:, years][is_met] = met[is_met]
        self.both_mx[:, years][is_met] = np.nan
        # With nobody counted, the sexes cannot be pooled as the UN pooled them. So the e0 of both
        # says how a period's years differ, but each sex keeps the period's level.
        is_guessed = is_met & np.isnan(e0[..., :2]).any(axis=2) & np.isnan(exposure[..., 0, 0])
        if is_guessed.any():
            held = met * annual_mortality.scale_to_periods(met, rates, source.is_mid_year)
            self.both_mx[:, years][is_guessed] = annual_mortality.pooled(met, exposure)[is_guessed]
            self.mx[:, years][is_guessed] = held[is_guessed]
        self.flags["has_graduated_rates"][years] |= is_met.any(axis=0)
        scale = ratio(deaths, (self.mx[:, years] * exposure).sum(axis=(2, 3)), empty=1)
        self.deaths_scale[:, years] = np.nan_to_num(scale, nan=1)

    def table(self) -> pa.Table:
        """Ages are in lists, at a tenth of the memory of rows. What the files give is left out."""
        both = annual_mortality.pooled(self.mx, self.exposure)
        both = np.where(np.isnan(self.both_mx), both, self.both_mx)[:, :, None]
        nothing = np.full_like(both, np.nan)
        table = to_table(
            self.places,
            {"year": self.years, "sex": _ALL_SEXES},
            deaths_scale=self.deaths_scale[..., None],
            **{name: flags[:, None] for name, flags in self.flags.items()},
        )
        has_any = np.zeros(len(table), bool)
        for name, last, is_given in (
            ("population", nothing, self.gives_population),
            ("exposure", nothing, np.zeros_like(self.gives_rates)),
            ("mx", both, self.gives_rates),
        ):
            values = np.concatenate([getattr(self, name), last], axis=2)
            values[:, is_given] = np.nan
            rows = values.reshape(-1, len(AGES))
            is_absent = np.isnan(rows[:, 0])
            lists = {name: rows[~is_absent]}
            if name == "mx":
                sexes = np.arange(len(rows))[~is_absent] % len(_ALL_SEXES)
                tables = life_table(lists[name], sex=sexes)
                lists["lx"] = (1e5 * tables.lx).astype(np.float32)
                # In units of 0.0001 years, up to a limit far past what any check allows.
                lists["ex"] = np.rint(1e4 * np.minimum(tables.ex, 1e5)).astype(np.int32)
            offsets = np.concatenate([[0], np.cumsum(~is_absent)]) * len(AGES)
            for column, cells in lists.items():
                nested = pa.ListArray.from_arrays(offsets, cells.ravel(), mask=pa.array(is_absent))
                table = table.append_column(column, nested)
            has_any |= ~is_absent
        return table.filter(has_any)
