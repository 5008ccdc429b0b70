import numpy as np
import pytest

from agewise.demography import rogers_castro as rc
from agewise.world import generate_world
from tests.support import failing_rows
from validation import migration as validation


@pytest.fixture(params=["demo", "wpp2019"])
def built(request):
    name = "demo_warehouse" if request.param == "demo" else "real_warehouse"
    return request.getfixturevalue(name), f"dataset = '{request.param}'"


def test_every_country_and_year_has_a_profile_that_sums_to_its_total(built):
    warehouse, dataset = built
    rows = warehouse.sql(f"""
        select totals.net_migration, profile, cells
        from marts.annual_totals as totals
        join marts.locations using (dataset, location_id)
        left join (
            select location_id, year, sum(net_migration) as profile, count(*) as cells
            from marts.migration_by_age where {dataset} group by all
        ) using (location_id, year)
        where {dataset} and is_country and first_year is not null and year between 1950 and 2099
    """).df()
    assert len(rows) in (12 * 150, 201 * 150)
    assert set(rows["cells"]) == {202}
    np.testing.assert_allclose(rows["profile"], rows["net_migration"], rtol=1e-9, atol=1e-9)


def test_a_schedules_row_gives_its_profile_and_its_error(demo_warehouse):
    place = "iso3 = 'XAC' and"
    (row,) = (
        demo_warehouse.sql(f"from marts.migration_schedules where {place} year = 2000 and is_best")
        .df()
        .itertuples()
    )
    family = rc.FAMILIES[row.family]
    expected = row.immigration * rc.flow_shares(
        family, row.mu_immigration, row.female_share_immigration
    )
    expected -= row.emigration * rc.flow_shares(
        family, row.mu_emigration, row.female_share_emigration
    )
    cells = demo_warehouse.sql(f"""
        select net_migration, vital_statistics
        from marts.migration_by_age
        join marts.migration_residuals using (dataset, location_id, iso3, sex, age)
        where {place} year = 2000 and start_year = 2000 order by sex, age
    """).fetchall()
    profile, residual = np.transpose(cells).reshape(2, 2, 101)
    np.testing.assert_allclose(profile, expected, atol=1e-8)
    assert row.error == pytest.approx(np.sqrt(np.mean((profile - residual)[:, :76] ** 2)))


@pytest.mark.parametrize("method", ["vital_statistics", "survival_ratio"])
def test_both_residuals_find_the_worlds_migration(demo_warehouse, method):
    found = demo_warehouse.sql(f"""
        select {method} from marts.migration_residuals
        where iso3 = 'XAA' and start_year = 2000 order by sex, age
    """).fetchnumpy()[method]
    planted = generate_world().net_migration[0, 50]
    assert validation.relative_error(found.reshape(2, 101), planted) < 2


def test_five_year_residuals_sum_to_the_uns_totals(real_warehouse):
    ((median,),) = real_warehouse.sql("""
        select median(abs(residual / (1000 * value) - 1))
        from (
            select dataset, location_id, start_year, sum(survival_ratio) as residual
            from marts.migration_residuals where dataset = 'wpp2019' group by all
        )
        join raw.wpp_tables using (dataset, location_id, start_year)
        where indicator = 'net_migration' and value <> 0
    """).fetchall()
    assert median < 0.01


def test_real_fits_are_as_good_as_scipys(real_warehouse):
    excess = validation.excess_over_scipy(real_warehouse, 30)
    assert excess.max() < 0.1
    assert abs(np.median(excess)) < 0.01


def test_fitting_beats_one_scaled_schedule(real_warehouse):
    sweden = validation.sweden(real_warehouse)
    assert (sweden["fitted"] < sweden["naive"]).all()
    iceland = validation.iceland(real_warehouse)
    assert iceland["observed_profile"] < iceland["fitted"] < iceland["naive"]


def test_the_schedules_are_the_uns(real_warehouse, shared):
    un = validation.united_nations(real_warehouse, shared)
    assert un["reproduced"] > 0.85 * un["countries"]


@pytest.mark.parametrize(
    ("year", "immigration", "net", "faults"),
    [(2000, 9, 4, 0), (2000, 9, 4.00001, 1), (2000, 8, 4, 1), (2000, 9, "nan", 1), (2001, 9, 4, 2)],
)
def test_the_check_on_totals_fails_on_wrong_profiles(year, immigration, net, faults):
    place = "select 'd' as dataset, 1 as location_id"
    rows = failing_rows(
        "profiles_sum_to_totals",
        f"{place}, {year} as year, {immigration} as immigration, '{net}'::double as net_migration",
        schedules=f"({place}, 2000 as year, 9 as immigration, 4 as net_migration, "
        "true as is_best, false as uses_observed_profile)",
    )
    assert len(rows) == faults
