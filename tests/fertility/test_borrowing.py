"""Borrowed fertility, on the HMD's countries with WPP 2019 as the lender."""

import numpy as np
import pytest

from agewise.fertility.tables import read_fertility
from agewise.frames.places import batches
from tests.support import read_array


def tfr(warehouse, iso3, first, last):
    return warehouse.execute(
        """select tfr from marts.projection_fertility
        where dataset = 'hmd' and iso3 = ? and year between ? and ? order by year""",
        [iso3, first, last],
    ).fetchnumpy()["tfr"]


@pytest.mark.parametrize(
    ("iso3", "year", "published"), [("JPN", 2024, 1.15), ("NOR", 2023, 1.40), ("GBR", 2022, 1.51)]
)
def test_the_level_is_the_national_offices_and_carries_on(real_warehouse, iso3, year, published):
    last, following = tfr(real_warehouse, iso3, year, year + 1)
    assert last == pytest.approx(published, abs=0.04)
    [(forecast,)] = real_warehouse.execute(
        "select tfr from marts.fertility_forecast where dataset = 'hmd' and iso3 = ? and year = ?",
        [iso3, year + 1],
    ).fetchall()
    assert following == forecast == pytest.approx(last, rel=0.02)


def test_the_rates_that_projections_read_give_the_counted_births(real_warehouse, shared):
    norway = "dataset = 'hmd' and iso3 = 'NOR'"
    (places,) = batches(real_warehouse.table("marts.locations").filter(norway))
    marts = (
        real_warehouse.table(f"marts.{name}") for name in ("projection_fertility", "fertility")
    )
    rates, _ = read_fertility(*marts, places, range(1960, 2023))
    people = read_array(
        real_warehouse, "population", "population", f"{norway} and year between 1960 and 2023"
    )
    women = (people[1:, 0] + people[:-1, 0]) / 2
    lines = (shared / "data" / "hmd" / "NOR.Births.txt").read_text().splitlines()[3:]
    counted = {int(line.split()[0]): float(line.split()[-1]) for line in lines if line.strip()}
    expected = [counted[year] for year in range(1960, 2023)]
    np.testing.assert_allclose(np.vecdot(rates[0], women), expected, rtol=0.005)
