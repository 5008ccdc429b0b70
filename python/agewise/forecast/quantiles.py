"""Exact quantiles of more trajectories than fit in memory."""

import math
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from agewise.demography.arrays import Floats

QUANTILES = {"median": 0.5, "lower_80": 0.1, "upper_80": 0.9, "lower_95": 0.025, "upper_95": 0.975}
VALUES_AT_ONCE = 4_000_000
# Seven digits are far finer than the Monte Carlo error, and halve the scratch space.
Stored = NDArray[np.float32]


def regroup(batches: Iterable[Stored], scratch: BinaryIO) -> Iterator[Stored]:
    """Turn batches [place, ..., some trajectories] into blocks [some places, ..., trajectory]."""
    starts, shapes = [], []
    for batch in batches:
        starts.append(scratch.tell())
        shapes.append(batch.shape)
        scratch.write(np.ascontiguousarray(batch, np.float32).data)
    places = shapes[0][0]
    at_once = max(VALUES_AT_ONCE // sum(math.prod(shape[1:]) for shape in shapes), 1)
    for first in range(0, places, at_once):
        count, parts = min(at_once, places - first), []
        for start, shape in zip(starts, shapes, strict=True):
            size = math.prod(shape[1:]) * np.float32().nbytes
            scratch.seek(start + first * size)
            parts.append(np.frombuffer(scratch.read(count * size), np.float32))
            parts[-1] = parts[-1].reshape(count, *shape[1:])
        yield np.concatenate(parts, axis=-1)


def quantiles(values: Stored) -> Floats:
    """QUANTILES of the last axis, on a new last axis, leaving out undefined values."""
    ordered = np.sort(values, axis=-1)  # several times faster than np.nanquantile; NaN sorts last
    levels = np.array(list(QUANTILES.values()))
    if not np.isnan(ordered[..., -1]).any():
        position = (ordered.shape[-1] - 1) * levels
        below, above = (
            ordered[..., nearest(position).astype(int)].astype(float)
            for nearest in (np.floor, np.ceil)
        )
        return below + (above - below) * (position % 1)
    last = np.maximum((~np.isnan(ordered)).sum(axis=-1, keepdims=True) - 1, 0)
    position = last * levels
    below, above = (
        np.take_along_axis(ordered, nearest(position).astype(int), axis=-1).astype(float)
        for nearest in (np.floor, np.ceil)
    )
    return below + (above - below) * (position % 1)
