"""The sampling intervals of life expectancy, in a seeded simulation of the core's steps."""

import numpy as np
import pytest

from agewise.core.smoothed_rates import life_table_rates
from agewise.demography.life_table import life_table
from agewise.demography.sampling_error import standard_error
from tests.odd_inputs import ODD_NAME
from tests.samples import stationary_country

POPULATION, DEATHS = (np.add.reduceat(each[0], range(101), -1) for each in stationary_country())
SEXES = np.arange(3)


def with_both(counts):
    return np.concatenate([counts, counts.sum(axis=-2, keepdims=True)], axis=-2)


def coverage(people, growth, places=1500):
    """By age (0 and 65) and sex, among places that each have one year of deaths."""
    shape = POPULATION * np.exp(-growth * np.arange(101))
    exposure = np.broadcast_to(people * shape / shape.sum(), (places, 1, 2, 101))
    expected = exposure * DEATHS / POPULATION
    deaths = np.random.default_rng(7).poisson(expected).astype(float)
    truth = life_table(with_both(expected[0]) / with_both(exposure[0]), sex=SEXES).ex
    mx, _ = life_table_rates(np.full(deaths.shape, np.nan), deaths, exposure, is_hmd=False)
    table = life_table(mx, sex=SEXES)
    errors = (standard_error(table, with_both(deaths), with_both(exposure), age) for age in (0, 65))
    return np.array(
        [
            (abs(table.ex - truth)[..., age] < 1.96 * error).mean(axis=(0, 1))
            for age, error in zip((0, 65), errors, strict=True)
        ]
    )


@pytest.mark.parametrize("growth", [0, 0.01])
@pytest.mark.parametrize("people", [5_000, 20_000, 500_000])
def test_intervals_cover_about_95_per_cent(people, growth):
    found = coverage(people, growth)
    assert 0.925 < found.min() <= found.max() < 0.975, found


def test_only_counted_deaths_give_an_interval_and_small_places_are_marked(odd_warehouse):
    assert odd_warehouse.execute("""
        select distinct location_name, lower_95 is not null, is_small from marts.life_expectancy
        where year = 2003 and (dataset in ('hmd', 'own') or location_id in (10100, 10103))
        order by all
    """).fetchall() == [
        (ODD_NAME, True, True),
        ("Avaloria", False, False),
        ("Belgium", True, False),
        ("Dunmere Atoll", False, True),
        ("East Germany", False, False),
        ("France", True, False),
        ("Grouped", True, False),
        ("Iceland", False, False),
        ("Scotland", True, False),
    ]
