"""Small invented worlds for the forecast's methods."""

import numpy as np
import pytest

from agewise.demography.cohort_component import Rates, project
from agewise.demography.life_table import abridged_ages, life_table
from agewise.forecast.centre import AnnualPath
from agewise.forecast.history import History, ObservedFlows, VitalRates
from agewise.forecast.tables.inputs import Release
from agewise.forecast.tables.outlooks import prospects
from agewise.forecast.tables.results import results_table
from agewise.forecast.vital_paths import BOUND_SCORES
from agewise.settings import Settings

AGES = np.arange(101)
QUICK = {"trajectories": 40, "iterations": 40, "max_iterations": 40, "end_year": 2040}


def invent_history(places=12, periods=10, seed=0, is_world=True, gulf=False):
    """Places of very different sizes and ages. The first is in the Gulf if `gulf`."""
    random = np.random.default_rng(seed)
    ages = 5 * np.arange(21)
    youth = (
        random.uniform(0, 0.03, (places, 1, 1, 1))
        + np.linspace(0.01, 0, periods + 1)[:, None, None]
    )
    shape = np.exp(-youth * ages - (ages / 80) ** 6) * np.ones((2, 1))
    population = 10 ** random.uniform(3, 6, (places, 1, 1, 1)) * shape
    totals = population.sum(axis=(2, 3))[:, 1:]
    net = totals * random.normal(0, random.uniform(0.005, 0.05, (places, 1)), (places, periods))
    level = np.exp(np.cumsum(random.normal(-0.08, 0.05, (places, periods, 1, 1)), axis=1))
    mx = level * (0.001 + 6e-5 * np.exp(0.095 * abridged_ages())) * np.array([[1.0], [1.3]])
    tfr = 2.2 * np.exp(np.cumsum(random.normal(0, 0.05, (places, periods, 1)), axis=1))
    fertility = tfr / 35 * ((ages >= 15) & (ages < 50))
    place, period = (index.ravel() for index in np.indices((places, periods)))
    churn = totals * (random.uniform(0.01, 0.04, (places, 1)) + random.uniform(0, 0.004, net.shape))
    inflow = (churn + np.maximum(net, 0)).ravel()
    return History(
        population,
        net,
        VitalRates(mx, fertility, np.full((places, periods), 1.05)),
        ObservedFlows(place, period + 1.0, inflow, inflow - net.ravel()),
        is_world,
        (np.arange(places) == 0) & gulf,
        np.isin(np.arange(places), [1, 2]) & gulf,
        mx * np.exp(random.normal(-0.04, 0.02, (places, periods, 1, 1))),
        np.zeros((places, periods), bool),
    )


def invent_outlook(history, years=20, population=None, migration=None):
    """An annual projection of a history's places, with falling mortality and fertility.

    Unless `migration` [place, sex, age] is given, each second place sends young adults to the next.
    """
    if population is None:
        population = np.repeat(history.population[:, -1] / 5, 5, axis=-1)[..., :101]
    places, time = len(population), np.arange(years + 1)
    level = np.linspace(0.4, 1, places)[:, None, None, None] * np.exp(-0.01 * time)[:, None, None]
    mx = level * (0.001 + 6e-5 * np.exp(0.095 * AGES)) * np.array([[1.0], [1.3]])
    tfr = np.linspace(1.5, 3, places)[:, None] * np.exp(-0.004 * time[:-1])
    fertility = tfr[..., None] / 20 * ((AGES >= 20) & (AGES < 40))
    if migration is None:
        migration, sizes = np.zeros_like(population), population.sum(axis=(1, 2))
        for sender in range(0, places - 1, 2):
            moving = 1e-4 * sizes[sender : sender + 2].min() * ((AGES >= 18) & (AGES < 33))
            migration[sender], migration[sender + 1] = -moving, moving
    table = life_table(mx[:, :-1])
    net = np.repeat(migration[:, None], years, axis=1)
    steps = list(
        project(population, Rates(table.survival_ratios(), fertility, 1.05, net).each_step())
    )

    def stacked(name):
        return np.stack([getattr(step, name) for step in steps], axis=1)

    net, widening = stacked("net_migration"), np.sqrt(time[1:, None]) * BOUND_SCORES
    turnover = 0.002 * population.sum(axis=(1, 2))[:, None]
    return AnnualPath(
        population=np.concatenate([population[:, None], stacked("population")], axis=1),
        mx=mx,
        fertility=fertility,
        sex_ratio_at_birth=np.full((places, years), 1.05),
        net_migration=net,
        immigration=turnover + net.clip(0).sum(axis=(2, 3)),
        emigration=turnover + (-net).clip(0).sum(axis=(2, 3)),
        births=stacked("births").sum(axis=-1),
        deaths=stacked("deaths").sum(axis=(2, 3)),
        tfr=tfr,
        tfr_bounds=tfr[..., None] * np.exp(0.03 * widening),
        e0=table.e0,
        e0_bounds=table.e0[..., None] + 0.5 * widening[:, None],
        has_source_bounds=np.zeros((places, 2), bool),
    )


def release_of(history):
    """Its places are numbered from 1 and start in 2024. Their sum is 900."""
    places = len(history.population)
    ids, world = np.array([*range(1, places + 1), 900]), np.ones((1, places))
    return Release("d", ids, np.full(places + 1, 2024), world, history, np.zeros((places, 2), bool))


def results(release, outlook=None, threads=1, **chosen):
    """The rows of the marts, without dbt."""
    settings = Settings.model_validate({"forecast": QUICK | chosen}).forecast
    outlook = outlook or invent_outlook(release.history)
    found = prospects(release, [(np.arange(len(outlook.tfr)), outlook)], 15)
    return results_table([found], settings, 15, threads).read_pandas()


@pytest.fixture
def invent():
    return invent_history
