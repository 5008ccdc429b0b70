"""The social value of a path of support ratios (Parr and Guest's method, equations 3B to 6B).

Values are multiples of what one weekly hour per consumer yields in the base year.
"""

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography.arrays import Floats


def value_components(
    ratios: Floats, terminal: Floats, growth: ArrayLike, discount: ArrayLike
) -> tuple[Floats, Floats]:
    """The stable and the transition component. Rates are fractions, and `discount` the larger."""
    factor = (1 + np.asarray(growth, float)) / (1 + np.asarray(discount, float))
    weights = np.exp(np.log(factor)[..., None] * np.arange(ratios.shape[-1]))
    return terminal / (1 - factor), np.vecdot(ratios, weights) - terminal * weights.sum(-1)


def value(ratios: Floats, terminal: Floats, growth: ArrayLike, discount: ArrayLike) -> Floats:
    """The discounted sum over all future years."""
    stable, transition = value_components(ratios, terminal, growth, discount)
    return stable + transition
