import numpy as np
import pytest
from scipy import signal, stats

from agewise.forecast.convergence import diagnose
from agewise.forecast.draws import capped_gamma, paired_noise, truncated_normal
from agewise.forecast.model import Model, Sampling, fit
from agewise.forecast.sampler import Variant, WorldPrior, sample


def plant(places, periods, memory=0.0, seed=3):
    random = np.random.default_rng(seed)
    mu, phi = random.normal(0.02, 0.03, places), random.random(places)
    sigma = (4e-4 / random.gamma(3, size=places)) ** 0.5
    rates = [mu + sigma * random.normal(size=places)] * 2
    for _ in range(periods):
        error = random.normal(size=places)
        rates.append(
            mu + phi * ((1 - memory) * rates[-1] + memory * rates[-2] - mu) + sigma * error
        )
    return np.transpose(rates[1:]), np.stack([mu, phi, sigma])


@pytest.mark.parametrize("memory", [0, 0.4])
def test_planted_parameters_are_recovered(memory):
    rates, truth = plant(300, 25, memory)
    variant = Variant(memory=memory)
    posterior = sample(rates, np.random.default_rng(1), chains=2, iterations=500, variant=variant)
    low, high = np.quantile(posterior.places, [0.05, 0.95], axis=(1, 2))
    assert ((low < truth) & (truth < high)).mean(axis=1) == pytest.approx(0.9, abs=0.05)
    errors = posterior.world.mean(axis=(1, 2)) - [0.02, 0.03, 3, 4e-4]
    assert np.all(np.abs(errors) < 3 * posterior.world.std(axis=(1, 2)))


@pytest.mark.parametrize(("discount", "thorough"), [(1.0, False), (0.8, False), (1.0, True)])
def test_a_lone_place_matches_numerical_integration(discount, thorough):
    rates = np.array([0.01, 0.03, 0.02, 0.035, 0.01, -0.005, 0.012, 0.02])
    prior = WorldPrior(level=0.0, spread=0.02, shape=2.0, scale=2e-4)
    mu, phi = np.meshgrid(np.linspace(-0.1, 0.1, 801), np.linspace(0.001, 0.999, 500))
    weights = discount ** np.arange(7)[::-1]
    errors = rates[1:] - mu[..., None] - phi[..., None] * (rates[:-1] - mu[..., None])
    # The variance integrates out in closed form.
    power = prior.shape + weights.sum() / 2
    density = stats.norm.pdf(mu, 0, 0.02) * (prior.scale + errors**2 @ weights / 2) ** -power
    random, variant = np.random.default_rng(1), Variant(discount=discount)
    draws = sample(
        rates[None], random, chains=40, variant=variant, prior=prior, thorough=thorough
    ).places
    assert draws[0].mean() == pytest.approx(np.average(mu, weights=density), abs=3e-4)
    assert draws[1].mean() == pytest.approx(np.average(phi, weights=density), abs=0.01)


def test_smooth_trends_converge_once_the_chains_are_lengthened(invent):
    history, random = invent(periods=14), np.random.default_rng(0)
    rates = random.normal(0, 0.02, (12, 1)) + random.normal(0, 0.002, (12, 1)) * np.arange(14)
    history.net_migration[:] = history.population[:, 1:].sum(axis=(2, 3)) * rates / (1 + rates)
    assert not fit(history, Model(False), Sampling(max_iterations=500)).diagnostics.converged
    assert fit(history, Model(False), Sampling()).diagnostics.converged


def test_a_place_without_history_gets_the_prior():
    prior = WorldPrior(level=0.01, spread=0.02, shape=2.0, scale=2e-4)
    rates = np.array([[np.nan, np.nan, 0.3]])
    mu, phi, _ = sample(rates, np.random.default_rng(1), prior=prior).places
    assert stats.kstest(mu.ravel(), stats.norm(0.01, 0.02).cdf).pvalue > 0.01
    assert stats.kstest(phi.ravel(), "uniform").pvalue > 0.01


def test_places_without_any_migration_stop_at_the_floor_of_sigma():
    posterior = sample(np.zeros((15, 10)), np.random.default_rng(1), iterations=300)
    assert np.isfinite(posterior.places).all()
    assert 0.9999e-4 <= posterior.places[2].min() <= np.median(posterior.places[2]) < 2e-4


@pytest.mark.parametrize(("mean", "sd"), [(0.5, 0.2), (-3, 0.05), (9, 0.1), (0, 1e4)])
def test_truncated_normal(mean, sd):
    draws = truncated_normal(np.random.default_rng(1), np.full(5000, mean), np.full(5000, sd), 0, 1)
    expected = stats.truncnorm(-mean / sd, (1 - mean) / sd, mean, sd)
    assert stats.kstest(draws, expected.cdf).pvalue > 0.01


@pytest.mark.parametrize("cap", [0.2, 2.0])
def test_capped_gamma(cap):
    draws = capped_gamma(np.random.default_rng(1), np.full(5000, 4.0), np.array(2.0), cap)
    gamma = stats.gamma(4, scale=0.5)
    assert stats.kstest(draws, lambda x: gamma.cdf(x) / gamma.cdf(cap)).pvalue > 0.01


def test_noise_does_not_depend_on_the_batch():
    whole = paired_noise([1, 1], range(7), (3,))
    assert np.array_equal(whole[3:], paired_noise([1, 1], range(3, 7), (3,)))
    assert np.array_equal(whole[0], -whole[1])
    assert not np.allclose(whole, paired_noise([2, 1], range(7), (3,)))


def test_effective_size_of_an_autoregression():
    noise = np.random.default_rng(1).normal(size=(4, 5000, 20))
    result = diagnose(signal.lfilter([1], [1, -0.8], noise, axis=1))
    assert result.effective_size.mean() == pytest.approx(20_000 * 0.2 / 1.8, rel=0.06)
    assert result.converged


@pytest.mark.parametrize(
    "fault",
    [np.arange(4)[:, None, None] / 2, np.linspace(0, 2, 500)[:, None]],
    ids=["apart", "drift"],
)
def test_chains_that_have_not_met_are_caught(fault):
    result = diagnose(np.random.default_rng(1).normal(size=(4, 500, 1)) + fault)
    assert result.r_hat[0] > 1.1
    assert not result.converged


def test_stuck_chains_are_caught():
    assert not diagnose(np.ones((4, 500, 1))).converged
