"""Planted crises and movements are found, and trends, chance and new levels are not."""

import numpy as np
import pytest

from agewise.demography.shocks import mass_movements, median, mortality_crises

YEARS = np.arange(30)
EXPOSURE = np.full((1, 30, 2), 1e6)
DEATHS = EXPOSURE * [0.002, 0.05] * 0.98 ** YEARS[:, None]


def years_of(found):
    return np.flatnonzero(np.isfinite(found[0])).tolist()


def crises(factors):
    return mortality_crises(DEATHS * np.asarray(factors)[:, None], EXPOSURE)


@pytest.mark.parametrize("years", [[10], [28, 29], [12, 13, 14, 15], [8, 20]])
def test_a_crisis_has_its_years_and_excess_deaths(years):
    excess = crises(np.where(np.isin(YEARS, years), 1.4, 1))
    assert years_of(excess) == years
    np.testing.assert_allclose(excess[0, years], 0.4 * DEATHS[0, years].sum(axis=-1), rtol=0.15)


@pytest.mark.parametrize(
    "factors",
    [1.04**YEARS, np.where(YEARS >= 10, 1.3, 1), np.where(YEARS == 20, 0.8, 1)],
    ids=["a steady rise", "a new level", "a mild year"],
)
def test_other_changes_of_mortality_are_no_crisis(factors):
    assert not years_of(crises(factors))


def test_an_ageing_population_has_no_crisis():
    exposure = EXPOSURE * np.where(YEARS[:, None] >= 25, [1, 2], 1)
    assert not years_of(mortality_crises(DEATHS * exposure / EXPOSURE, exposure))


@pytest.mark.parametrize("scale", [1e-4, 1e-3, 1e-2])
def test_chance_in_small_places_is_seldom_a_crisis(scale):
    deaths = np.random.default_rng(1).poisson(scale * DEATHS, (200, 30, 2))
    excess = mortality_crises(deaths, np.broadcast_to(scale * EXPOSURE, deaths.shape))
    assert np.isfinite(excess).mean() < 0.002


def movements(per_1000):
    return mass_movements(1000.0 * np.array([per_1000]), np.full((1, len(per_1000)), 1e6))


def test_a_flight_and_the_return_are_both_movements():
    excess, is_return = movements([-2] * 10 + [-60, -40] + [-2] * 4 + [12] * 7 + [-2] * 3)
    assert years_of(excess) == [10, 11, *range(16, 23)]
    assert excess[0, 10] == pytest.approx(-58_000)
    assert np.flatnonzero(is_return).tolist() == list(range(16, 23))


@pytest.mark.parametrize(
    "per_1000",
    [[40] * 20, [30] * 15 + [0, 0] + [30] * 3, [0] * 10 + [30] * 10, list(range(0, 60, 3))],
    ids=["high throughout", "closed borders", "a new level", "a steady rise"],
)
def test_lasting_migration_is_no_movement(per_1000):
    assert not years_of(movements(per_1000)[0])


def test_the_median_is_numpys():
    random = np.random.default_rng(1)
    values = np.where(random.random((200, 10)) < 0.3, np.nan, random.random((200, 10)))
    np.testing.assert_allclose(median(values), np.nanmedian(values, axis=-1))
