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
