"""Prospective ageing on the real data, against Dörflinger (2025)."""

import pytest
from numpy.testing import assert_allclose

from validation import ageing


def test_every_country_is_there(real_warehouse):
    assert real_warehouse.execute("""
        select dataset, count(distinct iso3) from marts.ageing_decomposition
        where dataset in ('hmd', 'wpp2019') group by all order by all
    """).fetchall() == [("hmd", 8), ("wpp2019", 201)]


def test_japans_threshold(real_warehouse, shared):
    japan = ageing.japan(real_warehouse, shared).loc[["threshold_1990", "threshold_2020"]]
    assert_allclose(japan["hmd"], [69.3, 74.1], atol=0.15)


@pytest.mark.parametrize(
    ("figure", "difference", "correlation"),
    [
        ("threshold_2020", 0.84, 0.89),
        ("poadr_2020", 0.83, 0.95),
        ("cohort_turnover_1990_2020", 1.57, 0.97),
        ("deaths_1990_2020", 1.19, 0.95),
        ("life_expectancy_1990_2020", 0.67, 0.75),
        ("migration_1990_2020", 1.05, 0.72),
    ],
)
def test_asia_is_as_close_as_revisions_allow(
    real_warehouse, shared, figure, difference, correlation
):
    """The bounds are those of an independent graduation of WPP 2019."""
    row = ageing.asia(real_warehouse, shared).loc[figure]
    assert row.countries == 51
    assert row.median_difference < 1.1 * difference
    assert row.correlation > correlation - 0.02
