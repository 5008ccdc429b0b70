"""Batches of trajectories.

Their arrays are [trajectory, place, ...], as 32-bit floats in Fortran order. NumPy's inner loops
then run over trajectories rather than over 21 age groups, which is several times faster.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

PLACE_TRAJECTORIES = 32_000
FEWEST_TRAJECTORIES = 16
Batch = NDArray[Any]


def batches(trajectories: int, places: int, first: int = 0) -> list[range]:
    """Runs of trajectories: long enough to hide the cost of each call, and small in memory."""
    size = max(PLACE_TRAJECTORIES // places, FEWEST_TRAJECTORIES)
    return [range(i, min(i + size, trajectories)) for i in range(first, trajectories, size)]


def as_batch(values: ArrayLike) -> Batch:
    return np.asfortranarray(values, np.float32)


def weighted_sum(table: NDArray[Any], weights: NDArray[Any]) -> Batch:
    """Sum each place's rows of `table` [place, row, ...] with weights [trajectory, place, row]."""
    places, rows, *cells = table.shape
    columns = np.ascontiguousarray(table.T.reshape(-1, rows, places).transpose(2, 0, 1), np.float32)
    result = np.empty((len(weights), places, *cells), np.float32, "F")
    by_place = result.T.reshape(-1, places, len(weights)).swapaxes(0, 1)
    np.matmul(columns, as_batch(weights).transpose(1, 2, 0), out=by_place)
    return result


def sum_places(members: NDArray[Any], values: Batch) -> Batch:
    """Sums [trajectory, group, ...] of values, for groups whose `members` are [group, place]."""
    return np.asarray((members.astype(values.dtype) @ values.T).T)


def with_regions(regions: NDArray[Any], values: Batch) -> Batch:
    """Append the regions' sums to values [trajectory, place, ...]."""
    if not len(regions):
        return values
    return np.concatenate([values.T, sum_places(regions, values).T], axis=-2).T
