"""How good a prediction interval was."""

import numpy as np

from agewise.demography.arrays import Floats


def interval_score(actual: Floats, lower_95: Floats, upper_95: Floats) -> Floats:
    """The width, plus 2 / 0.05 times any miss (Gneiting and Raftery 2007). Lower is better."""
    missed_by = np.maximum(lower_95 - actual, 0) + np.maximum(actual - upper_95, 0)
    return upper_95 - lower_95 + 40 * missed_by
