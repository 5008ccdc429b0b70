import numpy as np
import pytest

from agewise.demography import indicators


@pytest.mark.parametrize("years", [1, 5])
def test_a_rectangular_population(years):
    population = np.ones(100 // years)
    assert indicators.mean_age(population, years) == pytest.approx(50)
    assert indicators.median_age(population, years) == pytest.approx(50)
    assert indicators.share_from(population, 65, years) == pytest.approx(35)
    assert indicators.support_ratio(population, years) == pytest.approx(50 / 35)
    ratios = indicators.dependency_ratio(population, [65, 72.5], years)
    assert ratios == pytest.approx([70, 100 * 27.5 / 57.5])


def test_the_median_splits_its_age_group():
    assert indicators.median_age(np.array([10.0, 40, 10, 0]), 5) == pytest.approx(7.5)


def test_the_threshold_is_the_last_crossing():
    ex = np.array([[16, 14, 18, 14, 2], [14, 13, 12, 9, 2], [40, 30, 25, 20, 16]], float)
    thresholds = indicators.prospective_threshold(ex, [0, 1, 5, 10, 15])
    assert thresholds == pytest.approx([8.75, 0, 15])
