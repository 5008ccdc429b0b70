"""Small invented worlds for the forecast's methods."""

import numpy as np
import pytest

from agewise.demography.life_table import abridged_ages
from agewise.forecast.history import History, ObservedFlows, VitalRates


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
    )


@pytest.fixture
def invent():
    return invent_history
