"""Deaths drawn from a Poisson common factor model whose parameters are known."""

from dataclasses import dataclass

import numpy as np

from agewise.demography.arrays import Floats


@dataclass(frozen=True)
class Planted:
    deaths: Floats  # (place, year, sex, age)
    exposure: Floats
    rates: Floats
    levels: Floats  # (sex, age)
    loadings: Floats  # (sex, factor, age)
    indices: Floats  # (place, sex, factor, year)


def plant(
    places: int = 1,
    years: int = 41,
    ages: int = 101,
    factors: int = 1,
    people: float = 1e5,
    seed: int = 1,
) -> Planted:
    """Rates fall about 2% a year; each sex departs from that in its own waves over age."""
    random = np.random.default_rng(seed)
    age = np.linspace(0, 100, ages)
    female = 0.008 * np.exp(-age) + 4e-4 + 2e-5 * np.exp(0.1 * age)
    levels = np.log(np.stack([female, 1.5 * female]))

    loadings = np.empty((2, factors + 1, ages))
    loadings[:, 0] = 1.6 - age / 80
    for factor in range(1, factors + 1):
        loadings[:, factor] = 0.4 + np.cos(age * factor / 11 + np.array([[0.0], [2.0]]))
    loadings /= loadings.sum(-1, keepdims=True)

    shocks = random.normal(size=(places, 2, factors + 1, years)) * ages / 100
    indices = shocks.copy()
    indices[:, :, 0] = np.cumsum(1.5 * shocks[:, :1, 0] - ages / 50, axis=-1)
    for year in range(1, years):
        indices[:, :, 1:, year] += 0.7 * indices[:, :, 1:, year - 1]
    indices -= indices.mean(-1, keepdims=True)

    rates = np.exp(levels + (indices.mT @ loadings).swapaxes(1, 2))
    exposure = np.broadcast_to(people * np.exp(-((age / 85) ** 6)), rates.shape).copy()
    deaths = random.poisson(rates * exposure).astype(float)
    return Planted(deaths, exposure, rates, levels, loadings, indices)
