"""The mortality fits beside R's gnm and pystmomo, on the same deaths, in CPU time.

gnm is Debian's r-cran-gnm. pystmomo pins an older pandas, so install it with `--no-deps`.
"""

import time
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from agewise.methods.mortality.common_factor import fit_common_factor
from benchmarks.gnm import fit_with_gnm, has_gnm
from benchmarks.planted_mortality import plant

YEARS, AGES = 41, 101


def best_time(fit: Callable[[], float], repeats: int = 5) -> tuple[float, float]:
    """The fit's deviance, and its shortest time."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        deviance = fit()
        times.append(time.process_time() - started)
    return deviance, min(times)


def report(peer: str, ours: tuple[float, float], theirs: tuple[float, float], target: int) -> None:
    if ours[0] > theirs[0] + 0.01:
        raise SystemExit(f"{peer} reached a deviance of {theirs[0]}, below our {ours[0]}.")
    print(f"agewise   {ours[1]:>9.4f} s   deviance {ours[0]:.3f}")
    print(f"{peer:<9} {theirs[1]:>9.4f} s   deviance {theirs[0]:.3f}")
    print(f"ratio     {theirs[1] / ours[1]:>9.1f} (target: {target})")


def main() -> None:
    data = plant(years=YEARS, ages=AGES, factors=1)
    print(f"Common factor and one factor for each sex, {YEARS} years by {AGES} ages")
    if has_gnm():
        ours = best_time(lambda: fit_common_factor(data.deaths, data.exposure, 1).deviance[0])
        report("gnm", ours, fit_with_gnm(data.deaths[0], data.exposure[0], 1), target=50)
    else:
        print("skipped: R's gnm is not installed")

    print("Lee-Carter, one sex")
    if find_spec("pystmomo") is None:
        print("skipped: pystmomo is not installed")
        return
    import pystmomo

    deaths, exposure = data.deaths[:, :, :1], data.exposure[:, :, :1]
    table = (deaths[0, :, 0].T, exposure[0, :, 0].T, np.arange(AGES), np.arange(YEARS))
    # pystmomo leaves out the corner cohorts unless every cell is given a weight.
    theirs = best_time(lambda: pystmomo.lc().fit(*table, wxt=np.ones((AGES, YEARS))).deviance)
    ours = best_time(lambda: fit_common_factor(deaths, exposure, 0).deviance[0])
    report("pystmomo", ours, theirs, target=1)


if __name__ == "__main__":
    main()
