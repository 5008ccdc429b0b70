"""Replacement migration: the net migrants who hold a dependency ratio (United Nations 2000)."""

from collections.abc import Callable

import numpy as np
from scipy.optimize.elementwise import find_root

from agewise.demography.arrays import Floats, Ints
from agewise.demography.indicators import WORKING_AGE, population_from

# No answer beyond these shares of the population, in a single year, means anything.
_LIMITS = (-0.5, 1.0)


def replacement_migration(
    survivors: Floats,
    spread: Callable[[Floats], Floats],
    threshold: Floats,
    target: Floats,
    minimum: float = -np.inf,
) -> Floats:
    """The net total for each place that brings its dependency ratio to `target`, per 100.

    `survivors` is (place, sex, age), and `spread` turns net totals into migrants of that shape.
    Where no total between half the population leaving and as many again arriving will do, there
    is no net migration. The total is never below `minimum`.
    """
    size = np.maximum(survivors.sum(axis=(-2, -1)), 1)
    shares = np.zeros(len(survivors))

    def excess_of_old(share: Floats, places: Ints) -> Floats:
        # The solver drops places as they converge, while `spread` takes them all.
        places = places.astype(int)
        shares[places] = share
        people = np.maximum(survivors + spread(shares * size), 0).sum(axis=-2)
        old = population_from(people, threshold)
        working = population_from(people, WORKING_AGE) - old
        return ((old - target / 100 * working) / size)[places]

    places = np.arange(len(survivors))
    # Emigration can empty the working ages, so search only on the side that the ratio calls for.
    is_too_old = excess_of_old(shares.copy(), places) > 0
    bracket = np.where(is_too_old, 0, _LIMITS[0]), np.where(is_too_old, _LIMITS[1], 0)
    root = find_root(excess_of_old, bracket, args=(places,), tolerances={"fatol": 1e-13})
    return np.maximum(np.where(root.success, root.x * size, 0), minimum)
