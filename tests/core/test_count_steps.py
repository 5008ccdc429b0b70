"""Telling a step in the counts from migration, on arrays."""

import numpy as np
import pytest

from agewise.core.count_steps import Counts, find_steps
from agewise.demography.migrant_ages import standard_shares
from tests.broken_counts import DEATHS, POPULATION, SIZE, changed

UNKNOWN = np.full(10, np.nan)


def counts_of(population, deaths=DEATHS, stated=UNKNOWN):
    return Counts(population[:-1], population[1:], deaths, stated)


def with_migrants(rates, population=POPULATION):
    """Each year's migrants have the standard's ages, and stay."""
    stayed = np.zeros_like(population)
    for year, rate in enumerate(rates, start=1):
        stayed[year, :, 1:] = stayed[year - 1, :, :-1]
        stayed[year] += rate * SIZE * standard_shares(101)
    return population + stayed


@pytest.mark.parametrize("year", [2011, 2015, 2020])
@pytest.mark.parametrize("share", [-0.5, 0.08, 3])
def test_a_change_of_territory_is_found_in_any_year(year, share):
    assert find_steps(counts_of(*changed(year, share))) == {year - 2011: "territory"}


def test_mergers_in_successive_years_are_both_found():
    (first, _), (second, _) = changed(2015, 0.3), changed(2016, 0.2)
    assert find_steps(counts_of(first * second / POPULATION)) == {4: "territory", 5: "territory"}


@pytest.mark.parametrize("ages", [None, range(20, 46), range(60, 101)])
@pytest.mark.parametrize("share", [-0.04, 0.04])
def test_a_recount_is_taken_out_and_the_usual_migrants_stay(ages, share):
    population, deaths = changed(2016, share, ages)
    counts = counts_of(with_migrants([0.004] * 10, population), deaths)
    assert find_steps(counts) == {5: "recount"}
    planted = (population - POPULATION)[6].sum()
    assert counts.step(5, np.arange(10) == 5).sum() == pytest.approx(planted, rel=0.05)


@pytest.mark.parametrize(
    "rates",
    [
        [0.002] * 5 + [0.03] + [0.002] * 4,
        [0.01] * 9 + [0.035],
        [0.015] * 8 + [0, 0.015],
        [0] * 5 + [0.02] * 5,
    ],
    ids=["one wave", "a surge at the end", "closed borders", "a new level"],
)
def test_migration_is_no_step(rates):
    assert not find_steps(counts_of(with_migrants(rates)))


def test_the_offices_own_count_of_migrants_decides():
    population, deaths = changed(2016, -0.06, range(20, 46))
    stated = np.zeros(10)
    assert find_steps(counts_of(population, deaths, stated)) == {5: "recount"}
    stated[5] = (population - POPULATION)[6].sum()
    assert not find_steps(counts_of(population, deaths, stated))


def test_chance_in_villages_is_no_step():
    random = np.random.default_rng(1)
    for _ in range(100):
        population = [np.round(POPULATION[0] / 300)]
        for _ in range(10):
            aged = np.roll(population[-1], 1, axis=-1)
            aged[:, 0] = 7
            leaving = random.binomial(aged.astype(int), 0.1)
            population.append(aged - leaving + random.poisson(0.1 * population[0]))
        assert not find_steps(counts_of(np.array(population), DEATHS / 300))
