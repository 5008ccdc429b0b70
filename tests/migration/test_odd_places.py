"""One small build with settings, planted parameters, observed flows and an emptying island."""

from itertools import product

import numpy as np
import pytest

from agewise.warehouse.store import open_warehouse
from agewise.world import generate_world, write_release
from tests.support import run_agewise

WORLD = generate_world(countries=5, first_year=2000, last_estimate=2019, last_year=2024)
ISLAND_NET = {2000: 0, 2001: -900, 2002: -5000, 2003: 5900}


def write_island(folder):
    """Ten people of each sex and age to 65+, with totals that such a place cannot supply."""
    folder.mkdir()
    cells = product(range(2000, 2005), ("female", "male"), range(66))
    (folder / "people.csv").write_text(
        "year,sex,age,population,death_rate\n"
        + "".join(f"{year},{sex},{age},10,0.02\n" for year, sex, age in cells)
    )
    (folder / "totals.csv").write_text(
        "year,births,net_migration\n"
        + "".join(f"{year},20,{net}\n" for year, net in ISLAND_NET.items())
    )


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("migration")
    (folder / "release").mkdir()
    write_release(WORLD, folder / "release")
    write_island(folder / "island")
    groups = (("0-19", 20, 0), ("20-39", 80, 30), ("40+", 0, 10))
    (folder / "flows.csv").write_text(
        "location,year,sex,age,immigration,emigration\n"
        + "".join(
            f"XAE,{year},{sex},{age},{inward},{outward}\n"
            for year, sex, (age, inward, outward) in product((2010, 2011), "FM", groups)
        )
    )
    (folder / "settings.toml").write_text(
        "[migration]\nsex_pattern = 'none'\nweigh_peaks_by_flow = true\n"
        "poor_data = ['xab', 'Atlantis']\n[migration.places]\n"
        + "".join(
            f"{country.iso3} = {{ female_share = {planted.female_share} }}\n"
            for country, planted in zip(WORLD.countries, WORLD.schedules, strict=True)
        )
    )
    result = run_agewise(
        *("build", "release", "island", "flows.csv", "--only", "migration"),
        *("--config", "settings.toml"),
        cwd=folder,
    )
    assert result.returncode == 0, result.stderr
    with open_warehouse(folder / "agewise.duckdb") as connection:
        yield connection


def best(warehouse, condition):
    return warehouse.sql(f"from marts.migration_schedules where is_best and {condition}").df()


@pytest.mark.parametrize("country", [0, 1, 2, 4])
def test_planted_schedules_are_recovered_from_the_files(warehouse, country):
    planted = WORLD.schedules[country]
    rows = best(warehouse, f"iso3 = '{WORLD.countries[country].iso3}' and not is_projection")
    # In a year with no net migration the families give the same profile, so either may win.
    assert list(rows["family"].mode()) == [planted.family]
    rows = rows[rows["family"] == planted.family]
    # The world applies m to the population of 1 January, and its files hold whole persons.
    assert rows["m"].median() == pytest.approx(planted.m, rel=0.03)
    assert rows["mu_immigration"].median() == pytest.approx(planted.mu_immigration, abs=0.1)
    assert rows["mu_emigration"].median() == pytest.approx(planted.mu_emigration, abs=0.1)


def test_named_and_tiny_places_are_projected_with_the_cross_country_mean(warehouse):
    rows = best(warehouse, "year = 2022").set_index("iso3")
    assert sorted(rows.index[rows["has_poor_data"]]) == ["XAB", "XAD"]
    assert list(rows.index[rows["is_tiny"]]) == ["XAD"]
    assert rows.loc["XAA", "parameter_source"] == "recent_mean"
    assert rows.loc["XAB", "parameter_source"] == "cross_country_mean"


def test_peaks_can_be_weighed_by_their_flow(warehouse):
    rows = (
        warehouse.sql(
            "from marts.migration_schedules where iso3 = 'XAA' and family = 'low_dependency'"
        )
        .df()
        .set_index("year")
    )
    recent = rows.loc[2005:2019]
    weights = recent["emigration"] / recent["population"]
    expected = np.average(recent["mu_emigration"], weights=weights)
    assert rows.loc[2022, "mu_emigration"] == pytest.approx(expected)
    assert expected != pytest.approx(recent["mu_emigration"].mean())


def test_limits_of_the_data_have_cautions(warehouse):
    found = warehouse.sql("""
        select coalesce(iso3, dataset), reason from marts.cautions where mart = 'migration_by_age'
    """).fetchall()
    assert {("XAB", "borrowed_schedule"), ("island", "mass_movement")} <= set(found)
    assert ("island", "cohorts_emptied") in found
    assert "XAA" not in dict(found)


def test_a_female_share_in_the_settings_comes_before_the_residuals(warehouse):
    rows = best(warehouse, "iso3 = 'XAA'")
    assert set(rows["female_share_source"]) == {"setting"}
    assert set(rows["female_share_immigration"]) == {WORLD.schedules[0].female_share}
    assert set(best(warehouse, "dataset = 'island'")["female_share_source"]) == {"residuals"}


def test_a_misspelt_place_is_reported(warehouse):
    ((status, message),) = warehouse.sql(
        "select status, message from meta.checks where name = 'migration_places_are_known'"
    ).fetchall()
    assert status == "warn"
    assert "Atlantis" in message
    assert "xab" not in message
    assert "XAE" not in message


def test_observed_flows_become_the_profile_from_their_first_year(warehouse):
    shares = dict(
        warehouse.sql("""
            select year, sum(immigration) filter (age between 20 and 39) / sum(immigration)
            from marts.migration_by_age where iso3 = 'XAE' group by year
        """).fetchall()
    )
    assert shares[2009] < 0.7
    assert [shares[2010], shares[2023]] == pytest.approx([0.8, 0.8])


def test_errors_are_measured_in_the_observed_age_groups(warehouse):
    ((error,),) = warehouse.sql(
        "select error from marts.migration_errors where year = 2010 and method = 'naive'"
    ).fetchall()
    naive = warehouse.sql("""
        select sum(net_migration) from marts.migration_profile(
            120, 0, mu_immigration := 21.04
        ) where sex = 'male' group by least(age // 20, 2) order by min(age)
    """).fetchall()
    assert error == pytest.approx(np.sqrt(np.mean((np.ravel(naive) - [20, 50, -10]) ** 2)))


def test_no_cohort_gives_more_people_than_it_has(warehouse):
    rows = warehouse.sql("""
        select
            year, sum(flows.net_migration) as net, max(age) as open_age,
            count_if(empties_cohort) as emptied,
            min(population_start - deaths + flows.net_migration) as fewest_left
        from marts.migration_by_age as flows
        join marts.cohort_components using (dataset, location_id, year, sex, age)
        where dataset = 'island' group by year order by year
    """).df()
    assert list(rows["net"]) == pytest.approx(list(ISLAND_NET.values()))
    assert set(rows["open_age"]) == {65}
    assert rows["emptied"][0] == 0
    assert rows["emptied"][1] > 0
    assert rows["fewest_left"][1] == pytest.approx(0, abs=1e-9)
    # More leave than live there: the total is kept, and the cohorts are flagged.
    assert rows["emptied"][2] > rows["emptied"][1]
    assert list(best(warehouse, "dataset = 'island'")["has_zero_total"]) == [True] + 3 * [False]
