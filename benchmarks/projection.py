"""The projection engine beside a plain loop of Leslie matrices, one country at a time."""

import numpy as np

from agewise.demography.arrays import FEMALE, MALE, Floats
from agewise.demography.cohort_component import Rates, birth_shares, project
from agewise.demography.life_table import life_table
from benchmarks.harness import Result, best_time

PLACES, YEARS, AGES = 237, 80, 101


def inputs() -> tuple[Floats, list[Rates]]:
    """A release's worth of places, with rates that differ by place and year."""
    generator = np.random.default_rng(1)
    ages = np.arange(AGES)
    mx = 3e-4 + 2e-5 * np.exp(0.1 * ages)
    pattern = np.exp(-(((ages - 29) / 7) ** 2)) * ((ages >= 15) & (ages < 50))
    rates = [
        Rates(
            survival=life_table(mx * generator.uniform(0.5, 2, (PLACES, 2, 1))).survival_ratios(),
            fertility=generator.uniform(1, 5, (PLACES, 1)) * pattern / pattern.sum(),
            sex_ratio_at_birth=generator.uniform(1.03, 1.1, PLACES),
            migration=generator.normal(0, 20, (PLACES, 2, AGES)),
        )
        for _ in range(YEARS)
    ]
    return generator.uniform(1e3, 1e5, (PLACES, 2, AGES)), rates


def engine(population: Floats, rates: list[Rates]) -> Floats:
    for step in project(population, rates):
        population = step.population
    return population


def leslie_matrix(survival: Floats, fertility: Floats, shares: Floats) -> Floats:
    """The two-sex matrix, filled by array assignments rather than cell by cell."""
    matrix = np.zeros((2 * AGES, 2 * AGES))
    older = np.arange(1, AGES)
    births = fertility / 2
    births[:-1] += fertility[1:] * survival[FEMALE, 1:] / 2
    for sex in (FEMALE, MALE):
        first, last = sex * AGES, (sex + 1) * AGES - 1
        matrix[first + older, first + older - 1] = survival[sex, 1:]
        matrix[last, last] = survival[sex, -1]
        matrix[first, :AGES] = births * shares[sex] * survival[sex, 0]
    return matrix


def leslie_loop(population: Floats, rates: list[Rates]) -> Floats:
    result = np.empty_like(population)
    shares = [birth_shares(year.sex_ratio_at_birth) for year in rates]
    for place in range(len(population)):
        vector = population[place].ravel()
        for year, share in zip(rates, shares, strict=True):
            assert year.migration is not None
            matrix = leslie_matrix(year.survival[place], year.fertility[place], share[place])
            vector = np.maximum(matrix @ vector + year.migration[place].ravel(), 0)
        result[place] = vector.reshape(2, AGES)
    return result


def run() -> list[Result]:
    population, rates = inputs()
    ours, result = best_time(lambda: engine(population, rates), 9)
    peer, expected = best_time(lambda: leslie_loop(population, rates))
    np.testing.assert_allclose(result, expected, rtol=1e-9, atol=1e-6)
    millions = population.size * YEARS / 1e6
    return [
        Result(
            f"Projecting {PLACES} places for {YEARS} years, by sex and single age",
            f"{millions / ours:.0f} million cell-steps a second",
            f"a Leslie matrix for each place and year: {millions / peer:.1f} million",
            f"{peer / ours:.0f} times as fast",
            "at least 20 times",
            peer / ours >= 20,
        )
    ]
