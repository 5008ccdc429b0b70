import math

import numpy as np
import pytest

from agewise.demography import rogers_castro as rc


def western(age, mu):
    """Equation 3 with the figures of table 1."""
    labour = math.exp(-0.112 * (age - mu) - math.exp(-0.391 * (age - mu)))
    return 0.0028 + 0.0215 * math.exp(-0.105 * age) + 0.0694 * labour


def test_schedule_is_equation_3_cut_at_75():
    rates = np.array([western(age, 20.04) for age in range(76)])
    shares = rc.schedule(mu=20.04)
    np.testing.assert_allclose(shares[:76], rates / rates.sum(), rtol=1e-12)
    assert shares.shape == (101,)
    assert not shares[76:].any()


@pytest.mark.parametrize("family", rc.FAMILIES.values())
def test_the_mode_is_where_the_labour_curve_has_it(family):
    mode = family.mu2 + math.log(family.lambda2 / family.alpha2) / family.lambda2
    assert rc.schedule(family).argmax() == round(mode)


def test_a_low_open_age_collects_the_ages_above_it():
    assert rc.schedule(open_age=65)[-1] == pytest.approx(rc.schedule()[65:].sum())


def test_default_peaks_are_those_of_table_1():
    np.testing.assert_allclose(
        rc.default_peaks(rc.WESTERN_STANDARD, [5, -5]), [[20.04, 22.04], [22.04, 20.04]]
    )
    np.testing.assert_allclose(rc.default_peaks(rc.LOW_DEPENDENCY, 5), [16.09, 18.09])


def test_a_sex_pattern_is_averaged_with_the_flow():
    female, male = rc.schedules_by_sex(rc.WESTERN_STANDARD, 25, "younger_male")
    np.testing.assert_allclose(male, (rc.schedule(mu=25) + rc.schedule(mu=20.04)) / 2)
    np.testing.assert_allclose(female, (rc.schedule(mu=25) + rc.schedule(mu=22.04)) / 2)


@pytest.mark.parametrize("pattern", rc.SEX_PATTERNS)
def test_flow_shares_sum_to_the_sex_shares(pattern):
    shares = rc.flow_shares(rc.LOW_DEPENDENCY, [15, 30], [0.2, 0.6], pattern)
    np.testing.assert_allclose(shares.sum(axis=-1), [[0.2, 0.8], [0.6, 0.4]])


@pytest.mark.parametrize(
    ("net", "population", "expected"),
    [
        (4000, 1e6, (9000, 5000)),
        (0, 1e6, (7000, 7000)),
        (-20000, 1e6, (0, 20000)),
        (3, 0, (3, 0)),
    ],
)
def test_flows_are_equations_5_and_6_and_never_negative(net, population, expected):
    assert rc.flows(net, population) == pytest.approx(expected)
