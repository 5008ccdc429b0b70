"""Each place's participation, employment and hours by sex and age, from the best source it has."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from agewise.demography.arrays import SEXES, Floats
from agewise.longevity.labour import Band, level_by_age, open_band_excess, participation_by_age

Row = Mapping[str, Any]

DEFAULT_PROFILE = "ages_20_64"
_FULL_WEEK = 40.0
# A profile that says nothing of these ages would count most workers as idle.
PRIME_AGES = range(25, 55)


@dataclass(frozen=True)
class Profile:
    """Rates are fractions, as (sex, age). The sources are those of the three arrays in turn."""

    participation: Floats
    employment: Floats
    weekly_hours: Floats
    sources: tuple[str, str, str]
    open_band_excess: float


class Labour:
    """The labour inputs and the paper's table 3, ready to be looked up by place."""

    def __init__(self, rates: Sequence[Row], defaults: Sequence[Row]) -> None:
        # Table 3 prints hours per worker too, but averages them over the ages of all adults, which
        # overweights the short weeks of the young and the old. This mean is over the workers.
        self._defaults = [
            {
                **row,
                "weekly_hours": 1e4
                * row["hours_per_adult"]
                / (row["participation_rate"] * row["employment_rate"]),
            }
            for row in defaults
        ]
        self._rates: dict[tuple[str, Any, str], list[Row]] = defaultdict(list)
        for row in rates:
            for key in {row["location_id"], row["place"] and row["place"].casefold()}:
                if key is not None or row["place"] is None:
                    self._rates[row["source"], key, row["measure"]].append(row)

    def profile(self, place: Row, years: range, population: Floats, falls: bool = True) -> Profile:
        age = np.arange(population.shape[-1])
        participation, source = np.tile(1.0 * ((age >= 20) & (age < 65)), (2, 1)), DEFAULT_PROFILE
        excess = 0.0
        for name, bands in self._candidates(place, "participation_rate", years):
            rates = np.stack(
                [participation_by_age(*each, falls) for each in zip(bands, population, strict=True)]
            )
            if not np.isnan(rates[:, PRIME_AGES]).any():
                participation, source = np.nan_to_num(rates), name
                excess = max(map(open_band_excess, bands, rates, population))
                break
        levels = []
        for measure, full in (("employment_rate", 1.0), ("weekly_hours", _FULL_WEEK)):
            given = next(self._candidates(place, measure, years), None)
            if given is not None:
                levels.append((np.stack([level_by_age(b, len(age)) for b in given[1]]), given[0]))
            elif source == DEFAULT_PROFILE:
                levels.append((np.full(population.shape, full), source))
            else:
                levels.append(self._from_paper(place, measure, len(age)))
        (employment, employment_source), (hours, hours_source) = levels
        sources = source, employment_source, hours_source
        return Profile(participation, employment, hours, sources, excess)

    def _candidates(
        self, place: Row, measure: str, years: range
    ) -> Iterator[tuple[str, list[list[Band]]]]:
        """A user's rows for the place, then the OECD's, then a user's rows for all places."""
        names = (place["iso3"], place["location_name"], str(place["location_id"]))
        keys = [place["location_id"], *(name.casefold() for name in names if name)]
        for source, matches in (("user", keys), ("oecd", keys), ("user", [None])):
            found = (self._rates.get((source, key, measure)) for key in matches)
            rows = next(filter(None, found), [])
            bands = [_bands(rows, sex, years) or _bands(rows, "both", years) for sex in SEXES]
            if all(bands):
                yield source, bands

    def _from_paper(self, place: Row, measure: str, ages: int) -> tuple[Floats, str]:
        own = [row for row in self._defaults if row["iso3"] == place["iso3"]]
        by_sex = [
            [fmean(row[measure] for row in own or self._defaults if row["sex"] == sex)]
            for sex in SEXES
        ]
        return np.tile(by_sex, ages) / _unit(measure), "parr_2015" if own else "parr_2015_mean"


def _bands(rows: list[Row], sex: str, years: range) -> list[Band]:
    """Each band's mean over the years wanted or, if there are none, the nearest year's bands."""
    rows = [row for row in rows if row["sex"] == sex]

    def distance(row: Row) -> tuple[int, bool]:
        year = years[-1] if row["year"] is None else row["year"]
        return max(years[0] - year, year - years[-1], 0), year < years[0]

    nearest = min(map(distance, rows), default=None)
    values = defaultdict(list)
    for row in rows:
        if distance(row) == nearest:
            values[row["first_age"], row["last_age"]].append(row["value"] / _unit(row["measure"]))
    return [Band(*ages, fmean(found)) for ages, found in values.items()]


def _unit(measure: str) -> int:
    return 100 if measure.endswith("_rate") else 1
