"""Fill in the years between counts of a population, along its cohorts."""

import numpy as np

from agewise.demography.arrays import FEMALE, Floats, ratio

_YEARS = 5


def interpolate_cohorts(
    counts: Floats,
    survival: Floats,
    fertility: Floats | None = None,
    share_of_girls: Floats | None = None,
) -> Floats:
    """Annual populations (place, year, sex, age) through counts that are equally far apart.

    Each cohort is survived forward, and what it then lacks against the next count, its migration,
    is spread evenly over the years between. `survival` (by age reached), `fertility` (by age)
    and `share_of_girls` are for each year between. Without fertility, those born between two
    counts are survived backward from the second.
    """
    places, periods, sexes, ages = counts[:, 1:].shape
    survival = survival.reshape(places, periods, -1, sexes, ages)
    years = _between(counts, survival, None)
    if fertility is not None and share_of_girls is not None:
        women = (years[:, :-1, FEMALE] + years[:, 1:, FEMALE]) / 2
        shares = np.stack([share_of_girls, 1 - share_of_girls], axis=-1)
        births = (women * fertility).sum(axis=-1)[..., None] * shares
        years = _between(counts, survival, births.reshape(places, periods, -1, sexes))
    return years


def _between(counts: Floats, survival: Floats, births: Floats | None) -> Floats:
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
