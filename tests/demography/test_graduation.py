"""Graduation and smoothing, against closed forms and planted values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit

from agewise.demography import graduation, intercensal
from agewise.demography.life_table import abridged_ages, life_table
from agewise.demography.old_age_mortality import smooth_old_ages
from agewise.demography.survival_ratios import rates_from_survival_ratios

AGES = np.arange(101)
RATES = np.array([[2e-5], [4e-5]]) * np.exp(0.1 * (AGES + 0.5)) + 4e-4 + 0.02 * np.exp(-2.5 * AGES)


@pytest.mark.parametrize("seed", range(5))
def test_split_counts_keep_totals_and_sign(seed):
    random = np.random.default_rng(seed)
    widths = random.integers(1, 8, 20)
    counts = random.lognormal(5, 3, (50, 20)) * (random.random((50, 20)) > 0.2)
    single = graduation.split_counts(counts, widths, random.random(widths.sum()))
    assert single.min() >= 0
    assert_allclose(np.add.reduceat(single, np.cumsum(widths) - widths, -1), counts, rtol=1e-12)


def test_an_exponential_is_split_exactly():
    truth = np.exp(-0.03 * np.arange(100))
    assert_allclose(
        graduation.split_counts(truth.reshape(-1, 5).sum(1), [5] * 20), truth, rtol=1e-9
    )


def test_abridged_rates_give_back_the_single_ages():
    table, starts = life_table(RATES), abridged_ages()
    abridged = np.add.reduceat(table.dx, starts, -1) / np.add.reduceat(
        table.person_years, starts, -1
    )
    single = graduation.split_death_rates(abridged, np.diff(starts))
    assert_allclose(single[:, 15:], RATES[:, 15:], rtol=0.03)
    assert_allclose(life_table(single).ex[:, [0, 65]], table.ex[:, [0, 65]], atol=0.01)


def test_a_catastrophe_does_not_ripple():
    annual = graduation.split_periods(np.array([1.0, 1, 1, 9, 1, 1, 1]), axis=0)
    assert_allclose(annual.reshape(-1, 5).mean(1), [1, 1, 1, 9, 1, 1, 1])
    assert_allclose(annual[:5], 1, atol=0.02)


def test_a_closed_population_is_followed_along_its_cohorts():
    survival = life_table(RATES).survival_ratios()
    years = [np.random.default_rng(1).uniform(500, 1500, (2, 101))]
    for births in np.linspace(900, 1200, 10):
        before = years[-1]
        aged = np.column_stack([[births] * 2, before[:, :-2], before[:, -2:].sum(1)])
        years.append(aged * survival)
    truth = np.array(years)[None]
    filled = intercensal.interpolate_cohorts(truth[:, ::5], np.tile(survival, (1, 10, 1, 1)))
    assert_allclose(filled, truth, rtol=1e-10)


def test_migrants_are_spread_evenly_even_into_an_empty_cohort():
    counts = np.zeros((1, 2, 2, 101))
    counts[0, 0, :, 20], counts[0, 1, :, 25], counts[0, 1, :, 45] = 100, 150, 50
    filled = intercensal.interpolate_cohorts(counts, np.ones((1, 5, 2, 101)))
    assert_allclose([filled[0, k, 0, 20 + k] for k in range(6)], [100, 110, 120, 130, 140, 150])
    assert_allclose([filled[0, k, 0, 40 + k] for k in range(6)], [0, 10, 20, 30, 40, 50])


def closed_children(births):
    """Ages 0 to 9 on each 1 January from the fifth year of `births`, and the years' survival."""
    survival = np.random.default_rng(2).uniform(0.95, 1, (1, len(births), 2, 10))
    counts = np.zeros((1, len(births) + 1, 2, 10))
    for year, born in enumerate(births):
        entering = np.column_stack([[born] * 2, counts[0, year, :, :-1]])
        counts[0, year + 1] = entering * survival[0, year]
    return counts[:, 5:], survival[:, 5:], np.tile(births[None, 5:, None], 2)


def evened(counts):
    return np.repeat(counts.reshape(*counts.shape[:-1], -1, 5).mean(axis=-1), 5, axis=-1)


@pytest.mark.parametrize("step", [1, 5])
def test_children_are_split_as_the_survivors_of_births(step):
    truth, survival, births = closed_children(np.random.default_rng(1).uniform(800, 1200, 20))
    grouped = evened(truth[:, ::step])
    split = intercensal.split_children(grouped, survival, births, step)
    assert_allclose(split[:, 5 // step :, :, :5], truth[:, 5::step, :, :5])
    assert_allclose(evened(split), grouped)
    # The first count has no births before it, so its infants are those of the year after.
    assert_allclose(split[:, 0, :, 0], truth[:, 1, :, 0])


@pytest.mark.parametrize("born", [np.nan, 0, 1e6])
def test_births_that_are_unknown_or_cannot_be_leave_the_first_count_alone(born):
    truth, survival, births = closed_children(np.full(10, 1000.0))
    grouped = evened(truth[:, ::5])
    split = intercensal.split_children(grouped, survival, np.full_like(births, born), 5)
    assert_allclose(split[:, 0], grouped[:, 0])
    assert_allclose(evened(split), grouped)


def test_kannisto_recovers_planted_rates_where_nobody_lived():
    truth = np.broadcast_to(expit(-2.9 + 0.13 * (np.arange(111) + 0.5 - 80)), (1, 3, 2, 111))
    exposure = 1e6 * graduation.years_lived(truth) * (np.arange(111) < 104)
    observed = np.where(exposure > 0, truth, 0)
    smoothed, is_replaced = smooth_old_ages(observed, truth * exposure, exposure, True)
    assert_allclose(smoothed, truth, rtol=1e-4)
    assert np.flatnonzero(is_replaced[0, 0, 0])[0] == 95


def test_survival_ratios_give_back_their_life_table():
    table = life_table(RATES)
    recovered = life_table(rates_from_survival_ratios(table.survival_ratios()))
    assert_allclose(recovered.ex[:, [0, 1, 65]], table.ex[:, [0, 1, 65]], atol=0.02)
