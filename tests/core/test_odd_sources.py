"""Sources that give only part of the grid, or give it oddly."""

import pytest
from numpy.testing import assert_allclose

from tests.odd_inputs import ODD_NAME, POPULATION, WORLD
from tests.support import read_array

# In a stationary population, life expectancy is the population divided by the births.
E0 = POPULATION[0].sum() / 100_000


@pytest.fixture
def ask(odd_warehouse):
    return lambda query, *values: odd_warehouse.execute(query, values).fetchall()


def test_a_stationary_country_has_its_life_expectancy_and_no_migration(ask, odd_warehouse):
    assert ask("select e0 from marts.annual_totals where iso3 = 'FRA' and year = 2003") == [
        (pytest.approx(E0, abs=0.01),)
    ]
    migration = read_array(odd_warehouse, "cohort_components", "net_migration", "iso3 = 'FRA'")
    deaths = read_array(odd_warehouse, "cohort_components", "deaths", "iso3 = 'FRA'")
    assert abs(migration).sum() < 0.01 * deaths.sum()


def test_a_change_of_territory_is_not_migration(ask):
    (row,) = ask(
        "select total, territorial_change, migration from marts.decompose('hmd', 'FRA', "
        "2000, 2012) limit 1"
    )
    assert row[0] > 2
    assert row[1:] == (pytest.approx(row[0], abs=0.01), pytest.approx(0, abs=0.05))


def test_years_without_data_are_left_out_not_filled(ask):
    for mart in ("life_tables", "deaths"):
        assert ask(f"from marts.{mart} where iso3 = 'BEL' and year in (2004, 2005)") == []
    assert ask("from marts.decompose('hmd', 'BEL', 2000, 2010)") == []
    assert len(ask("from marts.decompose('hmd', 'BEL', 2006, 2012)")) == 2


def test_a_year_without_a_threshold_is_bridged(ask):
    assert ask(
        "select poat, poadr from marts.ageing_indicators where iso3 = 'ISL' and year = 2005"
    ) == [(None, None)]
    assert (
        ask("select total from marts.decompose('hmd', 'ISL', 2000, 2010)")
        == [(pytest.approx(0, abs=1e-6),)] * 2
    )


def test_counts_derived_from_exposure_are_flagged(ask):
    assert ask(
        "select iso3, bool_and(is_derived) from marts.population where dataset = 'hmd' "
        "group by 1 order by 1"
    ) == [("BEL", False), ("FRA", False), ("ISL", True), (None, False)]


def test_a_given_life_table_is_used_and_the_rest_is_explained(ask):
    assert ask("select distinct sex, is_from_source from marts.life_tables where iso3 = 'DNK'") == [
        ("female", True)
    ]
    assert ("population",) in ask("select mart from meta.coverage where location_name = 'Denmark'")


def test_tables_from_deaths_agree_with_those_the_un_gives(ask):
    ((gap, own),) = ask("""
        select max(abs(ours.ex - given.ex)), bool_and(given.is_from_source
            and not ours.is_from_source)
        from marts.life_tables as ours join marts.life_tables as given using (location_id, year,
            sex, age)
        where ours.dataset = 'wpp2022' and given.dataset = 'wpp2024' and age in (0, 65)
    """)
    assert own and gap < 0.05


def test_five_year_tables_are_graduated_close_to_the_truth(odd_warehouse):
    place = f"dataset = 'wpp2019' and location_id = {WORLD.countries[0].location_id}"
    graduated = read_array(odd_warehouse, "population", "population", place)
    truth = WORLD.population[0, : len(graduated)]
    assert_allclose(graduated.sum(axis=(1, 2)), truth.sum(axis=(1, 2)), rtol=0.004)
    assert abs(graduated - truth).sum() < 0.02 * truth.sum()


def test_own_tables_in_groups_and_with_different_open_ages(ask):
    assert ask("select open_age from marts.locations where location_name = 'Grouped'") == [(90,)]
    assert ask(
        "select population, e0 from marts.annual_totals where location_name = 'Grouped' "
        "and year = 2003"
    ) == [(pytest.approx(POPULATION[0].sum()), pytest.approx(E0, abs=0.1))]


def test_a_hamlet_with_an_odd_name(ask):
    assert (
        len(ask("from marts.decompose('own', ?, 2000, 2012) where isfinite(total)", ODD_NAME)) == 2
    )


def test_a_population_alone_has_its_age_structure(ask):
    assert ask(
        "select poat, oadr > 0 from marts.ageing_indicators where location_name = 'Snapshot'"
    ) == [(None, True)]


def test_no_mart_holds_nan_or_infinity(ask):
    columns = ask(
        "select table_name, list(column_name) from duckdb_columns() "
        "where schema_name = 'marts' and data_type = 'DOUBLE' group by 1"
    )
    assert len(columns) > 20
    for mart, names in columns:
        assert not ask(
            f"from marts.{mart} where "
            + " or ".join(f'not isfinite("{name}")' for name in names)
            + " limit 1"
        ), mart
