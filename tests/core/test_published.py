"""The real data against published figures."""

from numpy.testing import assert_allclose

from agewise.demography.life_table import abridged_ages, life_table
from tests.support import read_array
from validation import ageing


def test_life_expectancy_is_the_uns(real_warehouse):
    differences = ageing.life_expectancy(real_warehouse)
    assert len(differences) == 3
    assert (differences[["abridged_median", "graduated_median"]] < 0.05).all(axis=None)


def test_norways_residual_is_its_balance_of_births_and_deaths(real_warehouse):
    gaps = real_warehouse.execute("""
        select abs(residual_migration - (lead(population) over (order by year) - population -
            births + deaths))
        from marts.annual_totals where dataset = 'hmd' and iso3 = 'NOR' and year < 2024
        order by 1 desc nulls last limit 1
    """).fetchall()
    assert gaps[0][0] < 0.01


def test_sql_and_numpy_life_tables_are_equal(real_warehouse):
    # A release's tables are stored with four decimals.
    places = {"dataset = 'hmd' and iso3 = 'SWE'": 0, "dataset = 'wpp2019' and iso3 = 'RWA'": 6e-5}
    for place, rounding in places.items():
        mx, ex = (
            read_array(real_warehouse, "life_tables", name, f"{place} and sex <> 'both'")
            for name in ("mx", "ex")
        )
        assert_allclose(ex, life_table(mx).ex, rtol=1e-9, atol=rounding)
    abridged = real_warehouse.execute("""
        select mx, ex from marts.abridged_life_tables where dataset = 'wpp2019'
        order by location_id, start_year, sex, age
    """).df()
    mx, ex = (abridged[name].to_numpy().reshape(-1, 2, 22) for name in ("mx", "ex"))
    assert_allclose(ex[..., 0], life_table(mx, abridged_ages()).e0, rtol=1e-9)


def test_the_last_year_of_a_derived_population_has_no_false_migration(real_warehouse):
    """Japan's cohorts of 1946 and 1966 are far smaller than their neighbours."""
    ((last, earlier),) = real_warehouse.execute("""
        select max(abs(net_migration)) filter (year = 2024),
            max(abs(net_migration)) filter (year between 2015 and 2023)
        from marts.cohort_components where dataset = 'hmd' and iso3 = 'JPN' and age >= 40
    """).fetchall()
    assert last < 2 * earlier
