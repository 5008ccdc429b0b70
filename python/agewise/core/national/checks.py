"""Check what was read against demography, and name the likely cause."""

import numpy as np

from agewise.core.count_steps import LARGEST_RECOUNT
from agewise.core.national.notices import Notices
from agewise.core.national.series import Series
from agewise.demography.arrays import ratio

_POSSIBLE_PER_1000 = (0.2, 500)
# The UN calls ages "approximate" from this value of Whipple's index.
_HEAPED = 110
_WHIPPLE_AGES = np.arange(23, 63)
_UNITS = "Is one of them in thousands? State that with --unit thousands, or in the column's name."


def check_units(events: Series, people: Series, notices: Notices) -> None:
    counted, lived = events.values.sum(), people.nearest(events.years).sum()
    low, high = _POSSIBLE_PER_1000
    if 1000 * counted > high * lived or 1000 * (counted + 5) < low * lived:
        text = (
            f"{events.measure} are {1000 * float(ratio(counted, lived, np.inf)):,.1f} a year for "
            f"every 1,000 people, so thousands are mixed with persons. {_UNITS}"
        )
        notices.refuse([events.measure, people.measure, "population"], text)


def check_for_probabilities(rates: Series, notices: Notices) -> None:
    """A life table's qx is 1 in its open group, and in groups of five is five times the rate."""
    advice = "These look like probabilities of dying: head the column qx."
    if rates.last_age < 105 and (rates.values[..., -1] == 1).all():
        notices.refuse([rates.measure], f"every death_rate of the open age group is 1. {advice}")
    mean = rates.values.mean(axis=(0, 1))
    if rates.is_graduated.all() and rates.last_age <= 100 and mean[-5:-1].mean() > 1.2 * mean[-1]:
        text = f"death_rate is higher just below the open age group than in it. {advice}"
        notices.add("rates_do_not_fit", [rates.measure], rates.years, text)


def check_rates_against_deaths(
    rates: Series, deaths: Series, people: Series, notices: Notices
) -> None:
    years = np.intersect1d(rates.years, deaths.years)
    if not len(years):
        return
    implied, counted = (
        (rates.in_years(years) * people.nearest(years)).sum(),
        deaths.in_years(years).sum(),
    )
    if abs(implied - counted) > 0.15 * counted + 4 * counted**0.5:
        text = (
            f"{rates.measure} gives {implied:,.0f} deaths where {counted:,.0f} are counted. "
            "Are the rates probabilities (qx), in another unit, or another population's?"
        )
        notices.add("rates_do_not_fit", [rates.measure, "deaths"], years, text)


def check_deaths_against_cohorts(mortality: Series, people: Series, notices: Notices) -> None:
    """Few move in old age, so its cohorts shrink by their deaths."""
    years = np.intersect1d(np.intersect1d(people.years, people.years - 1), mortality.years)
    # A change of territory is reported as a break, and says nothing about the deaths.
    before, after = (people.in_years(each).sum(axis=(1, 2)) for each in (years, years + 1))
    years = years[abs(after - before) < LARGEST_RECOUNT * before]
    first = min(70, people.last_age - 5)
    if not len(years) or first < 60:
        return
    start, end = people.in_years(years), people.in_years(years + 1)
    deaths = mortality.in_years(years) * ((start + end) / 2 if mortality.is_rate else 1)
    # The mean over five lower bounds is not misled by heaped ages.
    bounds = range(first - 2, first + 3)
    died = np.mean([deaths[..., age:].sum() - deaths[..., age].sum() / 2 for age in bounds])
    lost = np.mean([start[..., age:].sum() - end[..., age + 1 :].sum() for age in bounds])
    if max(died, lost) > 500 and not 1 / 1.5 < float(ratio(died, lost, np.inf)) < 1.5:
        text = (
            f"those aged about {first} and over grow fewer by {lost:,.0f}, but "
            f"{mortality.measure} gives {died:,.0f} deaths. Are the deaths of a part of the "
            "population, or the rates really qx?"
        )
        notices.add("rates_do_not_fit", [mortality.measure, "population"], years, text)


def check_heaping(people: Series, notices: Notices) -> None:
    """Whipple's index is 100 where ages ending in 0 or 5 are as common as others, at most 500."""
    if people.last_age <= _WHIPPLE_AGES[-1]:
        return
    counts = people.values[..., _WHIPPLE_AGES].sum(axis=1)
    total = counts.sum(axis=1)
    index = 500 * ratio(counts[:, _WHIPPLE_AGES % 5 == 0].sum(axis=1), total)
    chance = 4 * 200 / np.sqrt(np.maximum(total, 1))
    is_heaped = (index >= np.maximum(_HEAPED, 100 + chance)) & ~people.is_graduated
    if is_heaped.any():
        text = (
            f"ages are heaped on 0 and 5: Whipple's index is up to {index[is_heaped].max():.0f}. "
            "Heaps show as migration at single ages. Five-year groups would smooth them."
        )
        notices.add("age_heaping", [people.measure, "population"], people.years[is_heaped], text)
