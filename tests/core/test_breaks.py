"""`marts.breaks`, and the accounts around a break, on planted cases and on real data."""

import pytest

from tests.broken_counts import POPULATION, SIZE

AGED_20_TO_45 = POPULATION[0, :, 20:46].sum()


def listed(warehouse, where, columns="year, kind, basis"):
    return warehouse.sql(
        f"select {columns} from marts.breaks where {where} order by all"
    ).fetchall()


def yearly(warehouse, dataset, town, column):
    query = f"""select {column} from marts.annual_totals
        where dataset = ? and location_name = ? and {column} is not null order by year"""
    return [value for (value,) in warehouse.execute(query, [dataset, town]).fetchall()]


@pytest.mark.parametrize(
    ("dataset", "town", "year", "kind", "basis", "persons"),
    [
        ("broken_counts", "Merged", 2016, "territory", "found", 0.5 * SIZE),
        ("broken_counts", "Merged early", 2016, "territory", "found", 0.5 * SIZE),
        ("broken_counts", "Split", 2020, "territory", "found", -0.3 * SIZE),
        ("broken_counts", "Recounted", 2016, "recount", "found", -0.06 * AGED_20_TO_45),
        ("broken_counts", "Flagged", 2016, "recount", "flagged", -0.005 * AGED_20_TO_45),
        ("broken_at_mid_year", "Merged", 2016, "territory", "found", 0.5 * SIZE),
        ("broken_at_mid_year", "Merged last", 2019, "territory", "found", 0.5 * SIZE),
    ],
)
def test_a_step_is_reported_and_is_no_migration(
    offices_warehouse, dataset, town, year, kind, basis, persons
):
    where = f"dataset = '{dataset}' and location_name = '{town}'"
    assert listed(offices_warehouse, where, "year, kind, basis, persons") == [
        (year, kind, basis, pytest.approx(persons, rel=0.02))
    ]
    moved = yearly(offices_warehouse, dataset, town, "net_migration")
    assert max(map(abs, moved)) < 0.02 * abs(persons)
    e0 = yearly(offices_warehouse, dataset, town, "e0")
    assert max(e0) - min(e0) < 0.05


def test_a_merger_in_the_last_mid_year_is_not_carried_on(offices_warehouse):
    people = yearly(offices_warehouse, "broken_at_mid_year", "Merged last", "population")
    assert people[-1] == pytest.approx(1.5 * SIZE, rel=0.002)


def test_settings_declare_and_ignore_breaks(offices_warehouse):
    assert listed(offices_warehouse, "location_name = 'Declared'") == [
        (2012, "mortality_crisis", "declared"),
        (2013, "mortality_crisis", "declared"),
        (2016, "recount", "declared"),
    ]
    assert listed(
        offices_warehouse, "location_name = 'Declared' and year = 2016", "explanation, persons"
    ) == [("A new register.", pytest.approx(-0.005 * AGED_20_TO_45, rel=0.02))]
    # If it was no recount, then the people left.
    assert listed(offices_warehouse, "location_name = 'Ignored'") == [
        (2015, "mass_movement", "found")
    ]
    moved = yearly(offices_warehouse, "broken_counts", "Ignored", "net_migration")
    assert min(moved) == pytest.approx(-0.06 * AGED_20_TO_45, rel=0.02)


def test_a_misspelt_place_is_named(offices_warehouse):
    query = "select status, message from meta.checks where name = 'declared_breaks_are_known'"
    ((status, message),) = offices_warehouse.sql(query).fetchall()
    assert status == "warn"
    assert "Declard" in message
    assert "Declared" not in message


def test_a_flight_stays_migration_and_is_not_held(offices_warehouse):
    fled = -0.2 * POPULATION[0, :, 1:50].sum()
    assert listed(offices_warehouse, "location_name = 'Fled'", "year, kind, persons") == [
        (2017, "mass_movement", pytest.approx(fled, rel=0.02))
    ]
    moved = yearly(offices_warehouse, "broken_counts", "Fled", "net_migration")
    assert min(moved) == pytest.approx(fled, rel=0.02)


def test_no_planted_break_reaches_the_central_path(offices_warehouse):
    largest = offices_warehouse.sql("""
        select greatest(abs(held_net_migration), list_max(net_migration), -list_min(net_migration))
        from stored.migration_paths join marts.locations using (dataset, location_id)
        where dataset like 'broken_%' and location_name <> 'Ignored'
    """).fetchall()
    assert len(largest) == 9
    assert max(largest)[0] < 0.0002 * SIZE


def test_the_reported_cases(offices_warehouse):
    cases = "'merger_held_as_migration', 'census_rebased', 'pandemic_baseline', 'student_town'"
    assert listed(offices_warehouse, f"dataset in ({cases})", "location_name, year, kind") == [
        ("Eastby", 2019, "territory"),
        ("Feverland", 2020, "mortality_crisis"),
        ("Feverland", 2021, "mortality_crisis"),
        ("Recountia", 2021, "recount"),
    ]


def test_offices_real_counts_have_no_steps(offices_warehouse):
    steps = "kind in ('territory', 'recount')"
    assert not listed(offices_warehouse, f"dataset in ('greenland', 'nz', 'iceland') and {steps}")


def test_the_hmds_own_change_of_territory_is_listed(odd_warehouse):
    assert listed(odd_warehouse, "iso3 = 'FRA'") == [(2012, "territory", "flagged")]


def test_known_shocks_are_found_in_real_data(real_warehouse):
    crises = "dataset = 'hmd' and kind = 'mortality_crisis'"
    in_1918 = listed(real_warehouse, f"{crises} and year = 1918", "iso3")
    assert in_1918 == [("CHE",), ("ESP",), ("NOR",), ("SWE",)]
    assert not listed(real_warehouse, f"{crises} and year between 1975 and 2019")
    moved = "dataset = 'wpp2019' and kind = 'mass_movement' and year = 2017 and persons < -1e5"
    assert listed(real_warehouse, moved, "iso3") == [("SYR",), ("VEN",)]
