"""The mortality marts, on the generated world and the real data."""

import re

import numpy as np

from agewise.demography.life_table import life_table
from tests.support import ROOT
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
