"""The stored function, and through it the SQL schedules and their seeds, against NumPy."""

import duckdb
import numpy as np
import pytest

from agewise.demography import rogers_castro as rc


def profile(warehouse, arguments):
    return warehouse.sql(f"from marts.migration_profile({arguments})").df()


@pytest.mark.parametrize("net", [4000, 0, -30000])
@pytest.mark.parametrize("pattern", rc.SEX_PATTERNS)
@pytest.mark.parametrize("name", rc.FAMILIES)
def test_sql_and_numpy_agree(demo_warehouse, name, pattern, net):
    rows = profile(
        demo_warehouse,
        f"{net}, 1e6, family := '{name}', sex_pattern := '{pattern}', "
        "female_share_emigration := 0.4",
    )
    family = rc.FAMILIES[name]
    for flow, total, mu, female in zip(
        ("immigration", "emigration"),
        rc.flows(net, 1e6),
        rc.default_peaks(family, net),
        (0.5, 0.4),
        strict=True,
    ):
        expected = total * rc.flow_shares(family, mu, female, pattern)
        np.testing.assert_allclose(rows[flow], expected.ravel(), rtol=1e-12)
    assert rows["net_migration"].sum() == pytest.approx(net, abs=1e-9)
    assert set(rows["is_at_bound"]) == {net == -30000}
    assert set(rows["m"]) == {0.015 if net == -30000 else 0.007}


def test_given_parameters_are_used(demo_warehouse):
    rows = profile(demo_warehouse, "0, 1000, m := 0.1, mu_immigration := 18, mu_emigration := 29")
    expected = 100 * (rc.schedule(mu=18) - rc.schedule(mu=29)) / 4
    np.testing.assert_allclose(rows["net_migration"], np.tile(expected, 2), atol=1e-12)


@pytest.mark.parametrize(("net", "population"), [(0, 0), (5, 0), (-80, 50), (1, 2)])
def test_odd_totals_give_numbers(demo_warehouse, net, population):
    rows = profile(demo_warehouse, f"{net}, {population}")
    assert np.isfinite(rows[["immigration", "emigration", "m"]].to_numpy(float)).all()
    assert rows["net_migration"].sum() == pytest.approx(net)
    assert set(rows["exceeds_population"]) == {net == -80}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("null, 1", "net_migration must"),
        ("1, -1", "population must"),
        ("1, 1, m := 7", "m must"),
        ("1, 1, family := 'eastern'", "family must"),
        ("1, 1, sex_pattern := 'male'", "sex_pattern must"),
        ("1, 1, mu_emigration := 200", "mu_emigration must"),
        ("1, 1, female_share_immigration := 48", "female shares must"),
    ],
)
def test_a_wrong_argument_is_named(demo_warehouse, arguments, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        profile(demo_warehouse, arguments)
