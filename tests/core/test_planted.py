"""From the generated world's UN files, the warehouse recovers what was planted."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from agewise.methods.life_table import life_table
from agewise.world import generate_world
from tests.support import read_array

WORLD = generate_world()
LARGE = [index for index in range(len(WORLD.countries)) if WORLD.population[index, 0].sum() > 1e6]


def planted_place(index):
    return f"location_id = {WORLD.countries[index].location_id}"


@pytest.mark.parametrize("index", LARGE)
def test_migration_by_age(demo_warehouse, index):
    found = read_array(demo_warehouse, "cohort_components", "net_migration", planted_place(index))
    truth = WORLD.net_migration[index, : len(found)]
    gross = (WORLD.history.immigration + WORLD.history.emigration)[index, : len(found)]
    assert_allclose(found.sum(axis=(1, 2)), truth.sum(axis=(1, 2)), atol=60)
    assert np.abs(found - truth).sum() < 0.05 * gross.sum()
    # Without Lexis triangles, half of these ages' deaths would pass for migration.
    deaths = WORLD.history.cohort_deaths[index, : len(found)]
    for ages in (slice(0, 1), slice(90, None)):
        assert abs((found - truth)[..., ages].sum()) < 0.03 * deaths[..., ages].sum()


def test_population_and_life_expectancy(demo_warehouse):
    population = read_array(demo_warehouse, "population", "population", planted_place(0))
    assert_allclose(population, WORLD.population[0, : len(population)], atol=0.51)
    ex = read_array(demo_warehouse, "life_tables", "ex", f"{planted_place(0)} and sex <> 'both'")
    assert_allclose(ex[..., 0], life_table(WORLD.mx[0]).e0, atol=0.03)


def test_a_tiny_country_keeps_the_deaths_that_its_cells_round_away(demo_warehouse):
    index = WORLD.population[:, 0].sum(axis=(1, 2)).argmin()
    deaths = read_array(demo_warehouse, "cohort_components", "deaths", planted_place(index))
    assert deaths.sum() == pytest.approx(WORLD.deaths[index, : len(deaths)].sum(), rel=0.1)


def test_effects_add_up_and_chained_periods_do_too(demo_warehouse):
    parts = "cohort_turnover + deaths + life_expectancy + migration"
    gaps = demo_warehouse.execute(f"""
        select max(abs(total - ({parts}))), max(abs(total - (closing.poadr - opening.poadr)))
        from marts.ageing_decomposition as effects
        join marts.ageing_indicators as opening using (location_id)
        join marts.ageing_indicators as closing using (location_id)
        where opening.year = start_year and closing.year = end_year
    """).fetchall()[0]
    assert max(gaps) < 1e-9

    def migration(method, *years):
        query = "select migration from marts.decompose('demo', 'XAA', ?, ?) where method = ?"
        return demo_warehouse.execute(query, [*years, method]).fetchall()[0][0]

    for method, adds_up in (("chained", True), ("endpoint", False)):
        halves = migration(method, 1973, 2001) + migration(method, 2001, 2044)
        assert (abs(halves - migration(method, 1973, 2044)) < 1e-9) == adds_up


def test_the_function_gives_the_mart_for_a_code_a_name_or_an_id(demo_warehouse):
    country = WORLD.countries[1]
    columns = "method, total, cohort_turnover, deaths, life_expectancy, migration"
    stored = (
        demo_warehouse.execute(
            f"select {columns} from marts.ageing_decomposition where {planted_place(1)} "
            "and start_year = 1990 and end_year = 2020 order by method desc"
        )
        .df()
        .set_index("method")
    )
    for place in (country.iso3, country.name, country.location_id):
        query = f"select {columns} from marts.decompose('demo', ?, 1990, 2020)"
        assert_allclose(demo_warehouse.execute(query, [place]).df().set_index("method"), stored)
    assert not demo_warehouse.execute("from marts.decompose('demo', 'XAA', 1900, 2020)").fetchall()


def test_projection_years_and_regions(demo_warehouse):
    assert demo_warehouse.execute("""
        select min(year) filter (is_projection), max(year), count(*) filter (poadr is null)
        from marts.ageing_indicators where location_name = 'World' and iso3 is null
    """).fetchall() == [(2024, 2100, 0)]
    assert not demo_warehouse.execute(
        "from marts.locations where not is_fictional or (is_country and region is null)"
    ).fetchall()
