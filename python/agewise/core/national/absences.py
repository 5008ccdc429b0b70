"""Rows that are not there, and zeros: either is accepted only where zero is believable."""

from collections.abc import Collection

import numpy as np
from scipy import ndimage

from agewise.core.national.notices import Notices, listed
from agewise.core.national.series import Series
from agewise.demography.arrays import Bools, Floats

# Where this many are expected at the least, none at all has a chance of under 1 in 20,000.
_TOO_MANY = 10
_ALONG_AGE = np.pad([[[1, 1, 1]]], ((1, 1), (1, 1), (0, 0)))


def _lowest_rates(ages: int) -> Floats:
    """Below the death rates of any real population."""
    rates = 2e-5 + np.minimum(1e-3 * np.exp(0.11 * (np.arange(ages) - 60)), 0.15)
    rates[0] = 5e-4
    return rates


def _unbelievable(is_empty: Bools, expected: Floats) -> Bools:
    """The runs of empty ages in which too many are expected."""
    found = np.zeros_like(is_empty)
    # Ages that are empty in every year count together.
    always = np.broadcast_to(is_empty.all(axis=(0, 1)), is_empty.shape)
    for runs, _ in (ndimage.label(is_empty, _ALONG_AGE), ndimage.label(always)):
        sums = np.bincount(runs.ravel(), np.nan_to_num(expected).ravel())
        found |= (sums[runs] > _TOO_MANY) & (runs > 0)
    return found


def _first_run(cells: Bools) -> tuple[int, int, int, int]:
    """Its year, sex, and first and last age."""
    year, sex, first = np.argwhere(cells)[0]
    return year, sex, first, first + np.argmin(np.append(cells[year, sex, first:], False)) - 1


def check_absent_rows(series: Series, people: Series | None, notices: Notices) -> None:
    """Deaths are judged by the people at risk, and other counts by the ages beside them."""
    is_absent = ~np.isnan(series.unlisted)
    if not is_absent.any():
        return
    if series.measure == "deaths" and people is not None:
        expected = people.nearest(series.years) * _lowest_rates(series.last_age + 1)
    else:
        is_first = np.diff(is_absent, axis=-1, prepend=False) & is_absent
        expected = np.where(is_first, series.unlisted / 2, 0)
    if (found := _unbelievable(is_absent, expected)).any():
        year, sex, first, last = _first_run(found)
        where = f"{series.measure}, sex {series.sexes[sex]}, year {series.years[year]}"
        if last == series.last_age and first > 0:
            what = f"ages {first} and over are missing, so there is no open age group"
        else:
            what = (
                f"age {first} is missing" if first == last else f"ages {first}-{last} are missing"
            )
        notices.refuse(
            [series.measure],
            f"{where}: {what}. Too many people are that old for this to mean zero.",
        )
    text = (
        f"{series.measure} has {series.absent_rows:,} absent rows. They are taken as zero, "
        "which is believable for so few people."
    )
    notices.add("absent_rows", [series.measure], series.years[is_absent.any(axis=(1, 2))], text)


def with_empty_years(deaths: Series, people: Series | None, notices: Notices) -> Series:
    """A hamlet has years without deaths, which a file may leave out."""
    years = np.arange(deaths.years[0], deaths.years[-1] + 1)
    absent = np.setdiff1d(years, deaths.years)
    if people is None or not len(absent):
        return deaths
    expected = (people.nearest(absent) * _lowest_rates(deaths.last_age + 1)).sum(axis=(1, 2))
    if max(expected.max(), np.median(deaths.values.sum(axis=(1, 2)))) > _TOO_MANY / 2:
        return deaths
    values = np.zeros((len(years), *deaths.values.shape[1:]))
    values[deaths.years - years[0]] = deaths.values
    notices.add("absent_rows", ["deaths"], absent, f"{len(absent)} years without deaths are zero.")
    return deaths.having(years, values)


def check_zeros(deaths: Series, people: Series, notices: Notices) -> None:
    at_risk = people.nearest(deaths.years)
    is_zero = (deaths.values == 0) & np.isnan(deaths.unlisted)
    if (found := _unbelievable(is_zero, at_risk * _lowest_rates(deaths.last_age + 1))).any():
        year, _, first, last = _first_run(found)
        ages = f"{first}+" if last == deaths.last_age else f"{first}-{last}"
        years = deaths.years[found.any(axis=(1, 2))]
        text = (
            f"there are no deaths in {years[0]} at age {ages}, among "
            f"{at_risk[year][found[year]].sum():,.0f} people"
            f"{f', and likewise in {listed(years[1:])}' if len(years) > 1 else ''}. "
            "Is a missing figure written as 0? Those who died show as emigrants."
        )
        notices.add("no_deaths", ["deaths"], years, text)


def check_years(series: Series, in_any_place: Collection[int], notices: Notices) -> None:
    """Censuses are years apart, and one place may lack a year. But a whole table does not."""
    span = np.arange(series.years[0], series.years[-1] + 1)
    absent = np.setdiff1d(span, series.years)
    lost = [year for year in absent if year not in in_any_place]
    if lost and 3 * len(absent) < len(span):
        before, after = series.years[np.searchsorted(series.years, lost[0]) - np.array([1, 0])]
        text = (
            f"{series.measure}: years are missing between {before} and {after}. If there are no "
            "figures for them, give them a row marked `..`."
        )
        notices.refuse([series.measure], text)
