"""Choose the constants of migration's central path, anew at each origin, and write their file.

The constants for an origin are those with the least mean absolute error of net rates in WPP 2019,
over all earlier origins and up to four periods ahead, on outcomes up to that origin alone.
"""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from agewise.demography import cohort_component
from agewise.demography.arrays import Floats
from agewise.demography.cohort_component import Rates
from agewise.demography.life_table import abridged_ages, life_table
from agewise.demography.tuning import choose
from agewise.migration.central import CentralPath, balanced, central_path
from agewise.migration.level import CHOICES, PERIOD_YEARS, Design, future_rates, stored_design
from agewise.migration.past import Past
from validation.forecast_data import DATA, FIRST_YEAR, read_wpp2019
from validation.stored_parameters import ORIGINS, Rows, write

HORIZONS, FEWEST_PERIODS = 4, 3


@dataclass(frozen=True, eq=False)
class World:
    """Five-year periods from 1950."""

    population: Floats  # place, time, sex, age
    net: Floats  # place, period
    vital: Rates  # place, period

    @property
    def rates(self) -> Floats:
        """Net migrants per 1,000 a year of the people at risk."""
        at_risk = self.population[:, 1:].sum(axis=(-2, -1)) - self.net
        return 1000 / PERIOD_YEARS * self.net / at_risk


def read_world(data: Path = DATA) -> World:
    history = read_wpp2019(data).history
    mx, fertility, sex_ratio = history.vital
    survival = life_table(mx, abridged_ages()).survival_ratios()
    vital = Rates(survival, fertility, sex_ratio, years=PERIOD_YEARS)
    return World(history.population, history.net_migration, vital)


@cache
def _at_origin(world: World, time: int) -> tuple[Past, CentralPath]:
    at_risk = cohort_component.step(world.population[:, :-1], world.vital).survivors[:, :time]
    residual = world.population[:, 1 : time + 1] - at_risk
    past = Past(at_risk, residual, world.net[:, :time], PERIOD_YEARS)
    return past, central_path(past, HORIZONS, FIRST_YEAR + PERIOD_YEARS * time, Design())


@cache
def errors(world: World, time: int, design: Design) -> list[float]:
    """The mean absolute error at each horizon. Births and deaths follow the observed rates."""
    past, path = _at_origin(world, time)
    person_years = PERIOD_YEARS * path.people.sum(axis=(-2, -1))[:, None]
    path = replace(path, net=future_rates(past, HORIZONS, design) * person_years)
    population, found = path.people, []
    for step, observed in enumerate(world.rates[:, time : time + HORIZONS].T):
        survivors = cohort_component.step(population, world.vital.at(time + step)).survivors
        net = balanced(path.net_total(step, survivors))
        population = survivors + path.ages.net_by_age(net, survivors)
        predicted = 1000 / PERIOD_YEARS * net / survivors.sum(axis=(-2, -1))
        found.append(float(np.abs(predicted - observed).mean()))
    return found


def choose_design(world: World, year: int) -> Design:
    """The best constants for outcomes up to `year`."""
    end = (year - FIRST_YEAR) // PERIOD_YEARS

    def loss(design: Design) -> float:
        times = range(FEWEST_PERIODS, end)
        return float(np.mean([x for t in times for x in errors(world, t, design)[: end - t]]))

    return choose(Design(), CHOICES, loss)


def scores(world: World) -> pd.DataFrame:
    """From the last four origins, each with its own stored constants, beside persistence."""
    periods = world.net.shape[1]
    found = [
        (
            PERIOD_YEARS * (step + 1),
            error,
            np.abs(world.rates[:, time + step] - world.rates[:, time - 1]).mean(),
        )
        for time in range(periods - HORIZONS, periods)
        for step, error in enumerate(
            errors(world, time, stored_design(FIRST_YEAR + PERIOD_YEARS * time))
        )
    ]
    means = pd.DataFrame(found, columns=["years", "MAE", "persistence"]).groupby("years").mean()
    return means.assign(ratio=means["MAE"] / means["persistence"]).reset_index()


def design_rows(world: World, origins: Iterable[int] = ORIGINS) -> Rows:
    return {
        (str(year), name): np.array([value])
        for year in origins
        for name, value in asdict(choose_design(world, year)).items()
    }


if __name__ == "__main__":
    write("net_migration", design_rows(read_world()))
