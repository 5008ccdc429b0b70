import numpy as np
import pytest
from scipy.stats import poisson

from agewise.demography.arrays import ratio
from agewise.mortality.age_bands import age_bands, pool
from agewise.mortality.common_factor import fit_common_factor
from agewise.mortality.forecast import forecast_life_expectancy
from agewise.mortality.selection import Specification, fit_models, score_periods
from benchmarks.gnm import fit_with_gnm, has_gnm
from benchmarks.planted_mortality import plant

SPEC = Specification(4, True, False, 3, 30, 100, 200)


def fitted_rates(levels, loadings, indices):
    return np.exp(levels[:, None] + (indices.mT @ loadings).swapaxes(1, 2))


@pytest.mark.parametrize("factors", [0, 1])
def test_planted_parameters_are_recovered_exactly_without_noise(factors):
    truth = plant(years=25, ages=30, factors=factors)
    fit = fit_common_factor(truth.rates * truth.exposure, truth.exposure, factors, joint=True)
    assert fit.converged.all()
    np.testing.assert_allclose(fit.levels[0], truth.levels, atol=1e-6)
    np.testing.assert_allclose(fit.loadings[0], truth.loadings, atol=1e-6)
    np.testing.assert_allclose(fit.indices, truth.indices, atol=1e-5)


def test_the_conditional_fit_recovers_planted_parameters_from_noisy_deaths():
    truth = plant(people=1e6)
    fit = fit_common_factor(truth.deaths, truth.exposure, 1)
    assert np.abs(fit.levels[0] - truth.levels).max() < 0.04
    for sex in range(2):
        for factor, least in enumerate([0.99, 0.85]):
            assert (
                np.corrcoef(fit.loadings[0, sex, factor], truth.loadings[sex, factor])[0, 1] > least
            )
            pair = fit.indices[0, sex, factor], truth.indices[0, sex, factor]
            assert abs(np.corrcoef(*pair)[0, 1]) > least
    drift = np.diff(fit.indices[0, 0, 0]).mean()
    assert drift == pytest.approx(np.diff(truth.indices[0, 0, 0]).mean(), rel=0.03)


def test_parameters_meet_the_constraints_and_give_the_reported_likelihood():
    truth = plant(places=3, years=20, ages=25, factors=2)
    fit = fit_common_factor(truth.deaths, truth.exposure, 2)
    np.testing.assert_allclose(fit.loadings.sum(-1), 1)
    np.testing.assert_allclose(fit.indices.sum(-1), 0, atol=1e-9)
    np.testing.assert_array_equal(fit.indices[:, 0, 0], fit.indices[:, 1, 0])
    expected = fitted_rates(fit.levels, fit.loadings, fit.indices) * truth.exposure
    likelihood = poisson.logpmf(truth.deaths, expected).sum((1, 2, 3))
    np.testing.assert_allclose(fit.log_likelihood, likelihood, rtol=1e-9)
    assert (fit.parameters == 2 * 25 + 5 * (25 + 20 - 2)).all()


@pytest.mark.skipif(not has_gnm(), reason="R's gnm is not installed")
@pytest.mark.parametrize(("factors", "likelihood"), [(2, "conditional"), (1, "joint")])
def test_the_likelihood_is_as_high_as_gnm_finds(factors, likelihood):
    truth = plant(years=14, ages=16, factors=factors, people=1e6)
    fit = fit_common_factor(truth.deaths, truth.exposure, factors, joint=likelihood == "joint")
    theirs, _ = fit_with_gnm(truth.deaths[0], truth.exposure[0], factors, likelihood)
    assert fit.deviance[0] == pytest.approx(theirs, abs=0.01)


@pytest.mark.parametrize("factors", [0, 1])
def test_bic_finds_the_planted_number_of_factors(factors):
    truth = plant(places=4, years=30, ages=50, factors=factors, people=3e5)
    fit = fit_common_factor(truth.deaths, truth.exposure, 4, choose=True)
    assert (fit.factors == factors).all()
    np.testing.assert_allclose(fit.bic, np.nanmin(fit.bic_by_factors, axis=1))


def test_a_fit_does_not_depend_on_the_places_fitted_with_it():
    truth = plant(places=4, years=20, ages=30)
    together = fit_common_factor(truth.deaths, truth.exposure, 2)
    alone = fit_common_factor(truth.deaths[2:3], truth.exposure[2:3], 2)
    np.testing.assert_allclose(together.indices[2], alone.indices[0], atol=1e-9)


