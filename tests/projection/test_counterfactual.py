from dataclasses import replace
from itertools import repeat

import numpy as np
import pytest

from agewise.demography.cohort_component import Rates, project, project_populations
from agewise.demography.indicators import dependency_ratio
from agewise.demography.rogers_castro import schedule
from agewise.projection.counterfactual import (
    counterfactual_rates,
    project_counterfactual,
    recorded_rates,
)
from agewise.scenarios.replacement import replacement_migration

START = np.linspace(1000, 10, 101) * np.ones((2, 1))


def counterfactuals(true_rates):
    steps = list(project(START, true_rates))
    population = np.stack([START, *(step.population for step in steps)])
    tables = np.stack([rates.survival for rates in true_rates])
    actual = recorded_rates(
        population,
        np.stack([step.cohorts for step in steps]),
        np.stack([step.deaths for step in steps]),
        # Only the age pattern is given: the level has to come from the births.
        np.stack([rates.fertility / rates.fertility.sum() for rates in true_rates]),
        tables,
    )
    scenarios = counterfactual_rates(actual, tables, np.zeros_like(tables))
    results = {name: project_populations(START, r.each_step()) for name, r in scenarios.items()}
    return population, results


def test_each_scenario_undoes_the_planted_change(make_rates):
    first = make_rates(2.5, migrants=300)
    truth = [
        replace(first, fertility=first.fertility * 0.98**t, survival=first.survival ** (0.97**t))
        for t in range(40)
    ]
    population, results = counterfactuals(truth)
    assert results["actual"] == pytest.approx(population)
    for name, held in {
        "constant_fertility": {"fertility": first.fertility},
        "constant_mortality": {"survival": first.survival},
        "zero_migration": {"migration": None},
    }.items():
        expected = project_populations(START, [replace(rates, **held) for rates in truth])
        assert results[name] == pytest.approx(expected, abs=1e-6)


def test_a_history_with_emptied_cohorts_is_retraced(make_rates):
    population, results = counterfactuals(list(repeat(make_rates(2, migrants=-20_000), 30)))
    assert (population == 0).any()
    assert results["actual"] == pytest.approx(population, abs=1e-9)
    assert all(np.isfinite(result).all() for result in results.values())


def test_emigrants_who_outnumber_their_cohort_become_rates(make_rates):
    """Two places truly lose 0.1% and 4% of young adults a year; then their fertility is halved."""
    first, years = make_rates(5), 100
    leaving = -np.array([0.001, 0.04])[:, None, None, None] * (abs(np.arange(101) - 28) < 10)
    true = Rates(
        np.broadcast_to(first.survival, (2, years, 2, 101)),
        np.broadcast_to(first.fertility, (2, years, 101)),
        1.05,
        migration_rate=np.broadcast_to(leaving, (2, years, 2, 101)),
    )
    steps = list(project(np.stack([START] * 2), true.each_step()))
    population = np.stack([steps[0].start, *(step.population for step in steps)], axis=1)
    moved = np.stack([step.net_migration for step in steps], axis=1)
    actual = replace(true, migration=moved, migration_rate=None)
    halved = replace(actual, fertility=true.fertility / 2)

    result, rule = project_counterfactual(population, actual, halved)
    by_number = project_populations(START, halved.each_step())
    by_rate = project_populations(START, replace(true, fertility=halved.fertility).each_step())
    assert rule.tolist() == [0, 2]
    assert (by_number[1] == 0).any()
    np.testing.assert_allclose(result, [by_number[0], by_rate[1]])


def test_replacement_migration_reaches_the_ratios_that_can_be_reached():
    survivors = np.stack([START] * 3)
    threshold = np.array([65, 71.3, 65])
    target = dependency_ratio(START.sum(axis=0), threshold) * [0.95, 1.05, 0.01]

    def spread(total):
        return total[:, None, None] * schedule() * np.full((2, 1), 0.5)

    total = replacement_migration(survivors, spread, threshold, target)
    reached = dependency_ratio((survivors + spread(total)).sum(axis=1), threshold)
    assert np.sign(total).tolist() == [1, -1, 0]
    assert reached[:2] == pytest.approx(target[:2])
    assert replacement_migration(survivors, spread, threshold, target, minimum=0)[1] == 0
