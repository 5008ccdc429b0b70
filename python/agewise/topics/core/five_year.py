"""Graduate a five-year release to single ages and years."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.errors import AgewiseError
from agewise.methods import graduation, intercensal
from agewise.methods.arrays import SEXES, Floats, ratio
from agewise.methods.life_table import abridged_ages, life_table
from agewise.topics.core.spans import batches_by_span, years_of
from agewise.topics.tables import Places, read_arrays, rows_of, stream, to_table

_AGES = np.arange(101)
_GROUPS = _AGES[::5]
_FERTILE_GROUPS = np.arange(5, 65, 5)
_USUAL_BOYS_PER_GIRL = 1.05


def _is_mid_year(rows: DuckDBPyRelation, places: Places) -> bool:
    return bool(rows_of(rows, places).aggregate("bool_or(is_mid_year)").fetchall()[0][0])


def _annual(rates: Floats, is_mid_year: bool) -> Floats:
    years = graduation.split_periods(rates, axis=1)
    return graduation.to_calendar_years(years, axis=1) if is_mid_year else years


def graduate_fertility(
    places: DuckDBPyRelation, pattern: DuckDBPyRelation, totals: DuckDBPyRelation
) -> pa.RecordBatchReader:
    tfr = totals.filter("indicator = 'tfr' and variant = 'medium' and end_year = start_year + 5")
    rates = pattern.set_alias("pattern").join(
        tfr.project("dataset, location_id, start_year, value as tfr").set_alias("levels"),
        "dataset, location_id, start_year",
    )

    def tables() -> Iterator[pa.Table]:
        for batch in batches_by_span(places, rates, "start_year", "end_year - 1", 64):
            (births,) = read_arrays(
                rates, batch, ["share * tfr"], start_year=years_of(batch, 5), age=_FERTILE_GROUPS
            )
            has_group = np.repeat(~np.isnan(births).all(axis=(0, 1)), 5)
            annual = _annual(np.nan_to_num(births), _is_mid_year(rates, batch))
            single = graduation.split_counts(annual, np.full(len(_FERTILE_GROUPS), 5))
            ages = np.arange(_FERTILE_GROUPS[0], _FERTILE_GROUPS[-1] + 5)[has_group]
            yield to_table(
                batch, {"year": years_of(batch), "age": ages}, fertility_rate=single[..., has_group]
            )

    return stream({"year": pa.int32(), "age": pa.int32(), "fertility_rate": pa.float64()}, tables())


def graduate_series(
    places: DuckDBPyRelation,
    population: DuckDBPyRelation,
    death_rates: DuckDBPyRelation,
    fertility: DuckDBPyRelation,
    totals: DuckDBPyRelation,
) -> pa.RecordBatchReader:
    """A row for each place, year and sex, with ages in lists: a tenth of the memory of rows."""
    years = population.project("dataset, location_id, year as first, year as last").union(
        death_rates.project("dataset, location_id, start_year, end_year")
    )

    def tables() -> Iterator[pa.Table]:
        for batch in batches_by_span(places, years, "first", "last"):
            periods = years_of(batch, 5)
            (counts,) = read_arrays(
                population, batch, ["population"], year=periods, sex=SEXES, age=_GROUPS
            )
            (rates,) = read_arrays(
                death_rates,
                batch,
                ["mx"],
                start_year=periods[:-1],
                sex=(*SEXES, "both"),
                age=abridged_ages(),
            )
            for chosen, count_span, rate_span in _alike(counts, rates):
                some = replace(batch, ids=batch.ids[chosen])
                series = _Series(some)
                series.add_rates(rates[chosen], rate_span, _is_mid_year(death_rates, some))
                series.add_population(counts[chosen], count_span, fertility, totals)
                yield series.table()

    by_age = pa.list_(pa.float64())
    columns = {
        "year": pa.int32(),
        "sex": pa.string(),
        "population": by_age,
        "exposure": by_age,
        "mx": by_age,
    }
    return stream(columns, tables())


def _alike(counts: Floats, rates: Floats) -> Iterator[tuple[list[int], range, range]]:
    """Places that have counts, and rates, for the same run of periods."""

    def span(values: Floats) -> tuple[int, int]:
        found = np.flatnonzero(~np.isnan(values[:, :2]).any(axis=(1, 2)))
        return (found[0], found[-1] + 1) if len(found) else (0, 0)

    spans = [(span(count), span(rate)) for count, rate in zip(counts, rates, strict=True)]
    for key, chosen in groupby(sorted(range(len(spans)), key=spans.__getitem__), spans.__getitem__):
        yield list(chosen), range(*key[0]), range(*key[1])


class _Series:
    """Arrays (place, year, sex, age) on the batch's years, NaN where the release has nothing."""

    def __init__(self, places: Places) -> None:
        self.places, self.years = places, years_of(places)
        shape = (len(places.ids), len(self.years), 3, len(_AGES))
        self.population, self.exposure, self.mx, self.step_mx = (
            np.full(shape, np.nan) for _ in range(4)
        )

    def add_rates(self, rates: Floats, span: range, is_mid_year: bool) -> None:
        if not span:
            return
        rates, years = rates[:, span], slice(5 * span.start, 5 * span.stop)
        if (rates[..., -1] == 0).any():
            raise AgewiseError(
                f"{self.places.dataset}: a death rate at ages 100+ is zero, "
                "so nobody would ever die."
            )
        sexes = slice(2 if np.isnan(rates[:, :, 2]).any() else 3)
        annual = graduation.split_periods(rates[:, :, sexes], axis=1)
        steps = graduation.split_death_rates(annual, np.diff(abridged_ages()))
        self.step_mx[:, years, sexes] = steps
        self.mx[:, years, sexes] = (
            graduation.to_calendar_years(steps, axis=1) if is_mid_year else steps
        )

    def add_population(
        self, counts: Floats, span: range, fertility: DuckDBPyRelation, totals: DuckDBPyRelation
    ) -> None:
        if not span:
            return
        counts, years = counts[:, span], slice(5 * span.start, 5 * span.stop - 4)
        step_mx = self.step_mx[:, years, :2][:, :-1]
        has_rates = len(span) > 1 and not np.isnan(step_mx).any()
        # Within an age group, people thin out as in the life table of the years just before.
        before = np.maximum(5 * np.arange(len(span)) - 1, 0)
        shape = graduation.years_lived(step_mx[:, before, :, :-1]) if has_rates else None
        closed = graduation.split_counts(counts[..., :-1], np.full(len(_GROUPS) - 1, 5), shape)
        single = np.concatenate([closed, counts[..., -1:]], axis=-1)
        if has_rates:
            survival = life_table(step_mx).survival_ratios()
            births = self._fertility(fertility, totals, self.years[years][:-1])
            mid_year = intercensal.interpolate_cohorts(single, survival, *births)
        else:
            mid_year = intercensal.interpolate_ages(single)
        self.exposure[:, years, :2] = mid_year
        self.population[:, years, :2] = intercensal.to_first_of_january(mid_year)

    def _fertility(
        self, fertility: DuckDBPyRelation, totals: DuckDBPyRelation, years: range
    ) -> tuple[Floats | None, Floats | None]:
        """Rates and the share of girls from each mid-year to the next."""
        (rates,) = read_arrays(fertility, self.places, ["fertility_rate"], year=years, age=_AGES)
        (boys,) = read_arrays(totals, self.places, ["sex_ratio_at_birth"], year=years)
        if np.isnan(rates).all(axis=-1).any():
            return None, None
        following = np.minimum(np.arange(len(years)) + 1, len(years) - 1)
        rates = np.nan_to_num(rates)
        return (rates + rates[:, following]) / 2, 1 / (
            1 + np.nan_to_num(boys, nan=_USUAL_BOYS_PER_GIRL)
        )

    def table(self) -> pa.Table:
        by_sex, weights = self.mx[:, :, :2], self.exposure[:, :, :2]
        # Where there is no population, the sexes weigh as they would in a stationary one.
        if (unweighted := ~(weights.sum(axis=2, keepdims=True) > 0)).any():
            stationary = graduation.years_lived(by_sex) * [[1], [_USUAL_BOYS_PER_GIRL]] + 1e-300
            weights = np.where(unweighted, stationary, weights)
        pooled = ratio((by_sex * weights).sum(axis=2), weights.sum(axis=2))
        self.mx[:, :, 2] = np.where(np.isnan(self.mx[:, :, 2]), pooled, self.mx[:, :, 2])
        table = to_table(self.places, {"year": self.years, "sex": (*SEXES, "both")})
        for name in ("population", "exposure", "mx"):
            rows = getattr(self, name).reshape(-1, len(_AGES))
            is_absent = np.isnan(rows[:, 0])
            offsets = np.concatenate([[0], np.cumsum(~is_absent)]) * len(_AGES)
            lists = pa.ListArray.from_arrays(
                offsets, rows[~is_absent].ravel(), mask=pa.array(is_absent)
            )
            table = table.append_column(name, lists)
        return table