def test_cells_without_exposure_carry_no_weight():
    truth = plant(years=20, ages=30, factors=0)
    deaths, exposure = truth.rates * truth.exposure, truth.exposure.copy()
    exposure[0, 3, 1, -4:] = 0
    fit = fit_common_factor(deaths, exposure, 0)
    np.testing.assert_allclose(fit.indices, truth.indices, atol=1e-5)
    assert fit.cells[0] == deaths.size - 4


def test_running_out_of_iterations_is_not_convergence():
    truth = plant(years=20, ages=30)
    assert not fit_common_factor(truth.deaths, truth.exposure, 0, max_iterations=1).converged[0]


def test_a_likelihood_without_a_maximum_is_not_convergence_and_spares_other_places():
    truth = plant(places=2, years=20, ages=30, factors=0)
    truth.deaths[0, 5] = 0
    assert fit_common_factor(truth.deaths, truth.exposure, 0).converged.tolist() == [False, True]


def test_the_period_starts_after_a_break_in_the_trend():
    truth = plant(ages=30, factors=0, people=1e6)
    index = -0.6 * np.maximum(np.arange(41) - 15, 0)
    rates = np.exp(truth.levels + index[:, None, None] * truth.loadings[:, 0])
    deaths = np.random.default_rng(3).poisson(rates * truth.exposure).astype(float)
    scores = score_periods(deaths, truth.exposure, np.arange(41), [0, 5, 10, 15, 20], SPEC)[0]
    assert scores[:3].min() > 3
    np.testing.assert_allclose(scores[3:], 1, atol=0.1)


def test_sparse_ages_are_pooled_until_each_sex_has_enough_deaths():
    deaths = np.array([[1, 9, 2, 2, 9, 9, 9], [1, 9, 9, 9, 9, 9, 9]], float)[None, None]
    bands = age_bands(deaths, minimum_deaths=4, last_band_from=5)
    assert bands.tolist() == [[0, 0, 1, 1, 2, 3, 3]]
    assert pool(deaths, bands)[0, 0, 0].tolist() == [10, 4, 9, 18]


def test_a_small_town_with_mostly_empty_cells_converges_on_its_trend():
    truth = plant(places=6, factors=0, people=60)
    assert (truth.deaths == 0).mean() > 0.5
    (model,) = fit_models(truth.deaths[:6], truth.exposure, np.arange(41), np.zeros(6, int), SPEC)
    assert model.fit.converged.all()
    np.testing.assert_allclose(model.loadings[:, :, 0].sum(-1), 1)
    observed = truth.deaths[:, -1] / truth.exposure[:, -1]
    start, is_fitted = model.jump_off(observed)
    assert is_fitted.all()
    errors = [np.abs(rates - truth.rates[:, -1])[..., 50:90].mean() for rates in (start, observed)]
    assert errors[0] < errors[1] / 3
    assert np.median(model.index_models.common.drift) == pytest.approx(-2, abs=0.7)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["constant", "catastrophe", "sparse", "one_band", "empty_ages"])
def test_odd_histories_give_a_finite_forecast_or_a_flag(kind):
    truth = plant(
        places=12, years=21, factors=0, people={"sparse": 8, "one_band": 1}.get(kind, 1e4)
    )
    deaths, exposure = truth.deaths, truth.exposure
    if kind == "constant":
        deaths = np.exp(truth.levels) * exposure
    elif kind == "catastrophe":
        deaths[np.arange(12), np.arange(9, 21)] += 0.4 * exposure[:, 0]
    elif kind == "empty_ages":
        exposure[..., 70:] = deaths[..., 70:] = 0
    observed = np.where(exposure > 0, ratio(deaths, exposure), truth.rates)
    steps = np.arange(21)
    starts = 5 * score_periods(deaths, exposure, steps, [0, 5], SPEC).argmin(1)
    for model in fit_models(deaths, exposure, steps, starts, SPEC):
        assert model.fit.converged.all() or kind in ("sparse", "one_band")
        np.testing.assert_allclose(model.loadings.sum(-1), 1)
        forecast = forecast_life_expectancy(
            model.jump_off(observed[model.places, -1])[0],
            model.loadings,
            model.index_models,
            steps * 4.0,
            np.arange(101),
        )
        assert (forecast["e0_lower_95"] > 0).all()
        assert (forecast["e0_upper_95"] < 150).all()


def test_an_ageing_village_with_constant_rates_shows_no_trend():
    truth = plant(years=30, factors=0, people=5)
    exposure = truth.exposure * np.exp(np.outer(np.arange(30), np.arange(101)) / 2000)[:, None]
    deaths = np.exp(truth.levels) * exposure
    (model,) = fit_models(deaths, exposure, np.arange(30), np.zeros(1, int), SPEC)
    assert model.bands.max() == 0
    assert abs(model.index_models.common.drift).max() < 1e-6
