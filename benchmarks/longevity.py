"""The mortality fits beside R's gnm and pystmomo, on the same deaths.

gnm is Debian's r-cran-gnm. pystmomo pins an older pandas, so install it with `--no-deps`.
"""

from importlib.util import find_spec

import numpy as np

from agewise.mortality.common_factor import fit_common_factor
from benchmarks.gnm import fit_with_gnm, has_gnm
from benchmarks.harness import Result, best_time
from benchmarks.planted_mortality import Planted, plant

YEARS, AGES = 41, 101
Timed = tuple[float, float]
"""Seconds, and the deviance reached."""


def against_gnm(data: Planted) -> Result:
    ours = best_time(lambda: fit_common_factor(data.deaths, data.exposure, 1).deviance[0], 5)
    theirs = fit_with_gnm(data.deaths[0], data.exposure[0], 1)[::-1] if has_gnm() else None
    return _result("Common factor model, one further factor per sex", ours, "gnm", theirs, 50)


def against_pystmomo(data: Planted) -> Result:
    deaths, exposure = data.deaths[:, :, :1], data.exposure[:, :, :1]
    ours = best_time(lambda: fit_common_factor(deaths, exposure, 0).deviance[0], 5)
    theirs = None
    if find_spec("pystmomo"):
        import pystmomo

        table = (deaths[0, :, 0].T, exposure[0, :, 0].T, np.arange(AGES), np.arange(YEARS))
        # pystmomo leaves out the corner cohorts unless every cell is given a weight.
        weights = np.ones((AGES, YEARS))
        theirs = best_time(lambda: pystmomo.lc().fit(*table, wxt=weights).deviance, 5)
    return _result("Lee-Carter, one sex", ours, "pystmomo", theirs, 1)


def _result(model: str, ours: Timed, peer: str, theirs: Timed | None, target: int) -> Result:
    work, time = f"{model}, {YEARS} years by {AGES} ages", f"{1000 * ours[0]:.1f} ms"
    goal = f"at least {target} times as fast" if target > 1 else "faster"
    if theirs is None:
        return Result(work, time, f"{peer}: not installed", "not measured", goal, False)
    if ours[1] > theirs[1] + 0.01:
        raise RuntimeError(f"{peer} reached a deviance of {theirs[1]}, below our {ours[1]}.")
    ratio = theirs[0] / ours[0]
    their_time = f"{peer}: {1000 * theirs[0]:,.0f} ms"
    return Result(work, time, their_time, f"{ratio:,.0f} times as fast", goal, ratio >= target)


def run() -> list[Result]:
    data = plant(years=YEARS, ages=AGES, factors=1)
    return [against_gnm(data), against_pystmomo(data)]
