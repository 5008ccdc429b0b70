"""Quantiles of population and net migration by age and sex.

There are too many such values to keep for every period, so the first trajectories advance side by
side, and each period is summarised before the next.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from agewise.demography.arrays import Floats
from agewise.forecast.outcomes import Run
from agewise.forecast.quantiles import QUANTILES, Stored, quantiles

MOST_TRAJECTORIES = 500
# With thousands of places fewer are taken, as they are all in memory together.
_MOST_PLACE_TRAJECTORIES, _FEWEST_TRAJECTORIES = 200_000, 100
_CELLS_AT_ONCE = 256


def trajectories_by_age(places: int) -> int:
    return min(MOST_TRAJECTORIES, max(_MOST_PLACE_TRAJECTORIES // places, _FEWEST_TRAJECTORIES))


def quantiles_by_age(runs: Sequence[Run], lags: Floats, threads: int) -> Stored:
    """Finish the runs. Gives [population or migration, place, model, step, sex, age, quantile].

    Each place's population is taken `lags` [place then region] periods before a period's end.
    """
    forecast = runs[0].forecast
    cells = (2, len(forecast.fits), len(lags), *forecast.history.population.shape[-2:])
    values = np.empty((runs[-1].trajectories.stop, *cells), np.float32)
    flat = values.reshape(len(values), -1)
    found = np.empty((forecast.steps, flat.shape[1], len(QUANTILES)), np.float32)
    lag = lags[: len(forecast.history.population), None, None]

    def advance(run: Run) -> None:
        starts = [simulation.population for simulation in run.simulations]
        own = values[run.trajectories.start : run.trajectories.stop]
        for model, (start, period) in enumerate(zip(starts, run.advance(), strict=True)):
            end = period.population
            own[:, 0, model] = forecast.with_regions(end + lag * (start - end))
            own[:, 1, model] = forecast.with_regions(end - period.survivors)

    def summarise(first: int) -> None:
        some = slice(first, first + _CELLS_AT_ONCE)
        found[runs[0].step - 1, some] = quantiles(np.ascontiguousarray(flat[:, some].T))

    with ThreadPoolExecutor(threads) as pool:
        for _ in range(forecast.steps):
            list(pool.map(advance, runs))
            list(pool.map(summarise, range(0, flat.shape[1], _CELLS_AT_ONCE)))
    return found.reshape(forecast.steps, *cells, -1).transpose(1, 3, 2, 0, 4, 5, 6)
