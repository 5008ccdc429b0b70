"""The outlook of built warehouses: what is published, what is read, and under other bases."""

import numpy as np
import pytest

from agewise.demography.arrays import SEXES
from agewise.frames.places import read_arrays
from agewise.outlook.tables import outlook_batches, read_outlook, world_of
from agewise.settings import Settings
from tests.overlay import overlay
from tests.support import failing_rows, model_properties


def places_of(warehouse, where):
    (places,) = outlook_batches(warehouse.sql(f"from marts.locations where {where}"), 999)
    return places


def one(warehouse, query):
    return warehouse.execute(query).fetchall()[0]


@pytest.mark.parametrize(
    ("fixture", "where"),
    [
        ("demo_warehouse", "iso3 in ('XAA', 'XAB')"),
        ("offices_warehouse", "dataset = 'greenland'"),
        ("real_warehouse", "dataset = 'wpp2019' and iso3 in ('UKR', 'ARE')"),
    ],
)
def test_the_reader_gives_what_the_views_publish(request, fixture, where):
    warehouse = request.getfixturevalue(fixture)
    places = places_of(warehouse, where)
    years = range(places.last_observed_year + 1, 2151)
    outlook = read_outlook(warehouse, places, years)
    ages = range(places.open_age + 1)

    def published(mart, column, **axes):
        rows = warehouse.sql(f"from marts.{mart}")
        return read_arrays(rows, places, [column], year=years, **axes)[0]

    def check(found, expected, atol=0.0):
        assert np.isfinite(found).all()
        np.testing.assert_allclose(found, expected, rtol=1e-5, atol=atol)

    projection = outlook.projection
    check(published("outlook_mortality", "mx", sex=SEXES, age=ages), outlook.mortality.mx)
    births = np.nan_to_num(published("outlook_fertility", "fertility_rate", age=ages))
    check(births, outlook.fertility.rates, 1e-9)
    migrants = published("outlook_migration", "net_migration", sex=SEXES, age=ages)
    check(migrants, projection.net_migration, 1e-3)
    check(published("outlook", "net_migration"), migrants.sum(axis=(2, 3)), 0.1)
    check(published("outlook", "population"), projection.population[:, :-1].sum(axis=(2, 3)))


def test_people_are_conserved(offices_warehouse):
    years, largest = one(
        offices_warehouse,
        """select count(gap), max(abs(gap)) from (
            select lead(population) over (partition by dataset, location_id order by year)
                - population - births + deaths - net_migration as gap
            from marts.outlook
        )""",
    )
    assert years > 2000
    assert largest < 1e-3


def test_a_release_is_followed_with_its_bounds_and_then_carried_on(layouts_warehouse):
    compared, gap = one(
        layouts_warehouse,
        """select count(*), max(abs(tfr_upper_95 - tfr - (upper.value - medium.value)))
        from marts.outlook
        join (from marts.source_series where variant = 'upper_95') as upper
            using (dataset, location_id)
        join (from marts.source_series where variant = 'medium') as medium
            using (dataset, location_id, measure, start_year, end_year)
        where measure = 'tfr' and year = start_year and end_year = year + 1
            and fertility_basis = 'source'""",
    )
    assert compared > 300
    assert gap < 0.01


def test_nothing_jumps_where_the_source_ends(real_warehouse):
    places, tfr, e0, migration = one(
        real_warehouse,
        """with steps as (
            select year, population,
                abs(tfr - lag(tfr) over years) as tfr_step,
                abs(e0_male - lag(e0_male) over years - e0 + lag(e0) over years) as beyond_our_gain,
                -- The single years of a five-year source wobble about their period's mean.
                abs(net_migration - avg(net_migration) over last_five) / population
                    as migration_step,
                migration_basis <> lag(migration_basis) over years as is_seam,
                location_id
            from marts.outlook join stored.mortality_paths using (dataset, location_id, year)
            where dataset = 'wpp2019' and sex = 'male'
            window years as (partition by location_id order by year),
                last_five as (years rows between 5 preceding and 1 preceding)
        )
        select count(*) filter (is_seam), max(tfr_step), max(beyond_our_gain) filter (year > 2099),
            1000 * max(migration_step) filter (is_seam and population > 1e6)
        from steps where year > 2097""",
    )
    assert places > 190
    assert tfr < 0.03
    assert e0 < 1e-3
    assert migration < 1


@pytest.mark.parametrize("dataset", ["hmd", "wpp2019"])
def test_every_marts_tfr_and_e0_are_the_outlooks(real_warehouse, dataset):
    """Under the papers' settings, the cost of longevity has a past base year and its own model."""
    found = real_warehouse.execute(
        """with outlook as (from marts.outlook where dataset = $dataset and year < 2100),
        pairs as (
            select 'projection_fertility' as mart, outlook.tfr - other.tfr as gap
            from outlook join marts.projection_fertility as other using (dataset, location_id, year)
            union all
            select 'fertility_forecast', outlook.tfr - other.tfr
            from outlook join marts.fertility_forecast as other using (dataset, location_id, year)
            where fertility_basis = 'agewise'
            union all
            select 'mortality_forecast', if(sex = 'male', e0_male, e0_female) - e0
            from outlook join marts.mortality_forecast using (dataset, location_id, year)
            where mortality_basis = 'agewise'
            union all
            select 'life_expectancy', if(sex = 'male', e0_male, e0_female) - ex
            from outlook join marts.life_expectancy using (dataset, location_id, year)
            where age = 0 and sex <> 'both'
            union all
            select 'longevity_cost', outlook.e0_male - cost.e0_male
            from outlook join marts.longevity_cost as cost using (dataset, location_id)
            where year = last_improvement_year and mortality_basis = 'agewise'
        )
        select mart, max(abs(gap)) from pairs group by mart""",
        {"dataset": dataset},
    ).fetchall()
    ours = {"fertility_forecast", "mortality_forecast", "longevity_cost"}
    expected = {"projection_fertility", *(ours if dataset == "hmd" else ["life_expectancy"])}
    assert {mart for mart, gap in found if gap < 1e-3} == expected


