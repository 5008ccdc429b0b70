"""Split groups of ages or years into single ones: smoothly, never below zero, keeping totals."""

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography.arrays import Floats, Ints, ratio

_PASSES = 3


def split_means(means: Floats, widths: ArrayLike, weights: Floats | None = None) -> Floats:
    """Values for single cells whose weighted mean in each group is that group's.

    Groups run along the last axis. The logarithms are interpolated by a curve that does not
    overshoot, so that a catastrophe does not ripple, and each group is then scaled to its mean.
    Moving the curve's knots by that scale and repeating leaves almost no step between groups.
    """
    widths = np.asarray(widths)
    starts = np.cumsum(widths) - widths
    if len(widths) == 1:
        return np.repeat(means, widths, axis=-1)
    weights = np.ones(widths.sum()) if weights is None else weights + 1e-300
    mass = np.add.reduceat(weights, starts, axis=-1)
    knots = np.log(_without_zeros(means))
    for _ in range(_PASSES):
        cells = np.exp(_curve(knots, starts + widths / 2, np.arange(widths.sum()) + 0.5))
        scale = means * mass / np.add.reduceat(cells * weights, starts, axis=-1)
        knots = knots + np.log(np.where(scale > 0, scale, 1))
    return cells * np.repeat(scale, widths, axis=-1)


def _without_zeros(means: Floats) -> Floats:
    """An empty group stays empty, but its knot must be finite for its neighbours to taper."""
    padded = np.pad(means, [(0, 0)] * (means.ndim - 1) + [(1, 1)])
    return np.where(means > 0, means, np.maximum(padded[..., :-2], padded[..., 2:]) / 20 + 1e-12)


def _curve(knots: Floats, centres: Floats, cells: Floats) -> Floats:
    """Shape-preserving between the outer knots, and straight beyond them."""
    # This takes half a second to import, and data by single age never gets here.
    from scipy.interpolate import PchipInterpolator

    inner = np.clip(cells, centres[0], centres[-1])
    values = PchipInterpolator(centres, knots, axis=-1)(inner)
    for end, neighbour, beyond in ((0, 1, cells < inner), (-1, -2, cells > inner)):
        slope = (knots[..., end] - knots[..., neighbour]) / (centres[end] - centres[neighbour])
        values[..., beyond] += slope[..., None] * (cells - inner)[beyond]
    return np.ascontiguousarray(values)


def split_counts(counts: Floats, widths: ArrayLike, shape: Floats | None = None) -> Floats:
    """Single-age counts that sum to each group's, and follow `shape`, such as survivors."""
    widths = np.asarray(widths)
    shape = np.ones(widths.sum()) if shape is None else np.maximum(shape, 1e-12)
    mass = np.add.reduceat(shape, np.cumsum(widths) - widths, axis=-1)
    return shape * split_means(ratio(counts, mass), widths, shape)


def split_death_rates(rates: Floats, widths: Ints) -> Floats:
    """Single-age death rates. `widths` are those of the closed groups; the open one is kept.

    A group's rate is the mean of its ages' rates weighted by the years lived at each, and these
    follow from the rates in turn.
    """
    closed = np.repeat(rates[..., :-1], widths, axis=-1)
    for _ in range(2):
        closed = split_means(rates[..., :-1], widths, years_lived(closed))
    return np.concatenate([closed, rates[..., -1:]], axis=-1)


def years_lived(rates: Floats) -> Floats:
    """Years lived at each closed age by one newborn, with a constant hazard within each age."""
    return np.exp(rates - np.cumsum(rates, axis=-1)) * ratio(-np.expm1(-rates), rates, empty=1.0)


def split_periods(rates: Floats, axis: int, years: int = 5) -> Floats:
    """Annual rates whose mean over each period along `axis` is that period's."""
    moved = np.moveaxis(rates, axis, -1)
    return np.moveaxis(split_means(moved, np.full(moved.shape[-1], years)), -1, axis)


def to_calendar_years(rates: Floats, axis: int) -> Floats:
    """From years that start at mid-year to the calendar years in which they start."""
    earlier = np.maximum(np.arange(rates.shape[axis]) - 1, 0)
    return (rates + rates.take(earlier, axis)) / 2
