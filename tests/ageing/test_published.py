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
    row = ageing.asia(real_warehouse, shared, "wpp2019").loc[figure]
    assert row.countries == 51
    assert row.median_difference < 1.1 * difference
    assert row.correlation > correlation - 0.02


@pytest.mark.parametrize(
    ("figure", "difference"),
    [
        ("threshold_1990", 0.15),
        ("threshold_2020", 0.09),
        ("total_1990_2020", 0.23),
        ("cohort_turnover_1990_2020", 1.00),
        ("life_expectancy_1990_2020", 0.31),
        ("deaths_1990_2020", 0.3),
        ("turnover_and_migration_1990_2020", 0.3),
    ],
)
def test_the_papers_own_release(asia_warehouse, shared, figure, difference):
    """The first five bounds are the best of independent trials on the same files."""
    row = ageing.asia(asia_warehouse, shared, "wpp2022").loc[figure]
    assert row.countries == 51
    assert row.median_difference < difference


def test_counting_turnover_as_a_whole_cohort_explains_the_gap_in_migration(asia_warehouse, shared):
    assert ageing.with_whole_cohort_turnover(asia_warehouse, shared).median_difference.max() < 0.47
