"""Move counts to 1 January and to calendar years, and ages reached to completed ages."""

from dataclasses import replace

import numpy as np

from agewise.core.national.notices import Notices, listed
from agewise.core.national.series import Series
from agewise.demography import intercensal
from agewise.demography.arrays import BOTH, Floats, Ints, ratio
from agewise.demography.life_table import life_table

# Of a year's infant deaths, about this share are of children born the year before.
_OLDER_INFANTS = 0.15
_LONGEST_GAP = 25


def by_completed_age(series: Series) -> tuple[Series, Floats]:
    """From the age reached in the year. Also gives the part that had its birthday already."""
    values = series.values
    if series.measure == "population":
        # At a count, the share of each cohort that has had its birthday is that of the year.
        lower = values * series.fraction
        lower[..., 0] = values[..., 0]
    else:
        lower = values / 2
        lower[..., 0] = values[..., 0] / (2 if series.is_rate else 1)
    if series.measure == "deaths":
        infants = values[..., 0] * _OLDER_INFANTS / (1 - _OLDER_INFANTS)
        lower[..., 1] = np.maximum(values[..., 1] - infants, lower[..., 1] / 2)
    upper = values - lower
    if not series.is_rate and series.ending == "open":
        upper[..., -1] = np.minimum(upper[..., -1], upper[..., -2])
        lower[..., -1] = values[..., -1] - upper[..., -1]
    moved = lower.copy()
    moved[..., :-1] += upper[..., 1:]
    if series.is_rate:
        moved[..., [0, -1]] = values[..., [0, -1]]
    return replace(series, values=moved, lexis=None), lower


def _runs(years: Ints) -> list[Ints]:
    return np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)


def _shifted(series: Series, later: float, keeps_ends: bool) -> Series:
    """Each year's value `later` years on, between those of its neighbours.

    A lone year stands for the nearest one. With `keeps_ends`, so does the year at the near end.
    """
    years, values = [], []
    for run in _runs(series.years):
        found = series.in_years(run)
        between = (1 - later) * found[:-1] + later * found[1:]
        if len(run) == 1:
            run, between = run - (later > 0.5), found
        elif keeps_ends and later > 0.5:
            run = np.append(run[0] - 1, run[:-1])
            first = np.maximum(found[0] - (1 - later) * (found[1] - found[0]), 0)
            between = np.concatenate([first[None], between])
        elif keeps_ends:
            last = np.maximum(found[-1] + later * (found[-1] - found[-2]), 0)
            between = np.concatenate([between, last[None]])
        else:
            run = run[:-1]
        years.append(run)
        values.append(between)
    return series.having(np.concatenate(years), np.concatenate(values))


def in_calendar_years(series: Series, notices: Notices) -> Series:
    """Events and rates whose twelve months end within a year."""
    if series.fraction == 1:
        return series
    moved = replace(_shifted(series, 1 - series.fraction, keeps_ends=False), fraction=1)
    text = (
        f"{series.measure} is for years that end in month {round(12 * series.fraction)}. Each "
        "calendar year is made from the two that overlap it."
    )
    notices.add("years_moved", [series.measure], moved.years, text)
    return moved


def on_first_of_january(series: Series) -> Series:
    """A count at mid-year becomes the year's exposure instead, from which the core derives it."""
    if series.fraction == 0:
        return series
    if abs(series.fraction - 0.5) < 0.01:
        return replace(series, measure="exposure", fraction=1)
    moved = series if series.fraction == 1 else _shifted(series, 1 - series.fraction, True)
    return replace(moved, years=moved.years + 1, fraction=0, is_derived=True)


def between_counts(counts: Series, mortality: Series | None) -> Series | None:
    """The years between censuses, along cohorts, where their deaths are known."""
    if mortality is None:
        return None
    years, values = [], []
    for index in np.flatnonzero(np.diff(counts.years) > 1):
        span = np.arange(counts.years[index], counts.years[index + 1])
        if len(span) > _LONGEST_GAP or not np.isin(span, mortality.years).all():
            continue
        ends, rates = counts.values[index : index + 2], mortality.in_years(span)
        filled = np.linspace(ends[0], ends[1], len(span) + 1)
        for _ in range(1 if mortality.is_rate else 3):
            if not mortality.is_rate:
                rates = ratio(mortality.in_years(span), (filled[:-1] + filled[1:]) / 2)
            sex = BOTH if counts.sexes == ("both",) else None
            survival = life_table(np.minimum(rates, 1), sex=sex).survival_ratios()
            filled = intercensal.interpolate_cohorts(ends[None], survival[None])[0]
        years.append(span[1:])
        values.append(filled[1:-1])
    if not years:
        return None
    return counts.having(np.concatenate(years), np.concatenate(values), is_derived=True)


def exposure_from_one_count(population: Series, deaths: Series) -> Series | None:
    """Years lived in the years that have a count at one end only, had nobody moved."""
    opening = np.intersect1d(deaths.years, population.years)
    closing = np.setdiff1d(np.intersect1d(deaths.years, population.years - 1), opening)
    if not len(opening) and not len(closing):
        return None
    start, died = population.in_years(opening), deaths.in_years(opening)
    end = start.copy()
    end[..., 1:] = start[..., :-1] - (died[..., :-1] + died[..., 1:]) / 2
    end[..., -1] += start[..., -1] - died[..., -1] / 2
    end[..., 1] += died[..., 0] * (0.5 - _OLDER_INFANTS)
    lived = np.concatenate([(start + np.maximum(end, 0)) / 2, population.in_years(closing + 1)])
    years = np.concatenate([opening, closing])
    return population.having(np.sort(years), lived[np.argsort(years)], measure="exposure")


def note_gaps(series: Series, notices: Notices) -> None:
    absent = np.setdiff1d(np.arange(series.years[0], series.years[-1]), series.years)
    if len(absent):
        text = f"years are missing in {series.measure}: {listed(absent)}. They stay empty."
        notices.add("years_missing", [series.measure, "population"], absent, text)
