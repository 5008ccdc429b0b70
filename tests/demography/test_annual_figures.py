"""Single years from coarser figures, against real series that were coarsened for the test."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.demography import annual_mortality, intercensal
from agewise.demography.life_table import abridged_ages, life_table
from agewise.demography.mid_year import from_mid_year_means


def hmd(shared, name, years):
    """(1, year, sex, age), with 100+ open."""
    rows = pd.read_csv(shared / "data" / "hmd" / name, sep=r"\s+", skiprows=2, dtype={"Year": str})
    values = rows[rows.Year.isin(map(str, years))][["Female", "Male"]].to_numpy(float)
    return np.add.reduceat(values.reshape(1, len(years), 111, 2).swapaxes(2, 3), range(101), -1)


@pytest.mark.parametrize(("scale", "gain"), [(1, 5), (0.01, 1)])
def test_norways_first_of_january_is_recovered_from_rounded_means(shared, scale, gain):
    """At a hundredth of its size, rounding leaves little to gain over averaging the means again."""
    truth = scale * hmd(shared, "NOR.Population.txt", range(1950, 2024))
    means = np.round((truth[:, :-1] + truth[:, 1:]) / 2)
    recovered, averaged = (
        np.median(abs(estimate[:, :73, :, :90] / truth[:, :73, :, :90] - 1))
        for estimate in (from_mid_year_means(means), intercensal.to_first_of_january(means))
    )
    assert recovered < averaged / gain


@pytest.mark.parametrize("years", [2, 3, 40])
def test_a_stationary_population_stays_as_it_is_with_its_empty_ages(years):
    counts = np.broadcast_to(np.maximum(9e4 - 1e3 * np.arange(101), 0), (1, years, 2, 101))
    assert_allclose(from_mid_year_means(counts)[:, 1:], counts, atol=0.01, rtol=1e-5)


def test_the_influenza_of_1918_falls_on_swedens_young_adults_in_that_year(shared):
    years = range(1900, 1936)
    deaths, exposure = (hmd(shared, f"SWE.{x}_1x1.txt", years) for x in ("Deaths", "Exposures"))
    truth = life_table(deaths / np.maximum(exposure, 1e-9))
    died, lived = (
        np.add.reduceat(each[:, :-1].reshape(1, -1, 5, 2, 101).sum(axis=2), abridged_ages(), -1)
        for each in (deaths, exposure)
    )
    unknown = np.full((1, len(years)), np.nan)
    evidence = annual_mortality.Evidence(truth.e0, unknown, unknown, exposure)
    met = life_table(annual_mortality.meeting_evidence(died / lived, False, evidence))
    assert_allclose(met.e0, truth.e0, atol=1e-4)
    young_adults = np.s_[0, 17:20, :, 20:35]
    assert_allclose(met.mx[young_adults].mean(-1), truth.mx[young_adults].mean(-1), rtol=0.25)
    assert np.median(abs(met.ex - truth.ex)[..., 65]) < 0.25
