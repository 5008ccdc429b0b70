from dataclasses import replace
from itertools import repeat

import numpy as np
import pytest

from agewise.demography.cohort_component import project_populations
from agewise.demography.stable import (
    momentum,
    net_reproduction_rate,
    stable_population,
    stationary_population,
)

pytestmark = pytest.mark.parametrize("years", [1, 5])


def long_run(rates):
    start = np.random.default_rng(0).uniform(0, 1000, rates.survival.shape)
    return project_populations(start, repeat(rates, 3000 // rates.years))


@pytest.mark.parametrize("tfr", [0.8, 2.1, 7])
def test_a_long_projection_converges_to_the_stable_population(make_rates, years, tfr):
    rates = make_rates(tfr, years)
    *_, before, last = long_run(rates)
    stable = stable_population(rates)
    assert stable.exists
    assert last / last.sum() == pytest.approx(stable.structure, rel=1e-8)
    assert np.log(last.sum() / before.sum()) / years == pytest.approx(stable.growth_rate)


def test_momentum_is_the_growth_left_at_replacement_fertility(make_rates, years):
    rates = make_rates(4, years)
    path = long_run(replace(rates, fertility=rates.fertility / net_reproduction_rate(rates)))
    assert momentum(path[0], rates) == pytest.approx(path[-1].sum() / path[0].sum())


@pytest.mark.parametrize("old_emigrants", [0, 400])
def test_fixed_immigration_leads_to_the_stationary_population(make_rates, years, old_emigrants):
    rates = make_rates(1.4, years, migrants=1000)
    rates.migration[:, 95 // years] -= old_emigrants
    stationary = stationary_population(rates)
    assert stationary.exists
    assert (stationary.population == 0).any() == bool(old_emigrants)
    assert long_run(rates)[-1] == pytest.approx(stationary.population)


@pytest.mark.parametrize(("tfr", "migrants"), [(2.5, 1000), (1.4, -1000), (2.5, -1000)])
def test_no_stationary_population_with_growth_or_emigration(make_rates, years, tfr, migrants):
    stationary = stationary_population(make_rates(tfr, years, migrants))
    assert not stationary.exists
    assert not stationary.population.any()


@pytest.mark.parametrize(("age", "men"), [(85, 1100), (20, 800)])
def test_women_who_sustain_births_are_not_enough(make_rates, years, age, men):
    """More men leave than people come, or more than their cohort has."""
    rates = make_rates(0.5, years, migrants=1000)
    rates.migration[1, age // years] -= men
    assert not stationary_population(rates).exists


def test_a_place_without_births_is_flagged_and_leaves_the_others_alone(make_rates, years):
    rates = make_rates(2, years)
    stable = stable_population(replace(rates, fertility=rates.fertility * [[0], [1]]))
    assert stable.exists.tolist() == [False, True]
    assert np.isfinite(stable.structure).all()
    assert stable.growth_rate[1] == pytest.approx(stable_population(rates).growth_rate)
