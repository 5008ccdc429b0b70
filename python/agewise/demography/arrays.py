"""The array conventions that all methods share.

Age is the last axis, and its last entry is the open group. Where there is a sex axis it comes
just before age, in the order of `SEXES`. Any leading axes (place, year, trajectory) broadcast.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

SEXES = ("female", "male")
FEMALE, MALE, BOTH = 0, 1, 2
USUAL_BOYS_PER_GIRL = 1.05


def ratio(numerator: ArrayLike, denominator: ArrayLike, empty: float = 0.0) -> Floats:
    """Divide, giving `empty` where the denominator is zero."""
    bottom = np.asarray(denominator, float)
    is_zero = bottom == 0
    if not is_zero.any():
        return np.asarray(np.asarray(numerator, float) / bottom)
    return np.where(is_zero, empty, np.asarray(numerator, float) / (bottom + is_zero))
