"""Quantiles of population and net migration by age and sex.

There are too many such values to keep for every period, so the first trajectories advance side by
side, and each period is summarised before the next.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from agewise.demography.arrays import Floats, ratio
from agewise.forecast.batches import as_batch, sum_places
from agewise.forecast.outcomes import Run
from agewise.forecast.quantiles import QUANTILES, Stored, quantiles

MOST_TRAJECTORIES = 500
# With thousands of places fewer are taken, as they are all in memory together.
_MOST_PLACE_TRAJECTORIES, _FEWEST_TRAJECTORIES = 200_000, 100


def trajectories_by_age(places: int) -> int:
    return min(MOST_TRAJECTORIES, max(_MOST_PLACE_TRAJECTORIES // places, _FEWEST_TRAJECTORIES))


def quantiles_by_age(runs: Sequence[Run], lags: Floats, central: Floats, threads: int) -> Stored:
    """Finish the runs. Gives [population or migration, place, model, step, sex, age, quantile].

    Each place's population is taken `lags` periods before a period's end. It is the centre's at
    that date, `central` [place, step, sex, age], times the trajectory's interpolated ratio to it.
    """
    forecast = runs[0].forecast
    ends, lag = forecast.centre.population, lags[:, None, None, None]
    bend = ratio(central, lag * ends[:, :-1] + (1 - lag) * ends[:, 1:], empty=1.0)
    _, _, sexes, ages = ends.shape
    cells = (2, len(forecast.fits), ages, sexes, len(lags) + len(forecast.regions))
    values = np.empty((*cells, runs[-1].trajectories.stop), np.float32)
    found = np.empty((forecast.steps, *cells, len(QUANTILES)), np.float32)

    def advance(run: Run) -> None:
        starts = list(run.populations)
        earlier, later = (as_batch((share * bend)[:, run.step]) for share in (lag, 1 - lag))
        own = values[..., run.trajectories.start : run.trajectories.stop]
        for model, (start, period) in enumerate(zip(starts, run.advance(), strict=True)):
            population = start * earlier + period.population * later
            for kind, each in enumerate((population, period.net_migration)):
                own[kind, model, ..., : len(lags), :] = each.T
                own[kind, model, ..., len(lags) :, :] = sum_places(forecast.regions, each).T

    def summarise(cell: tuple[int, ...]) -> None:
        found[runs[0].step - 1][cell] = quantiles(values[cell])

    with ThreadPoolExecutor(threads) as pool:
        for _ in range(forecast.steps):
            list(pool.map(advance, runs))
            list(pool.map(summarise, np.ndindex(cells[:3])))
    return found.transpose(1, 5, 2, 0, 4, 3, 6)
