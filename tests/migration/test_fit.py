from dataclasses import astuple

import numpy as np
import pytest

from agewise.demography import rogers_castro as rc
from agewise.migration import fit as migration_fit
from benchmarks.migration import noisy_cases, scipy_error


def planted(family, net, population, m, peaks, female=(0.5, 0.5), pattern="neutral"):
    immigration, emigration = (
        np.asarray(total)[..., None, None] * rc.flow_shares(family, mu, share, pattern, 75)
        for total, mu, share in zip(rc.flows(net, population, m), peaks, female, strict=True)
    )
    return immigration - emigration


@pytest.mark.parametrize("span", [1, 5])
@pytest.mark.parametrize("pattern", ["neutral", "younger_female", "none"])
@pytest.mark.parametrize("family", rc.FAMILIES.values(), ids=rc.FAMILIES)
def test_planted_parameters_are_recovered(family, pattern, span):
    random = np.random.default_rng(span)
    population = 10 ** random.uniform(2, 9, 100)
    m = random.uniform(0.003, 0.04, 100)
    net = population * m * random.uniform(-1.6, 1.6, 100)
    peaks = random.uniform(14, 34, (2, 100))
    female = random.uniform(0.4, 0.6, (2, 100))
    target = planted(family, net, population, m, peaks, female, pattern)
    weights = migration_fit.cohort_weights(span, span)

    fit = migration_fit.fit(
        target @ weights,
        net,
        population,
        family,
        female_shares=female.T,
        sex_pattern=pattern,
        weights=weights,
    )
    np.testing.assert_allclose(fit.m, m, rtol=1e-3)
    np.testing.assert_allclose([fit.mu_immigration, fit.mu_emigration], peaks, atol=1e-3)


def test_the_papers_oman_needs_a_higher_ceiling():
    net, population = np.array([12_000.0]), np.array([4.5e6])
    target = planted(rc.LOW_DEPENDENCY, net, population, 0.34, (23.8, 24.7), (0.182, 0.182))
    arguments = (target, net, population, rc.LOW_DEPENDENCY)
    held = migration_fit.fit(*arguments, female_shares=0.182)
    assert held.is_at_ceiling[0]
    assert held.m[0] == pytest.approx(0.05)
    free = migration_fit.fit(*arguments, female_shares=0.182, highest_m=0.5)
    assert not free.is_at_ceiling[0]
    assert np.ravel(astuple(free)[:3]) == pytest.approx([0.34, 23.8, 24.7], rel=1e-3)


def test_five_years_of_migrants_are_followed_to_the_end_of_the_period():
    yearly = rc.schedule(open_age=79)
    stock = np.zeros(80)
    for _ in range(5):
        stock = np.concatenate([[0], stock[:-1]]) + yearly / 5
    np.testing.assert_allclose(
        yearly[:76] @ migration_fit.cohort_weights(5, 5), stock.reshape(16, 5).sum(axis=1)
    )


def test_noisy_fits_match_scipy_and_beat_the_defaults():
    target, net, population = noisy_cases(12, seed=3)
    fit = migration_fit.fit(target, net, population, rc.LOW_DEPENDENCY)
    peer = [
        scipy_error(*case, rc.LOW_DEPENDENCY) for case in zip(target, net, population, strict=True)
    ]
    np.testing.assert_allclose(fit.error, peer, rtol=1e-3)
    default = planted(
        rc.LOW_DEPENDENCY, net, population, 0.007, rc.default_peaks(rc.LOW_DEPENDENCY, net)
    )
    np.testing.assert_allclose(fit.default_error, np.sqrt(((default - target) ** 2).mean((1, 2))))
    assert (fit.error < fit.default_error).all()


def test_a_case_does_not_depend_on_its_neighbours():
    cases = noisy_cases(60)
    together = migration_fit.fit(*cases, rc.WESTERN_STANDARD)
    alone = migration_fit.fit(*(part[41:42] for part in cases), rc.WESTERN_STANDARD)
    np.testing.assert_allclose(np.ravel(astuple(alone)), np.array(astuple(together))[:, 41], 1e-6)


