"""Fill in the years between counts of a population, along its cohorts."""

import numpy as np

from agewise.demography.arrays import FEMALE, Floats, ratio

_YEARS = 5


def interpolate_cohorts(counts: Floats, survival: Floats, births: Floats | None = None) -> Floats:
    """Annual populations (place, year, sex, age) through counts that are equally far apart.

    Each cohort is survived forward, and what it then lacks against the next count, its migration,
    is spread evenly over the years between. `survival` (by age reached) and `births` (by sex) are
    for each year between. Without births, those born between two counts are survived backward from
    the second.
    """
    places, periods, sexes, ages = counts[:, 1:].shape
    survival = survival.reshape(places, periods, -1, sexes, ages)
    if births is not None:
        births = births.reshape(places, periods, -1, sexes)
    start, end = counts[:, :-1], counts[:, 1:]
    forward, apart = [start], survival.shape[2]
    for year in range(apart):
        aged = np.roll(forward[-1], 1, axis=-1)
        aged[..., -1] += aged[..., 0]
        aged[..., 0] = 1 if births is None else births[:, :, year]
        forward.append(aged * survival[:, :, year])
    closure = ratio(end, forward[-1])
    # A cohort that starts empty cannot be scaled: it is made of migrants alone.
    arrivals = np.where(forward[-1] > 0, 0, end)
    age = np.arange(start.shape[-1])
    years = [start]
    for year in range(1, apart):
        final_age = np.minimum(age + apart - year, age[-1])
        lived = np.minimum(age + 0.5, year)
        done = lived / (lived + apart - year)
        if births is None:
            done[age < year] = 1
        extra = arrivals[..., final_age] * (age + apart - year <= age[-1])
        years.append(forward[year] * (1 - done + done * closure[..., final_age]) + done * extra)
    filled = np.stack(years, axis=2).reshape(len(counts), -1, *counts.shape[2:])
    return np.concatenate([filled, counts[:, -1:]], axis=1)


def births_between(annual: Floats, fertility: Floats) -> Floats:
    """Births from each year's count to the next, at rates (place, year, age)."""
    women = (annual[:, :-1, FEMALE] + annual[:, 1:, FEMALE]) / 2
    return (women * fertility).sum(axis=-1)


def split_children(counts: Floats, survival: Floats, births: Floats, step: int) -> Floats:
    """The counts, `step` years apart, with ages 0 to 4 shared out as the survivors of births.

    A curve through the older groups would carry their trend on to age 0, and miss any turn in
    births. It is kept only where births or survival are unknown.
    """
    # The years before the first count repeat the first year after it.
    years = np.maximum(np.arange(0, births.shape[1] + 1, step)[:, None] - 1 - np.arange(_YEARS), 0)
    children = np.moveaxis(births[:, years], 2, 3)
    for age in range(_YEARS):
        children[..., age:] *= np.moveaxis(survival[..., age][:, years[:, : _YEARS - age]], 2, 3)
    graduated = counts[..., :_YEARS]
    total = graduated.sum(axis=-1, keepdims=True)
    # What such years miss of the total shows how births changed, so it grows with their distance.
    distance = np.maximum(np.arange(_YEARS) - step * np.arange(len(years))[:, None, None], 0)
    missed = total - children.sum(axis=-1, keepdims=True)
    slope = ratio(missed, (children * distance).sum(axis=-1, keepdims=True))
    sloped = children * (1 + slope * distance)
    # Births far above what the count allows say nothing about its shape.
    is_known = (sloped > 0).all(axis=-1, keepdims=True)
    shared = total * ratio(sloped, sloped.sum(axis=-1, keepdims=True))
    return np.concatenate([np.where(is_known, shared, graduated), counts[..., _YEARS:]], axis=-1)


def interpolate_ages(counts: Floats) -> Floats:
    """The same along ages, for a place with no death rates to follow cohorts by."""
    position = np.arange((counts.shape[1] - 1) * _YEARS + 1) / _YEARS
    before, after = np.floor(position).astype(int), np.ceil(position).astype(int)
    done = (position - before)[:, None, None]
    return counts[:, before] * (1 - done) + counts[:, after] * done


def to_first_of_january(mid_year: Floats) -> Floats:
    """The population half a year before each mid-year. The first continues the trend backward."""
    second = mid_year[:, 1:2] if mid_year.shape[1] > 1 else mid_year
    first = np.maximum(1.5 * mid_year[:, :1] - 0.5 * second, 0)
    return np.concatenate([first, (mid_year[:, :-1] + mid_year[:, 1:]) / 2], axis=1)
