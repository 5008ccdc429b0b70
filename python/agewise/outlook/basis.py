"""Decide, for each place and year, whose figures the outlook takes. Arrays are (place, year)."""

import numpy as np
from numpy.typing import NDArray

from agewise.demography.arrays import Bools, Floats
from agewise.outlook.settings import Basis

Labels = NDArray[np.str_]
OBSERVED, SOURCE, AGEWISE, CONSTANT, UNKNOWN = "observed", "source", "agewise", "constant", ""
LAST_YEAR = 2150
"""The last year published. Its rates hold from then on."""


def choose(
    basis: Basis, is_future: Bools, has_source: Bools, has_ours: Bools, has_level: Bools
) -> Labels:
    """The basis of each place and year.

    `has_source` marks the dataset's estimates and its projection, `has_ours` our forecast, and
    `has_level` the places with an observed level to hold. A place without our forecast keeps the
    source's projection, and one with neither is constant. Gaps in the past stay unknown.
    """
    is_observed = has_source & ~is_future
    is_after = ~np.logical_or.accumulate(is_observed[:, ::-1], axis=1)[:, ::-1]
    is_source = is_future & np.logical_and.accumulate(has_source | ~is_future, axis=1)
    is_ours = is_after & has_ours
    if basis == "agewise":
        is_source &= ~is_ours.any(axis=1, keepdims=True)
    elif basis == "constant":
        is_source = is_ours = np.zeros_like(is_source)
    can_hold = has_level[:, None] | np.logical_or.accumulate(is_source | is_ours, axis=1)
    return np.select(
        [is_observed, is_source, is_ours, is_after & can_hold],
        [OBSERVED, SOURCE, AGEWISE, CONSTANT],
        UNKNOWN,
    )


def combine(labels: Labels, source: Floats, ours: Floats, level: Floats) -> Floats:
    """Values (place, year, ...) by their basis.

    A constant year repeats the last projected one or, if there is none, takes `level` (place, ...).
    """
    values = np.where(_like(labels == AGEWISE, source), ours, source)
    values[labels == UNKNOWN] = np.nan
    is_projected = (labels == SOURCE) | (labels == AGEWISE)
    last = np.maximum.accumulate(np.where(is_projected, np.arange(labels.shape[1]), -1), axis=1)
    places, years = np.nonzero(labels == CONSTANT)
    before = last[places, years]
    held = values[places, before]
    values[places, years] = np.where(_like(before >= 0, held), held, level[places])
    return values


def seams(labels: Labels) -> list[tuple[NDArray[np.intp], int, int]]:
    """Where ours follows the source's projection: the places, our first year, and our end."""
    is_ours = labels == AGEWISE
    found = np.flatnonzero((labels == SOURCE).any(axis=1) & is_ours.any(axis=1))
    firsts = labels.shape[1] - (labels[found, ::-1] == SOURCE).argmax(axis=1)
    stops = labels.shape[1] - is_ours[found, ::-1].argmax(axis=1)
    return [
        (found[(firsts == first) & (stops == stop)], first, stop)
        for first, stop in sorted(set(zip(firsts.tolist(), stops.tolist(), strict=True)))
        if first < stop
    ]


def _like(mask: Bools, values: Floats) -> Bools:
    return mask.reshape(*mask.shape, *[1] * (values.ndim - mask.ndim))
