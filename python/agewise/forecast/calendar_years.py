"""Each trajectory in the calendar years between the ends of its five-year periods."""

from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from agewise.demography import indicators
from agewise.demography.arrays import FEMALE, Floats, Ints, ratio
from agewise.demography.life_table import life_table
from agewise.forecast.age_index import YEARS, masi
from agewise.forecast.annual_path import Origin, annual_populations, complete_origin, in_groups
from agewise.forecast.outcomes import STOCKS, TRACE, Forecast
from agewise.forecast.quantiles import Stored

POPULATION, POAT, POADR, MASI_RATIO = map(
    STOCKS.index, ("population", "poat", "poadr", "masi_ratio")
)
# The guide gives only the shape between period ends, for which a few trajectories are plenty.
GUIDING_TRAJECTORIES = range(16)


class Guide(NamedTuple):
    """A typical trajectory by single age and year, for places and then regions."""

    stocks: Floats  # place, model, stock, year since the origin
    poadr_slope: Floats  # place, model, year: the change in log POADR for a year of threshold
    open_age: int


def guide(forecast: Forecast, given: Origin | None) -> Guide:
    """Follow the median of a few trajectories, cohort by cohort, from the origin's single ages."""
    origin = complete_origin(given, forecast.history.population[:, -1], forecast.vital.mx_at_origin)
    targets, thresholds = forecast.medians(GUIDING_TRAJECTORIES)
    people = origin.population + TRACE
    deaths, exposure = (
        forecast.with_regions(each.sum(axis=1)[None]) for each in (people * origin.mx, people)
    )
    # As in the trajectories, the sex only times the deaths of infants.
    ex = life_table(deaths / exposure, sex=FEMALE).ex
    first = indicators.prospective_threshold(ex, None, forecast.remaining_years)
    thresholds = np.concatenate([np.broadcast_to(first, thresholds[:1].shape), thresholds])

    start = np.broadcast_to(origin.population, (len(forecast.fits), *origin.population.shape))
    populations = annual_populations(start, forecast.vital.central, targets)
    rows = []
    for year, population in enumerate(chain([start], populations)):
        by_age = forecast.with_regions(population.sum(axis=-2))
        step, into = divmod(year, YEARS)
        before, after = thresholds[step], thresholds[min(step + 1, len(targets))]
        threshold = before + into / YEARS * (after - before)
        lower, poadr, higher = (
            indicators.dependency_ratio(by_age, threshold + shift) for shift in (-0.5, 0, 0.5)
        )
        oadr, index = indicators.dependency_ratio(by_age), masi(in_groups(by_age))
        rows.append([by_age.sum(-1), threshold, poadr, oadr, index, ratio(higher - lower, poadr)])
    values = np.array(rows).transpose(3, 2, 1, 0)
    values[:, :, MASI_RATIO] = ratio(values[:, :, MASI_RATIO], values[:, :, MASI_RATIO, :1], np.nan)
    return Guide(values[:, :, :-1], np.nan_to_num(values[:, :, -1]), people.shape[-1] - 1)


def every_year(ends: Stored, times: Ints, guide: Guide, place: int) -> Stored:
    """One place's stocks [model, stock, year, trajectory] in each year up to the last of `times`.

    `ends` holds them at `times`, in years since the origin, and is kept exactly. Between these a
    trajectory's gap to the guide changes linearly: in persons, so that regions remain the sums of
    their places, and in proportion for ratios.
    """
    path, slope = guide.stocks[place], guide.poadr_slope[place]
    values = np.empty((*ends.shape[:2], times[-1], ends.shape[-1]), np.float32)
    values[:, :, times - 1] = ends
    before = path[..., :1, None].astype(np.float32)
    for index, (start, end) in enumerate(pairwise([0, *times])):
        after, years = ends[:, :, index, None], np.arange(start + 1, end)
        share = (years - start) / (end - start)
        between = values[:, :, start : end - 1]
        np.multiply(after - before, _each(share), out=between)
        between += before
        chord = path[..., start, None] + share * (path[..., end, None] - path[..., start, None])
        bend = np.nan_to_num(ratio(path[..., years], chord, empty=1.0), nan=1.0)
        between[:, POADR:] *= _each(bend[:, POADR:])
        between[:, POPULATION] += _each((path[..., years] - chord)[:, POPULATION])

        # Mortality is a random walk, whose variance grows with time. A straight line would give it
        # too little: a fifth of what is due in the first year.
        widening = np.sqrt(years / (start + share**2 * (end - start))) - 1
        extra = (between[:, POAT] - _each(chord[:, POAT])) * _each(widening)
        between[:, POADR] *= np.exp(extra * _each(slope[:, years]))
        between[:, POAT] = np.clip(between[:, POAT] + extra, 0, guide.open_age)
        np.maximum(between[:, POPULATION], 0, out=between[:, POPULATION])
        before = after
    return values


def calendar_periods(flows: Stored, origin_year: int, last_year: int) -> tuple[Ints, Stored]:
    """Flows [..., period, trajectory] in the periods that end in years divisible by five.

    A flow is even within each of the model's periods. Returns the years of the ends too.
    """
    late = -origin_year % YEARS
    years = np.arange(origin_year + late + YEARS, last_year + 1, YEARS)
    first = flows[..., : len(years), :]
    if late == 0:
        return years, first
    return years, first + late / YEARS * (flows[..., 1 : len(years) + 1, :] - first)


def _each(values: Floats) -> Stored:
    """The same for each trajectory."""
    return values[..., None].astype(np.float32)
