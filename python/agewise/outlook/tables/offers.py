"""Read what the outlook chooses among: the source's rates, our forecasts, and the levels to hold.

Tables are found by name, so the same code runs inside a build and on a published file.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from agewise.demography.arrays import SEXES, Bools, Floats, Ints
from agewise.fertility.tables import read_fertility
from agewise.frames.nested import groups, subset
from agewise.frames.places import Places, read_arrays, rows_of
from agewise.outlook.central import Accounts
from agewise.outlook.rates import BirthRates, DeathRates

BOUNDS = ("lower_95", "lower_80", "upper_80", "upper_95")
# A borrower's other future years hold our forecast, not the source's.
_OWN_FERTILITY = "level_source in ('own_rates', 'own_births')"


@dataclass(frozen=True)
class Offers:
    """Arrays are (place, year, ...) for the years asked for, and NaN where a table has no row."""

    connection: DuckDBPyConnection
    places: Places

    def source_mortality(self, years: range) -> DeathRates:
        (mx,) = read_arrays(self._life_tables, self.places, ["mx"], year=years, **self._cells)
        spreads = [self._source_spread("e0", sex, "value", years) for sex in SEXES]
        return DeathRates(mx, np.stack(spreads, axis=2))

    def our_mortality(self, years: range) -> DeathRates:
        paths = self._rows("stored.mortality_paths")
        columns = [f"e0_{bound} - e0" for bound in BOUNDS]
        spread = read_arrays(paths, self.places, columns, year=years, sex=SEXES)
        mx = [self._lists(paths.filter(f"sex = '{sex}'"), "mx", years) for sex in SEXES]
        return DeathRates(np.stack(mx, axis=2), np.stack(spread, axis=-1))

    def last_fitted_years(self) -> Floats:
        """The year from which each place's published mortality forecast starts."""
        published = self._rows("stored.mortality_paths").filter("is_published")
        return self._per_place("min(year)", published)

    def held_mortality(self) -> tuple[Floats, Bools]:
        """The death rates (place, sex, age) of the last observed year that was no shock, and
        whether a shock came after it. A shock is a break, or what our forecast takes for one.
        """
        infants = self._rows("marts.life_expectancy").filter(
            f"age = 0 and sex = 'female' and year <= {self.places.last_observed_year}"
        )
        fits = self._rows("stored.mortality_paths").aggregate(
            "location_id, unnest(range(min(last_calm_year) + 1, min(year) + 1)) as year",
            "location_id",
        )
        crises = self._rows("marts.breaks").filter("kind = 'mortality_crisis'")
        shocks = crises.project("location_id, year").union(fits).distinct()
        marked = infants.set_alias("observed").join(
            shocks.project("*, true as is_shock"), "location_id, year", how="left"
        )
        years = self._per_place("arg_max(year, (is_shock is null, year))", marked)
        held = np.full((len(self.places.ids), 2, self.places.open_age + 1), np.nan)
        for year, rows in _by_year(years):
            places = subset(self.places, rows)
            (mx,) = read_arrays(self._life_tables, places, ["mx"], year=[year], **self._cells)
            held[rows] = mx[:, 0]
        return held, years < self._per_place("max(year)", infants)

    def source_fertility(self, years: range) -> BirthRates:
        given = self._rows("marts.projection_fertility").filter(
            f"year <= {self.places.last_observed_year} or {_OWN_FERTILITY}"
        )
        rates, sex_ratio = read_fertility(given, self._fertility, self.places, years)
        spread = self._source_spread("tfr", "both", "ln(nullif(value, 0))", years)
        return BirthRates(rates, sex_ratio, spread)

    def our_fertility(self, years: range) -> BirthRates:
        paths = self._rows("stored.fertility_paths")
        columns = [f"ln(nullif(tfr_{bound}, 0) / nullif(tfr, 0))" for bound in BOUNDS]
        sex_ratio, *spread = read_arrays(
            paths, self.places, ["sex_ratio_at_birth", *columns], year=years
        )
        rates = self._lists(paths, "fertility_rate", years)
        return BirthRates(rates, sex_ratio, np.stack(spread, axis=-1))

    def held_fertility(self) -> tuple[Floats, Floats]:
        """The rates and sex ratio at our forecast's starting level, without chance or shock."""
        paths = self._rows("stored.fertility_paths")
        rates = np.full((len(self.places.ids), self.places.open_age + 1), np.nan)
        sex_ratio = rates[:, 0].copy()
        columns = ["sex_ratio_at_birth", "coalesce(starting_tfr / nullif(tfr, 0), 1)"]
        for year, rows in _by_year(self._per_place("min(year)", paths)):
            ratios, level = read_arrays(paths, self.places, columns, year=[year])
            first = self._lists(paths, "fertility_rate", range(year, year + 1))
            rates[rows], sex_ratio[rows] = (first[:, 0] * level)[rows], ratios[rows, 0]
        return rates, sex_ratio

    def source_accounts(self, years: range) -> Accounts:
        (population,) = read_arrays(
            self._rows("marts.population"),
            self.places,
            ["population"],
            year=range(years.start, years.stop + 1),
            **self._cells,
        )
        columns = ["population_start", "deaths", "net_migration", "territorial_change"]
        components = self._rows("marts.cohort_components")
        accounts = read_arrays(components, self.places, columns, year=years, **self._cells)
        return Accounts(population, *accounts)

    def projected_years(self) -> Floats:
        """For how many future years in a row the source implies net migration."""
        last = self.places.last_observed_year
        totals = self._rows("marts.annual_totals").filter(
            f"year > {last} and residual_migration is not null"
        )
        numbered = totals.project(
            "*, row_number() over (partition by location_id order by year) as position"
        )
        return self._per_place("count(*)", numbered.filter(f"year = {last} + position"))

    def _per_place(self, aggregate: str, rows: DuckDBPyRelation) -> Floats:
        keys = "dataset, location_id"
        found = rows.aggregate(f"{keys}, {aggregate} as value", keys)
        return read_arrays(found, self.places, ["value"])[0]

    @property
    def _cells(self) -> dict[str, object]:
        return {"sex": SEXES, "age": range(self.places.open_age + 1)}

    @property
    def _life_tables(self) -> DuckDBPyRelation:
        return self.connection.sql("from marts.life_tables")

    @property
    def _fertility(self) -> DuckDBPyRelation:
        return self.connection.sql("from marts.fertility")

    def _rows(self, table: str) -> DuckDBPyRelation:
        return rows_of(self.connection.sql(f"from {table}"), self.places)

    def _lists(self, rows: DuckDBPyRelation, column: str, years: range) -> Floats:
        """A column of lists by age, as (place, year, age)."""
        found = rows.filter(f"year >= {years.start} and year < {years.stop}")
        table = found.project(f"location_id, year, {column}").to_arrow_table()
        values = np.full((len(self.places.ids), len(years), self.places.open_age + 1), np.nan)
        if len(table):
            places = np.searchsorted(self.places.ids, table["location_id"].to_numpy())
            cells = pc.list_flatten(table[column]).to_numpy().reshape(len(table), -1)
            values[places, table["year"].to_numpy() - years.start] = cells
        return values

    def _source_spread(self, measure: str, sex: str, value: str, years: range) -> Floats:
        """The source's bounds less its medium, as (place, year, bound).

        Those of five-year periods are put at the periods' middles, with straight lines between.
        """
        spread = np.full((len(self.places.ids), len(years), len(BOUNDS)), np.nan)
        series = self._rows("marts.source_series").filter(
            f"measure = '{measure}' and sex = '{sex}' and age is null and is_projection "
            "and not is_regrouped"
        )
        gaps = [
            f"coalesce(max({value}) filter (variant = '{bound}') "
            f"- max({value}) filter (variant = 'medium'), 'nan') as {bound}"
            for bound in BOUNDS
        ]
        keys = "location_id, start_year, end_year, is_mid_year"
        found = series.aggregate(", ".join([keys, *gaps]), keys).order(keys).fetchnumpy()
        lengths = found["end_year"] - found["start_year"]
        middles = found["start_year"] + (lengths + found["is_mid_year"]) / 2
        origin = self.places.last_observed_year + 0.5
        for location_id, rows in groups(found["location_id"].tolist()):
            place = np.searchsorted(self.places.ids, location_id)
            for index, bound in enumerate(BOUNDS):
                known = rows[np.isfinite(found[bound][rows])]
                if len(known):
                    known = known[lengths[known] == lengths[known].min()]
                    line = [origin, *middles[known]], [0, *found[bound][known]]
                    spread[place, :, index] = np.interp(np.array(years) + 0.5, *line)
        return spread


def _by_year(years: Floats) -> Iterator[tuple[int, Ints]]:
    """Each year that is known, with the positions of the places whose it is."""
    return (each for each in groups(np.nan_to_num(years).astype(int).tolist()) if each[0])
