import numpy as np
import pytest

from agewise.demography.indicators import mean_age
from agewise.projection.mean_age import decompose_mean_age

AGES, YEARS = 12, 60


def history(births, survival, migration_factor):
    """Cohorts followed one by one; the open group keeps its survivors."""
    population = [np.linspace(900, 100, AGES)]
    cohorts = []
    for year in range(YEARS):
        now = population[-1]
        cohorts.append(np.array([births[year], *now[:-2], now[-2] + now[-1]]))
        population.append(cohorts[-1] * survival[year] * migration_factor[year])
    population, cohorts = np.array(population), np.array(cohorts)
    return population, cohorts, cohorts * (1 - survival), population[1:]


def drivers(*varying, seed=0):
    generator = np.random.default_rng(seed)
    constant = {"births": np.full(YEARS, 1000.0), "mortality": 0.7, "migration": 1.02}
    shapes = {"births": YEARS, "mortality": (YEARS, AGES), "migration": (YEARS, AGES)}
    values = [
        constant[name] * generator.uniform(1 - 0.3 * (name in varying), 1, shape)
        for name, shape in shapes.items()
    ]
    values[1][:, -1] = 0.1
    return values


@pytest.mark.parametrize("cause", ["births", "mortality", "migration"])
def test_a_single_planted_cause_takes_the_whole_change(cause):
    change = decompose_mean_age(*history(*drivers(cause)))
    assert np.abs(change.total[30:]).max() > 0.01
    assert getattr(change, cause)[30:] == pytest.approx(change.total[30:], abs=1e-4)
    for other in {"births", "mortality", "migration"} - {cause}:
        assert getattr(change, other) == pytest.approx(0, abs=1e-10)


def test_a_short_history_leaves_a_part_unexplained_which_then_dies_out():
    population, *components = history(*drivers("births", "mortality", "migration"))
    change = decompose_mean_age(population, *components)
    assert change.total.sum() == pytest.approx(mean_age(population[-1]) - mean_age(population[0]))
    assert change.unexplained[0] == change.total[0]
    assert change.traced_share[3] == pytest.approx(
        100 * population[4, :3].sum() / population[4].sum()
    )
    assert change.unexplained[30:] == pytest.approx(0, abs=1e-10)
    assert change.traced_share[30:] == pytest.approx(100)


def test_empty_cohorts_give_finite_effects():
    births, survival, migration = drivers("births", "mortality")
    births[20], survival[25, 4] = 0, 0
    change = decompose_mean_age(*history(births, survival, migration))
    assert np.isfinite(change.unexplained).all()
    assert change.traced_share[26] < 95
