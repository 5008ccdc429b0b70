"""Real figures that a demographer would believe, and checks that fire on those they would not."""

import pytest

from tests.support import failing_rows

PLACE = "'d' as dataset, 1 as location_id"


def cautions(reason="mass_movement", location_id=2, last_year=2020):
    return (
        f"(select 'd' as dataset, {location_id} as location_id, 'migration_by_age' as mart, "
        f"'{reason}' as reason, {last_year} as last_year)"
    )


def test_no_real_place_jumps_at_the_seam(real_warehouse, shared):
    query = (shared / "plausibility" / "migration_jumps_at_the_seam.sql").read_text()
    assert real_warehouse.sql(query).fetchall() == []
    assert real_warehouse.sql("""
        select status from meta.checks where layer = 'plausibility' and name in
            ('migration_does_not_jump_at_the_seam', 'migrants_have_the_sexes_of_the_residual')
    """).fetchall() == [("pass",), ("pass",)]


def test_spains_immigrants_carry_on(real_warehouse):
    (before,), (after,) = real_warehouse.sql("""
        select sum(immigration) from marts.migration_by_age
        where dataset = 'wpp2019' and iso3 = 'ESP' and year in (2019, 2020)
        group by year order by year
    """).fetchall()
    assert after == pytest.approx(before, rel=0.2)


def test_oman_gains_men_and_loses_women_as_its_residuals_say(real_warehouse):
    found = real_warehouse.sql("""
        select sum(net_migration) from marts.migration_by_age
        where dataset = 'wpp2019' and iso3 = 'OMN' and year between 2005 and 2009
        group by sex order by sex
    """).fetchall()
    assert [net for (net,) in found] == pytest.approx([-18_000, 259_000], abs=5000)


def test_few_fits_are_at_a_bound_and_few_places_have_a_caution(real_warehouse):
    ((at_bound, cautioned),) = real_warehouse.sql("""
        select avg((is_at_ceiling or is_at_bound)::integer), (
            select count(distinct location_id) from marts.cautions
            where dataset = 'wpp2019' and mart = 'migration_by_age'
        )
        from marts.migration_schedules
        where dataset = 'wpp2019' and is_best and parameter_source = 'optimised'
    """).fetchall()
    assert at_bound < 0.03
    assert 0 < cautioned < 40


@pytest.mark.parametrize(
    ("later", "caution", "faults"),
    [
        ((12, -2, 30), cautions(), 0),
        ((40, -30, 30), cautions(), 1),
        ((12, -2, 100), cautions(), 1),
        ((12, -2, 1), cautions(), 1),
        ((80, -30, 100), cautions(), 0),
        ((40, -30, 30), cautions(location_id=1), 0),
        ((40, -30, 30), cautions(location_id=1, last_year=1990), 1),
    ],
)
def test_the_check_on_the_seam(later, caution, faults):
    young, old, flow = later
    rows = f"""select {PLACE}, *, immigration as emigration from (values
        (2019, 11, 20), (2019, -1, 20), (2020, {young}, {flow}), (2020, {old}, {flow})
    ) as rows (year, net_migration, immigration)"""
    locations = f"(select {PLACE}, 2019 as last_observed_year)"
    found = failing_rows("migration_is_continuous", rows, locations=locations, cautions=caution)
    assert len(found) == faults


@pytest.mark.parametrize(
    ("share", "source", "caution", "faults"),
    [
        (0.1, "residuals", cautions(), 0),
        (0.5, "equal", cautions(), 1),
        (0.5, "setting", cautions(), 0),
        (0.5, "equal", cautions(location_id=1), 0),
    ],
)
def test_the_check_on_the_sexes(share, source, caution, faults):
    schedule = f"""select {PLACE}, 2000 as fit_start_year, 'vital_statistics' as residual_method,
        100 as net_migration, 1000 as population, 100 as immigration, 0 as emigration,
        {share} as female_share_immigration, 0.5 as female_share_emigration, true as is_best,
        'optimised' as parameter_source, '{source}' as female_share_source"""
    residuals = f"""(select {PLACE}, 2000 as start_year, 20 as age, 0 as survival_ratio, *
        from (values ('female', 10), ('male', 90)) as rows (sex, vital_statistics))"""
    found = failing_rows("sexes_follow_residuals", schedule, residuals=residuals, cautions=caution)
    assert len(found) == faults


def test_chinas_infants_are_its_births_and_not_migrants(real_warehouse):
    ((share,),) = real_warehouse.sql("""
        select max(abs(moved) / born) from (
            select sum(net_migration) as moved, sum(population_start) as born
            from marts.cohort_components
            where dataset = 'wpp2019' and iso3 = 'CHN' and age = 0 group by year
        )
    """).fetchall()
    assert share < 0.025
