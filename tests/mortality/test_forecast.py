import numpy as np
import pytest
from statsmodels.regression.linear_model import burg
from statsmodels.tsa.arima_process import ArmaProcess

from agewise.demography.life_table import life_table
from agewise.mortality.common_factor import fit_common_factor
from agewise.mortality.forecast import IndexModels, forecast_life_expectancy, forecast_rates
from agewise.mortality.time_series import fit_autoregression, fit_random_walk
from benchmarks.planted_mortality import plant

AGES = np.arange(101)


def test_random_walk_by_hand_with_a_year_left_out():
    walk = fit_random_walk(np.array([0.0, -1, -6, -8]), np.array([0, 1, 3, 4]))
    assert walk.drift == -2
    assert walk.variance == pytest.approx((1 + 1 / 2 + 0) / 2)
    change, variance = walk.forecast(np.array([4.0]))
    assert (change[0], variance[0]) == (-8, 0.75 * (4 + 16 / 4))


def test_autoregression_agrees_with_statsmodels():
    process = ArmaProcess([1, -1.1, 0.5])
    series = process.generate_sample(400, distrvs=np.random.default_rng(1).standard_normal)
    series -= series.mean()
    model = fit_autoregression(series, np.arange(400), 3)
    assert model.order == 2
    coefficients, _ = burg(series, 2)
    np.testing.assert_allclose(model.coefficients, [*coefficients, 0])
    change, variance = model.forecast(np.arange(1.0, 6))
    assert series[-1] + change[0] == pytest.approx(coefficients @ series[:-3:-1])
    weights = ArmaProcess([1, *-coefficients]).impulse_response(5)
    np.testing.assert_allclose(variance, model.variance * np.cumsum(weights**2))


def test_autoregression_bridges_years_left_out():
    series = ArmaProcess([1, -0.8]).generate_sample(
        3000, distrvs=np.random.default_rng(2).standard_normal
    )
    steps = np.flatnonzero(np.arange(3000) % 5 != 2)
    assert fit_autoregression(series[steps], steps, 1).coefficients[0] == pytest.approx(
        0.8, abs=0.03
    )


def test_autoregression_is_stationary_even_for_trends_and_explosions():
    years = np.arange(30)
    walks = np.random.default_rng(3).normal(size=(200, 30)).cumsum(-1)
    series = np.vstack([walks, years, 1.2**years, np.zeros(30)])
    model = fit_autoregression(series - series.mean(-1, keepdims=True), years, 3)
    assert all(np.abs(np.roots([1, *-row])).max() < 1 + 1e-9 for row in model.coefficients)


@pytest.fixture(scope="module")
def fitted():
    truth = plant(people=1e6)
    fit = fit_common_factor(truth.deaths, truth.exposure, 2)
    jump_off = truth.deaths[:, -1] / truth.exposure[:, -1]
    return jump_off, fit.loadings, IndexModels.fit(fit.indices, np.arange(41), 3)


def test_the_forecast_starts_from_observed_rates_and_the_sex_ratio_settles(fitted):
    jump_off, loadings, models = fitted
    rates = forecast_rates(jump_off, loadings, models.forecast(np.array([0.0, 400, 500]))[0])[0]
    np.testing.assert_array_equal(rates[0], jump_off[0])
    np.testing.assert_allclose(rates[1, 1] / rates[1, 0], rates[2, 1] / rates[2, 0], rtol=1e-6)


def test_intervals_agree_with_simulation(fitted):
    jump_off, loadings, models = fitted
    horizons = np.array([1.0, 10, 40])
    result = forecast_life_expectancy(jump_off, loadings, models, horizons, AGES)
    change, variance = models.forecast(horizons)
    random = np.random.default_rng(4)
    noise = random.normal(size=(8000, *change.shape[1:]))
    noise /= np.sqrt(random.chisquare(39, size=(8000, 1, 1, 1)) / 39)
    e0 = life_table(forecast_rates(jump_off, loadings, change + noise * np.sqrt(variance))).e0
    width = (result["e0_upper_95"] - result["e0_lower_95"])[0]
    for name, quantile in {
        "lower_95": 2.5,
        "lower_80": 10,
        "upper_80": 90,
        "upper_95": 97.5,
    }.items():
        error = result[f"e0_{name}"][0] - np.percentile(e0, quantile, axis=0)
        assert np.abs(error / width).max() < 0.025


def test_intervals_cover_the_truth_as_often_as_they_claim():
    truth = plant(places=300, years=35, ages=21, factors=0, people=1e8, seed=5)
    ages = np.array([0, 1, *range(5, 100, 5)])
    fit = fit_common_factor(truth.deaths[:, :25], truth.exposure[:, :25], 0)
    models = IndexModels.fit(fit.indices, np.arange(25), 3)
    result = forecast_life_expectancy(
        truth.rates[:, 24], fit.loadings, models, np.array([10.0]), ages
    )
    actual = life_table(truth.rates[:, -1:], ages).e0
    for level, tolerance in ((80, 6), (95, 3.5)):
        inside = (result[f"e0_lower_{level}"] < actual) & (actual < result[f"e0_upper_{level}"])
        assert 100 * inside.mean() == pytest.approx(level, abs=tolerance)
