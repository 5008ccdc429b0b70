"""The mortality marts, on the generated world and the real data."""

import re

import numpy as np

from agewise.demography.life_table import life_table
from tests.support import ROOT, read_array
from validation import longevity as validation


def one(warehouse, query):
    return warehouse.execute(query).fetchall()[0]


def test_the_forecast_starts_at_the_warehouses_own_life_expectancy(demo_warehouse):
    (largest,) = one(
        demo_warehouse,
        """select max(abs(e0 - ex)) from marts.mortality_forecast
        join marts.life_tables using (dataset, location_id, year, sex)
        where age = 0 and year = 2023""",
    )
    assert largest < 0.01


def test_paths_run_on_past_the_published_years(demo_warehouse):
    assert one(
        demo_warehouse,
        """select (select max(year) from stored.mortality_paths),
            (select max(year) from marts.mortality_forecast),
            (select max(year) from marts.forecast_life_tables where location_id = 10105)""",
    ) == (2150, 2100, 2100)


def test_life_expectancy_in_2050_is_the_papers(real_warehouse, shared):
    compared = validation.life_expectancy(real_warehouse, shared)
    assert len(compared) == 14
    assert compared.difference.abs().median() < 0.7


def test_five_year_and_annual_sources_forecast_alike(real_warehouse):
    count, difference = one(
        real_warehouse,
        """select count(*), median(abs(hmd.e0 - wpp.e0))
        from marts.mortality_forecast as hmd
        join marts.mortality_forecast as wpp using (iso3, year, sex)
        where hmd.dataset = 'hmd' and wpp.dataset = 'wpp2019' and year = 2030""",
    )
    assert count == 16
    assert difference < 0.5


def test_the_documented_query_gives_the_rates_behind_the_forecast(real_warehouse):
    page = (ROOT / "docs" / "methods" / "mortality.md").read_text("utf-8")
    query = re.findall(r"```sql\n(.*?);\n```", page, re.DOTALL)[-1].replace("SWE", "JPN")
    rates = real_warehouse.execute(f"{query} order by all").fetchnumpy()["mx"].reshape(2, -1)
    published = real_warehouse.execute("""
        select e0 from marts.mortality_forecast
        where dataset = 'hmd' and iso3 = 'JPN' and year = 2050 order by sex
    """).fetchnumpy()["e0"]
    np.testing.assert_allclose(life_table(rates).e0, published)


def test_forecast_life_tables_give_the_forecast_and_hold_together(demo_warehouse):
    where = "location_id = 10105 and year = 2061"
    mx, qx, lx, ex = (
        read_array(demo_warehouse, "forecast_life_tables", name, where)[0]
        for name in ("mx", "qx", "lx", "ex")
    )
    table = life_table(mx)
    np.testing.assert_allclose([qx, lx, ex], [table.qx, 1e5 * table.lx, table.ex], 1e-9, 1e-8)
    assert one(
        demo_warehouse,
        """select bool_and(coalesce(abs(e0 - ex) < 1e-4, false)), min(pool), max(model)
        from marts.mortality_forecast
        full join (from marts.forecast_life_tables where age = 0)
            using (location_id, year, sex, model)""",
    ) == (True, "stored", "pooled")


def test_the_cost_of_longer_lives_has_an_interval_around_it(demo_warehouse):
    assert one(
        demo_warehouse,
        """select count(*), min(mortality_model),
            bool_and(coalesce(total_lower_95 < total - 0.2 and total + 0.2 < total_upper_95, false))
        from marts.longevity_cost""",
    ) == (12, "source", True)
