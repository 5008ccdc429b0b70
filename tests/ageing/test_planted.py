"""The decomposition of the generated world."""

from numpy.testing import assert_allclose

from agewise.world import generate_world

WORLD = generate_world()


def planted_place(index):
    return f"location_id = {WORLD.countries[index].location_id}"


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
