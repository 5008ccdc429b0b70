from dataclasses import replace
from itertools import repeat

import numpy as np
import pytest

from agewise.demography.cohort_component import Rates, project, project_populations, step


def random_rates(generator, leading, ages, years):
    fertility = generator.uniform(0, 0.3, (*leading, ages))
    fertility[..., [0, -1]] = 0
    return Rates(
        survival=generator.uniform(-0.1, 1.1, (*leading, 2, ages)).clip(0, 1),
        fertility=fertility,
        sex_ratio_at_birth=generator.uniform(1, 1.2, leading),
        migration=generator.normal(0, 60, (*leading, 2, ages)),
        migration_rate=generator.normal(0, 0.5, (*leading, 2, ages)),
        years=years,
    )


def test_one_step_worked_by_hand():
    rates = Rates(
        survival=np.array([[0.9, 0.8, 0.5], [0.8, 0.7, 0.4]]),
        fertility=np.array([0, 0.2, 0]),
        sex_ratio_at_birth=1.5,
        migration=np.array([[0, 6, 0], [0, 0, -100]]),
        migration_rate=np.array([[0, 0.1, 0], [0, 0, 0]]),
        years=5,
    )
    result = step(np.array([[100.0, 60, 40], [110, 50, 30]]), rates)
    # 5 years x 0.2 x the mean of 60 and 80 women.
    assert result.births == pytest.approx([28, 42])
    assert result.population == pytest.approx(np.array([[25.2, 94, 50], [33.6, 77, 0]]))
    assert result.net_migration == pytest.approx(np.array([[0, 14, 0], [0, 0, -32]]))
    assert result.deaths == pytest.approx(np.array([[2.8, 20, 50], [8.4, 33, 48]]))


@pytest.mark.parametrize("seed", range(20))
def test_people_are_conserved_and_no_count_is_negative(seed):
    generator = np.random.default_rng(seed)
    years, ages = (1, 101) if seed % 2 else (5, 21)
    population = generator.uniform(-20, 100, (4, 2, ages)).clip(0)
    for result in project(population, random_rates(generator, (4, 12), ages, years).each_step()):
        change = result.births + (result.net_migration - result.deaths).sum(axis=-1)
        assert result.population.sum(axis=-1) == pytest.approx(population.sum(axis=-1) + change)
        assert min(result.population.min(), result.deaths.min(), result.births.min()) >= 0
        population = result.population


def test_places_and_trajectories_at_once_equal_each_alone():
    generator = np.random.default_rng(0)
    population = generator.uniform(0, 100, (3, 2, 21))
    rates = random_rates(generator, (3,), 21, 5)
    fertility = rates.fertility * generator.uniform(0.5, 2, (4, 1, 1))
    together = project_populations(population, repeat(replace(rates, fertility=fertility), 6))
    assert together.shape == (4, 3, 7, 2, 21)
    for trajectory, place in np.ndindex(4, 3):
        own = replace(rates.at(place), fertility=fertility[trajectory, place])
        alone = project_populations(population[place], repeat(own, 6))
        assert together[trajectory, place] == pytest.approx(alone)