@pytest.mark.parametrize(
    ("net", "population", "cell"),
    [(0, 1e6, 0), (0, 1e6, 500), (1, 3, 1), (-900, 1000, -900), (0, 0, 0), (5, 0, 5)],
)
def test_odd_cases_give_finite_parameters(net, population, cell):
    target = np.zeros((1, 2, 76))
    target[0, 1, 30] = cell
    fit = migration_fit.fit(
        target, np.array([net], float), np.array([population], float), rc.WESTERN_STANDARD
    )
    assert np.isfinite(astuple(fit)).all()
    assert fit.m[0] >= rc.lowest_m(net, population)
    assert fit.error[0] <= fit.default_error[0]


def test_an_absent_flow_keeps_its_default_peak():
    net, population = np.array([5000.0]), np.array([1e6])
    target = planted(rc.WESTERN_STANDARD, net, population, 0, (27, 27), (0.5, 0.5))
    fit = migration_fit.fit(target, net, population, rc.WESTERN_STANDARD, female_shares=(0.5, 0.9))
    assert fit.m[0] == pytest.approx(0.0025)
    assert fit.mu_immigration[0] == pytest.approx(27, abs=1e-3)
    assert fit.mu_emigration[0] == pytest.approx(22.04)


def test_exact_data_overrule_the_usual_level():
    random = np.random.default_rng(0)
    population, m = np.full(50, 1e6), random.uniform(0.003, 0.02, 50)
    net = population * m * random.uniform(-1, 1, 50)
    peaks = random.uniform(16, 21, 50), random.uniform(23, 28, 50)
    target = planted(rc.WESTERN_STANDARD, net, population, m, peaks)
    usual = m * 10 ** random.uniform(-0.5, 0.5, 50)
    fit = migration_fit.fit(target, net, population, rc.WESTERN_STANDARD, usual_counterflow=usual)
    np.testing.assert_allclose(fit.m, m, rtol=1e-2)


def test_large_flows_are_found_where_net_migration_is_usually_nil():
    net, population = np.zeros(1), np.full(1, 1e6)
    target = planted(rc.WESTERN_STANDARD, net, population, 0.015, (25, 20))
    target += np.random.default_rng(0).normal(0, 1, target.shape)
    fit = migration_fit.fit(target, net, population, rc.WESTERN_STANDARD, usual_counterflow=0)
    assert fit.m[0] == pytest.approx(0.015, rel=0.05)


def test_noise_does_not_drive_the_flows_to_either_bound():
    net, population = np.full(200, 2000.0), np.full(200, 1e6)
    truth = planted(rc.WESTERN_STANDARD, net, population, 0.005, (21, 22))
    target = truth + np.random.default_rng(0).normal(0, 8, truth.shape)
    case = (target, net, population, rc.WESTERN_STANDARD)
    plain, steady = migration_fit.fit(*case), migration_fit.fit(*case, usual_counterflow=0.003)
    assert (plain.m > 0.04).mean() > 0.1
    assert ((steady.m > 0.0025) & (steady.m < 0.01)).all()
    assert (steady.error < 1.03 * plain.error).all()


def test_men_can_come_while_women_leave():
    family, population = rc.LOW_DEPENDENCY, np.array([1e6])
    inward, outward = (rc.schedules_by_sex(family, mu, open_age=75) for mu in (20, 26))
    target = (np.array([[400], [9600]]) * inward - np.array([[1400], [1600]]) * outward)[None]
    share, surplus = migration_fit.sexes_of(target, population)
    flows = migration_fit.least_flows(np.array([0.007]), np.tile(share, (1, 2)), surplus)
    np.testing.assert_allclose(flows[0], [[0, 0.008], [0.001, 0]], atol=1e-12)
    case = (target, np.array([7000.0]), population, family)
    fit = migration_fit.fit(*case, female_shares=share[:, None], female_surplus=surplus)
    assert fit.error[0] < 0.1 * migration_fit.fit(*case).error[0]
