"""The one method for the age pattern of future mortality."""

import numpy as np
import pytest

from agewise.demography.indicators import prospective_threshold
from agewise.demography.life_table import abridged_ages, life_table
from agewise.mortality.age_pattern import at_life_expectancy
from agewise.mortality.five_year import forecast_periods
from validation.forecast_data import read_wpp2019
from validation.mortality import far_coverage, old_age_errors

AGES = np.arange(111)
SILER = np.array([[1.0], [1.5]]) * (0.02 * np.exp(-2.0 * AGES) + 5e-4 + 3e-5 * np.exp(0.095 * AGES))


def grouped(mx, ages):
    table = life_table(mx)
    return np.add.reduceat(table.dx, ages, -1) / np.add.reduceat(table.person_years, ages, -1)


def threshold(mx, ages=None):
    return prospective_threshold(life_table(mx, ages).ex, ages)


@pytest.fixture(scope="module")
def wpp(shared):
    return read_wpp2019(shared / "data").history.vital.mx


def test_rates_reach_any_life_expectancy_and_stay_put_at_their_own():
    targets = np.array([20.0, 45, 70, 90, 110])[:, None] + [2, -2]
    assert life_table(at_life_expectancy(SILER, targets)).e0 == pytest.approx(targets)
    assert at_life_expectancy(SILER, life_table(SILER).e0) == pytest.approx(SILER)


@pytest.mark.parametrize(
    "ages", [abridged_ages(), abridged_ages(85), np.arange(86)], ids=["100+", "85+", "single 85+"]
)
def test_the_grouping_of_ages_hardly_moves_the_threshold(ages):
    targets = np.array([60.0, 80, 90])[:, None] + [2, -2]
    moved = at_life_expectancy(grouped(SILER, ages), targets, ages)
    assert threshold(moved, ages) == pytest.approx(
        threshold(at_life_expectancy(SILER, targets)), abs=0.25
    )


def test_at_the_true_e0_old_age_mortality_is_as_it_came_about(wpp):
    """Lowering all ages alike instead puts the threshold over a year too high in 20 years."""
    ages, later = abridged_ages(), wpp[:, 13]
    moved = at_life_expectancy(wpp[:, 9], life_table(later, ages).e0, ages, last_year=1999)
    errors = threshold(moved, ages) - threshold(later, ages)
    assert abs(np.median(errors)) < 0.2
    assert np.abs(errors).mean() < 0.9


@pytest.mark.parametrize("origin", [1980, 1990, 2000, 2010])
def test_the_forecast_of_old_age_mortality_has_little_bias(wpp, origin):
    """Half a year on the threshold is about 4% on the POADR."""
    errors = old_age_errors(wpp, origin)
    assert errors[["threshold, median", "e65, median"]].abs().max(axis=None) < 0.5


def test_bounds_hold_beyond_the_twenty_years_that_they_are_calibrated_on(wpp):
    """These forecasts met AIDS and the Soviet collapse."""
    missed = [far_coverage(wpp, origin) for origin in (1975, 1980, 1985)]
    assert 2 < np.mean([each["below"] + each["above"] for each in missed]) < 10


@pytest.mark.parametrize("is_exposure_known", [True, False])
def test_a_few_deaths_at_the_oldest_ages_do_not_run_away(is_exposure_known):
    """With 15 years left in the open group, the threshold would leap to the open age."""
    ages = abridged_ages()
    true = grouped(SILER, ages) * 0.93 ** np.arange(8)[:, None, None]
    exposure = 700 * life_table(true, ages).person_years * np.ones((40, 1, 1, 1))
    counted = np.random.default_rng(1).poisson(true * exposure) / exposure
    found = forecast_periods(counted, 2019, 16, exposure if is_exposure_known else None)
    thresholds = threshold(found.mx, ages)
    assert np.abs(np.diff(thresholds, axis=1)).max() < 2
    expected = threshold(at_life_expectancy(true[-1], found.e0, ages), ages)
    assert np.abs(thresholds - expected).max() < 3
