"""Take one place's rows to the grid."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from agewise.core.national import absences, checks, dates
from agewise.core.national.endings import STOCKS, with_one_open_age
from agewise.core.national.notices import Notices, listed
from agewise.core.national.series import Series, read_series
from agewise.core.single_ages import DEATH_RATES, OF_MOTHERS
from agewise.demography import annual_mortality
from agewise.demography.arrays import SEXES, ratio

_BY_AGE = (*STOCKS, "deaths", *DEATH_RATES)


def on_the_grid(
    rows: pd.DataFrame, years: Mapping[str, list[int]], notices: Notices
) -> list[Series]:
    """Series by calendar year and single age, of which no two have the same measure and year.

    `years` are those for which each measure has rows in any place of the dataset.
    """
    tables = list(_read(rows, _BY_AGE, notices))
    mothers = [_in_place(each, notices) for each in _read(rows, OF_MOTHERS, notices)]
    if not tables:
        return _distinct([each for each in mothers if each.is_rate])
    tables = _one_kind_of_sex(with_one_open_age(tables, notices), notices)
    _check_as_given(tables, notices)
    people = _joined(tables, *STOCKS)
    tables = [
        absences.with_empty_years(each, people, notices) if each.measure == "deaths" else each
        for each in tables
    ]
    for each in tables:
        absences.check_years(each, years[each.measure], notices)
    if any(each.measure == "population" for each in tables):
        tables = list(_without_cohort_exposure(tables, notices))
    lower = _lower_triangles(rows, tables)
    found = _distinct([_in_place(each, notices) for each in tables])
    found += _estimates(found, notices)
    _check_on_the_grid(found, notices)
    if not any(each.is_rate for each in mothers):
        mothers = _fertility(mothers, found, notices)
    return found + _distinct([each for each in mothers if each.is_rate]) + lower


def _read(rows: pd.DataFrame, measures: tuple[str, ...], notices: Notices) -> Iterator[Series]:
    """A series for each measure and way of dating it, those that need least moving first."""
    chosen = rows[rows.measure.isin(measures)]
    for (measure, *_), part in chosen.groupby(["measure", "is_cohort", "year_fraction"]):
        if measure == "births":
            part = _all_children(part)
        if (series := read_series(part, notices)) is not None:
            yield series
        elif measure != "births" and part.value.notna().any():
            text = f"{measure} is not used, as it is not by age."
            notices.add("left_out", [str(measure)], part.year, text)


def _all_children(births: pd.DataFrame) -> pd.DataFrame:
    """Girls and boys together. Only the year and the mother's age tell two cells apart."""
    cell = ["year", "age", "age_span", "is_age_unknown"]
    totals = births.groupby(cell, dropna=False).value.transform("sum", skipna=False)
    return births.assign(sex="both", value=totals).drop_duplicates(cell)


def _joined(found: list[Series], *measures: str) -> Series | None:
    """All years of the first of these measures that the place has."""
    for measure in measures:
        if parts := [each for each in found if each.measure == measure]:
            years = np.concatenate([each.years for each in parts])
            years, first = np.unique(years, return_index=True)
            joined: dict[str, Any] = {
                name: np.concatenate([getattr(each, name) for each in parts])[first]
                for name in ("values", "is_graduated", "unlisted")
            }
            return replace(parts[0], years=years, **joined)
    return None


def _one_kind_of_sex(tables: list[Series], notices: Notices) -> list[Series]:
    """If one measure is for both sexes together, all must be."""
    together = [each.measure for each in tables if each.sexes != SEXES]
    if len(together) in (0, len(tables)):
        return tables
    people = _joined([each for each in tables if each.sexes == SEXES], *STOCKS)
    text = f"{together[0]} is for both sexes together, so women and men are added up throughout."
    notices.add("both_sexes", together, tables[0].years, text)

    def both(each: Series) -> Series:
        if each.sexes != SEXES:
            return each
        values = each.values.sum(axis=1)
        if each.is_rate:
            weights = people.nearest(each.years) if people else np.zeros_like(each.values)
            values = annual_mortality.pooled(each.values, weights)
        unlisted = each.unlisted.sum(axis=1, keepdims=True)
        return replace(each, sexes=("both",), values=values[:, None], unlisted=unlisted)

    return [both(each) for each in tables]


def _check_as_given(tables: list[Series], notices: Notices) -> None:
    people = _joined(tables, *STOCKS)
    for each in sorted(tables, key=lambda each: each.measure == "deaths"):
        absences.check_absent_rows(each, people, notices)
        if each.measure in STOCKS and each.lexis is None:
            checks.check_heaping(each, notices)
        elif each.measure == "death_rate":
            checks.check_for_probabilities(each, notices)
        elif each.measure == "deaths" and people is not None:
            checks.check_units(each, people, notices)
            absences.check_zeros(each, people, notices)


