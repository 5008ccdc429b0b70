"""Each trajectory in every calendar year: the outlook's year, plus the trajectory's gap to it."""

from functools import cache
from typing import NamedTuple

import numpy as np

from agewise.demography import indicators
from agewise.demography.arrays import FEMALE, Floats, Ints, ratio
from agewise.demography.life_table import life_table
from agewise.demography.pooled_trend import hats
from agewise.forecast.age_index import YEARS, in_groups, masi
from agewise.forecast.centre import AnnualPath, by_period
from agewise.forecast.moves import both_sexes, total
from agewise.forecast.quantiles import Stored
from agewise.forecast.stocks import POADR, POAT, POPULATION, TRACE


class Counts(NamedTuple):
    """The outlook by [place, year], in terms that add up over places."""

    population: Floats  # ..., sex, age: on 1 January
    exposure: Floats  # ..., sex, age: in the year that starts then
    deaths_by_age: Floats
    births_by_age: Floats  # ..., mother's age
    births: Floats
    deaths: Floats
    widths: Floats  # ..., TFR or e0: of the 95% intervals, times the population


class Guide(NamedTuple):
    """The outlook's indicators by [place, ..., year since the origin]."""

    stocks: Floats  # place, STOCKS, year
    poadr_slope: Floats  # the change in log POADR for a year of threshold
    events: Floats  # place, EVENTS, year
    stretch: Floats  # place, EVENTS, year: the width of a year's interval over that of its period


def counts_of(annual: AnnualPath) -> Counts:
    following = np.concatenate([annual.population[:, 1:], annual.population[:, -1:]], axis=1)
    exposure = (annual.population + following) / 2 + TRACE
    tfr_width, e0_width = (
        ratio(bounds[..., -1] - bounds[..., 0], central)
        for bounds, central in ((annual.tfr_bounds, annual.tfr), (annual.e0_bounds, annual.e0))
    )
    widths = np.stack([tfr_width, e0_width.mean(axis=-1)], axis=-1)
    return Counts(
        annual.population,
        exposure,
        exposure * annual.mx,
        exposure[:, :-1, FEMALE] * annual.fertility,
        annual.births,
        annual.deaths,
        widths * total(exposure[:, :-1])[..., None],
    )


def guide_of(counts: Counts, remaining_years: float, e0: Floats | None = None) -> Guide:
    """The indicators of places or of their sums. `e0` is given where the outlook states it."""
    by_age = both_sexes(counts.population)
    # As in the trajectories, the sex only times the deaths of infants.
    table = life_table(both_sexes(counts.deaths_by_age) / both_sexes(counts.exposure), sex=FEMALE)
    threshold = indicators.prospective_threshold(table.ex, None, remaining_years)
    lower, poadr, higher = (
        indicators.dependency_ratio(by_age, threshold + shift) for shift in (-0.5, 0, 0.5)
    )
    index = masi(in_groups(by_age))
    oadr, masi_ratio = indicators.dependency_ratio(by_age), ratio(index, index[:, :1], np.nan)

    exposure = counts.exposure[:, :-1]
    if e0 is None:
        e0 = life_table(counts.deaths_by_age[:, :-1] / exposure).e0
    tfr = (counts.births_by_age / exposure[:, :, FEMALE]).sum(axis=-1)
    widths = by_period(counts.widths / total(exposure)[..., None])
    stretch = ratio(widths, widths.mean(axis=2, keepdims=True), empty=1.0)
    of_fertility, of_mortality = np.moveaxis(stretch.reshape(counts.widths.shape), -1, 0)
    return Guide(
        np.stack([by_age.sum(axis=-1), threshold, poadr, oadr, masi_ratio], axis=1),
        np.nan_to_num(ratio(higher - lower, poadr)),
        np.stack([tfr, counts.births, counts.deaths, *np.moveaxis(e0, -1, 0)], axis=1),
        np.stack([of_fertility] * 2 + [of_mortality] * 3, axis=1),
    )


def annual_stocks(ends: Stored, central: Floats, guide: Guide, years: int, open_age: int) -> Stored:
    """One place's stocks [model, stock, year, trajectory] on 1 January of the next `years`.

    `ends` holds them at the ends of periods, and `central` [stock, step] the centre's there. In
    between, a trajectory's gap to the centre changes linearly: in persons, so that regions stay the
    sums of their places, and in proportion for ratios.
    """
    weights = _interpolation(years, ends.shape[2])
    path = _each(guide.stocks[:, 1 : years + 1])
    gaps = ends - _each(central)
    gaps[:, POADR:] *= _each(ratio(1, central[POADR:]))
    if (is_undefined := ~np.isfinite(gaps)).any():
        # A ratio with nobody in its denominator leaves only the years next to it undefined.
        gaps[is_undefined] = 0
        values = np.where(weights @ is_undefined > 0, np.nan, weights @ gaps)
    else:
        values = weights @ gaps

    # A straight line between two random values varies less than they do. The threshold's variance
    # is interpolated instead, as suits a random walk, and POADR moves with the threshold.
    gap = values[:, POAT]
    wanted = _mean_square(gaps[:, POAT]) @ weights.T
    extra = gap * _each(np.sqrt(ratio(wanted, _mean_square(gap), empty=1.0)) - 1)
    gap += extra
    values[:, :POADR] += path[:POADR]
    values[:, POADR:] += 1
    values[:, POADR:] *= path[POADR:]
    values[:, POADR] *= np.exp(extra * _each(guide.poadr_slope[1 : years + 1]))
    np.clip(gap, 0, open_age, out=gap)
    np.maximum(values[:, POPULATION], 0, out=values[:, POPULATION])
    return values


def annual_events(relative: Floats, guide: Guide, years: int) -> Floats:
    """One place's EVENTS [model, event, year, any] in the first `years`, from the origin's own on.

    `relative` holds each period's over the centre's. A year's value rises with its period's, so the
    last axis may hold trajectories or their quantiles.
    """
    gaps = np.repeat(relative - 1, YEARS, axis=2)[:, :, :years]
    return guide.events[:, :years, None] * np.maximum(1 + gaps * guide.stretch[:, :years, None], 0)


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


@cache
def _interpolation(years: int, steps: int) -> Stored:
    """The weight [year, step] of each period's end. The gap at the origin is zero."""
    return hats(np.arange(1.0, years + 1), YEARS * np.arange(steps + 1.0))[:, 1:].astype(np.float32)


def _mean_square(values: Stored) -> Stored:
    return np.vecdot(values, values) / values.shape[-1]


def _each(values: Floats) -> Stored:
    """The same for each trajectory."""
    return values[..., None].astype(np.float32)