def test_under_our_basis_the_worlds_migration_cancels(real_warehouse):
    world, years = world_of(real_warehouse, "wpp2019"), range(2020, 2060)
    outlook = read_outlook(real_warehouse, world, years, "agewise")
    net = outlook.projection.net_migration.sum(axis=(2, 3))
    assert (outlook.projection.basis == "agewise").all()
    assert (np.abs(net.sum(axis=0)) < 1e-3 * np.abs(net).sum(axis=0)).all()

    india = places_of(real_warehouse, "dataset = 'wpp2019' and iso3 = 'IND'")
    alone = read_outlook(real_warehouse, india, years, "agewise").projection
    assert alone.net_migration.sum(axis=(2, 3)) == pytest.approx(net[world.ids == india.ids])
    assert world_of(real_warehouse, "hmd") is None


def test_one_component_can_be_swapped(demo_db):
    with overlay(demo_db, Settings(outlook={"fertility": "constant"})) as warehouse:
        places, years = places_of(warehouse, "iso3 = 'XAA'"), range(2024, 2060)
        swapped = read_outlook(warehouse, places, years)
        source = read_outlook(warehouse, places, years, "source")
        assert np.ptp(swapped.fertility.tfr) == 0 < np.ptp(source.fertility.tfr)
        assert np.array_equal(swapped.mortality.mx, source.mortality.mx)
        moved = (
            swapped.projection.net_migration[..., :80],
            source.projection.net_migration[..., :80],
        )
        np.testing.assert_allclose(*moved)
        more_births = swapped.projection.births / source.projection.births
        more_children = swapped.fertility.tfr / source.fertility.tfr
        assert more_births[0, :10] == pytest.approx(more_children[0, :10], rel=0.03)


def test_the_last_year_holds_to_any_horizon(real_warehouse):
    places = places_of(real_warehouse, "dataset = 'wpp2019' and iso3 in ('UKR', 'SYR', 'QAT')")
    outlook = read_outlook(real_warehouse, places, range(2150, 2500))
    assert not np.ptp(outlook.fertility.tfr, axis=1).any()
    assert not np.ptp(outlook.mortality.e0, axis=1).any()
    people = outlook.projection.population.sum(axis=(2, 3))
    assert np.abs(np.diff(np.log(people))).max() < 0.02


def test_what_a_place_lacks_is_null_with_a_reason(offices_warehouse):
    assert one(
        offices_warehouse,
        """select count(e0_male) > 100, count(net_migration) > 100, count(tfr), count(population)
        from marts.outlook where dataset = 'sweden' and year > 2021""",
    ) == (True, True, 0, 0)
    lacking = offices_warehouse.sql(
        """select mart from meta.coverage
        where dataset = 'qx_only' and topic = 'outlook' and reason is not null order by 1"""
    ).fetchall()
    assert lacking == [("outlook_fertility",), ("outlook_migration",)]


@pytest.mark.parametrize(("tfr", "faults"), [("1.5", 0), ("1.51", 1), ("null", 1)])
def test_the_check_that_a_mart_follows_the_outlook(tfr, faults):
    key = "select 'd' as dataset, 1 as location_id, 2030 as year"
    outlook, columns = f"({key}, 1.5 as tfr)", {"mart.tfr": "outlook.tfr"}
    found = failing_rows(
        "follows_outlook", f"{key}, {tfr} as tfr", outlook=outlook, columns=columns
    )
    assert len(found) == faults


@pytest.mark.parametrize(("damage", "faults"), [("tfr", 0), ("tfr + 0.01", 1)])
def test_the_outlooks_own_check_finds_damage(offices_warehouse, tmp_path, damage, faults):
    (test,) = [x for x in model_properties("outlook")["data_tests"] if "outlook_is_its_basis" in x]
    tables = {
        name: ref.split("'")[1] for name, ref in test["outlook_is_its_basis"]["arguments"].items()
    }
    for mart in ("outlook", *tables.values()):
        rows = offices_warehouse.sql(f"from marts.{mart} where dataset = 'greenland'")
        rows.df().to_parquet(tmp_path / f"{mart}.parquet")
    files = {name: f"'{tmp_path / mart}.parquet'" for name, mart in tables.items()}
    model = f"select * replace ({damage} as tfr) from '{tmp_path / 'outlook.parquet'}'"
    assert min(len(failing_rows("outlook_is_its_basis", model, **files)), 1) == faults