def _without_cohort_exposure(tables: list[Series], notices: Notices) -> Iterator[Series]:
    for each in tables:
        if each.measure == "exposure" and each.lexis:
            text = "the mean population by year of birth is not used, as the counts give exposure."
            notices.add("left_out", ["exposure"], each.years, text)
        else:
            yield each


def _in_place(series: Series, notices: Notices) -> Series:
    if series.lexis:
        series = dates.by_completed_age(series)[0]
    if series.measure == "population":
        return dates.on_first_of_january(series)
    return dates.in_calendar_years(series, notices)


def _distinct(tables: list[Series]) -> list[Series]:
    """Each year of a measure comes from the first table that has it."""
    taken: dict[str, set[int]] = {}
    found = []
    for each in sorted(tables, key=lambda each: each.measure != "death_rate"):
        years = taken.setdefault("mx" if each.measure in DEATH_RATES else each.measure, set())
        if len(new := np.setdiff1d(each.years, list(years)).astype(int)):
            found.append(each.having(new, each.in_years(new)))
            years.update(new.tolist())
    return found


def _lower_triangles(rows: pd.DataFrame, tables: list[Series]) -> list[Series]:
    """The deaths at each age of those who reached it in the year, where the file tells."""
    found = []
    for deaths in tables:
        if deaths.measure != "deaths" or deaths.fraction != 1 or deaths.is_graduated.any():
            continue
        if deaths.lexis:
            found.append(deaths.having(deaths.years, dates.by_completed_age(deaths)[1]))
            continue
        split = rows[(rows.measure == "deaths") & rows.lower_value.notna() & rows.age.notna()]
        split = split[split.year.isin(deaths.years) & (split.age <= deaths.last_age)]
        if len(split):
            years = np.unique(split.year)
            values = np.zeros((len(years), *deaths.values.shape[1:]))
            sex = np.searchsorted(SEXES, split.sex) if deaths.sexes == SEXES else 0
            cells = (np.searchsorted(years, split.year), sex, split.age.to_numpy(int))
            np.add.at(values, cells, split.lower_value)
            found.append(deaths.having(years, values))
    return _distinct([replace(each, measure="lower_deaths") for each in found])


def _estimates(found: list[Series], notices: Notices) -> list[Series]:
    """Counts between censuses, or exposure from a single count."""
    people, deaths = _joined(found, *STOCKS), _joined(found, "deaths")
    if people is None:
        return []
    if between := dates.between_counts(people, deaths or _joined(found, *DEATH_RATES)):
        text = (
            f"the population of {listed(between.years)} is estimated along cohorts, between counts."
        )
        notices.add("between_counts", ["population", "exposure"], between.years, text)
        return [between]
    has_exposure = any(each.measure == "exposure" for each in found)
    if deaths is None or has_exposure:
        return []
    has_both_ends = np.isin(deaths.years, people.years) & np.isin(deaths.years + 1, people.years)
    if not has_both_ends.any() and (lived := dates.exposure_from_one_count(people, deaths)):
        text = (
            f"{listed(lived.years)} has a count at one end only, so its exposure is taken from "
            "that count and its deaths, as if nobody had moved."
        )
        notices.add("exposure_from_one_count", ["population"], lived.years, text)
        return [lived]
    return []


def _check_on_the_grid(found: list[Series], notices: Notices) -> None:
    people, deaths, rates = (_joined(found, *names) for names in (STOCKS, ["deaths"], DEATH_RATES))
    for each in filter(None, (people, deaths, rates)):
        dates.note_gaps(each, notices)
    if people and deaths and rates:
        checks.check_rates_against_deaths(rates, deaths, people, notices)
    if people and (mortality := deaths or rates):
        checks.check_deaths_against_cohorts(mortality, people, notices)
        if not rates and not np.isin(mortality.years, [*people.years, *(people.years - 1)]).any():
            text = "no year has both deaths and a population, so there is no life table."
            notices.add("years_missing", ["deaths", people.measure], mortality.years, text)


def _fertility(mothers: list[Series], found: list[Series], notices: Notices) -> list[Series]:
    """Births by mother's age over the years that women lived."""
    lived, people = _joined(found, "exposure"), _joined(found, "population")
    if lived is None and people is not None:
        years = np.intersect1d(people.years, people.years - 1)
        lived = people.having(years, (people.in_years(years) + people.in_years(years + 1)) / 2)
    if lived is None or lived.sexes != SEXES or not len(lived.years):
        return []
    rates = []
    for births in mothers:
        checks.check_units(births, lived, notices)
        if len(years := np.intersect1d(births.years, lived.years)):
            ages = min(births.last_age + 1, lived.last_age)
            values = ratio(births.in_years(years)[..., :ages], lived.in_years(years)[:, :1, :ages])
            rates.append(births.having(years, values, measure="fertility_rate"))
    return rates
