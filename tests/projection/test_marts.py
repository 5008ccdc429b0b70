"""The built marts, against the generated world's own rates and against the paper."""

from dataclasses import replace
from itertools import repeat

import numpy as np
import pytest

from agewise.demography.cohort_component import Rates, project_populations
from agewise.demography.indicators import mean_age
from agewise.demography.life_table import life_table
from agewise.projection.tables.history import runs
from agewise.world import generate_world
from tests.support import failing_rows
from validation import projection as validation

COUNTRY, LOCATION_ID, BASE = 0, 10100, 1970 - 1950


@pytest.fixture(scope="module")
def truth():
    """The first country's population in 1970, and the rates that generated it from then on."""
    world = generate_world()
    births = world.births[COUNTRY, BASE:-1]
    rates = Rates(
        life_table(world.mx[COUNTRY, BASE:-1]).survival_ratios(),
        world.fertility[COUNTRY, BASE:-1],
        births[:, 1] / births[:, 0],
        world.net_migration[COUNTRY, BASE:-1],
    )
    return world.population[COUNTRY, BASE], rates


@pytest.mark.parametrize("scenario", ["constant_fertility", "constant_mortality", "zero_migration"])
def test_counterfactuals_follow_the_planted_rates(demo_warehouse, truth, scenario):
    population, rates = truth
    first = rates.at(0)
    held = {
        "constant_fertility": {"fertility": first.fertility},
        "constant_mortality": {"survival": first.survival},
        "zero_migration": {"migration": None},
    }[scenario]
    steps = [replace(rates.at(year), **held) for year in range(50)]
    expected = project_populations(population, steps)[-1].sum(axis=0)
    ((size, age),) = demo_warehouse.execute(
        """select population, mean_age from marts.counterfactuals
        where location_id = ? and scenario = ? and year = 2020""",
        [LOCATION_ID, scenario],
    ).fetchall()
    assert size == pytest.approx(expected.sum(), rel=0.005)
    assert age == pytest.approx(mean_age(expected), abs=0.1)


def test_a_long_projection_reaches_the_stored_stable_population(demo_warehouse, truth):
    population, rates = truth
    closed = replace(rates.at(0), migration=None)
    *_, before, last = project_populations(population, repeat(closed, 1000)).sum(axis=1)
    rows = demo_warehouse.execute(
        """select intrinsic_growth_rate, stable_share from marts.stable_populations
        inner join marts.stable_age_structures using (dataset, location_id, year)
        where location_id = ? and year = 1970 order by age""",
        [LOCATION_ID],
    ).fetchnumpy()
    growth = np.log(last.sum() / before.sum())
    assert rows["intrinsic_growth_rate"][0] == pytest.approx(growth, abs=2e-4)
    shares = 100 * np.add.reduceat(last, range(0, 101, 5)) / last.sum()
    assert rows["stable_share"] == pytest.approx(shares, abs=0.05)


def test_the_years_add_up_to_the_change_in_mean_age(demo_warehouse):
    gaps = demo_warehouse.sql("""
        with periods as (
            select location_id, sum(births + mortality + migration + unexplained) as change
            from marts.mean_age_decomposition where start_year between 1963 and 2046 group by all
        )
        select change - (max(mean_age) filter (year = 2047) - max(mean_age) filter (year = 1963))
        from periods inner join marts.ageing_indicators using (location_id)
        group by location_id, change
    """).fetchall()
    assert len(gaps) >= 12
    assert np.abs(gaps).max() < 1e-9


def test_gaps_split_a_history_into_runs():
    is_present = np.array([[1, 1, 0, 1], [1, 1, 0, 0], [0, 0, 0, 0]], bool)
    assert list(runs(is_present)) == [([0, 1], 0, 2), ([0], 3, 4)]


def test_rows_that_differ_or_have_no_twin_fail_the_match():
    ours = "from (values (1, 5.0), (2, 5.1), (3, null), (4, null), (5, 1)) as t (id, x)"
    theirs = "(from (values (1, 5.0), (2, 5.0), (3, null), (4, 2)) as t (id, x))"
    found = failing_rows("matches_rows", ours, other=theirs, keys=["id"], columns=["x"])
    assert sorted(found.id) == [2, 4, 5]


def test_the_engine_meets_the_uns_totals_for_2050(real_warehouse):
    errors = validation.projection_errors(real_warehouse).set_index("ages")
    assert errors.loc["all", "2050, median"] < 0.3


def test_stable_populations_meet_the_papers_table(real_warehouse):
    table = validation.stable_table(real_warehouse)
    assert table[table.e0 == 70.2]["largest difference"].max() < 1
    assert table["largest difference"].max() < 2


def test_counterfactuals_have_the_papers_signs_and_sizes(real_warehouse):
    table = validation.counterfactual_table(real_warehouse)
    assert (np.sign(table.wpp2019) == np.sign(table.paper)).all()
    assert (table.wpp2019 - table.paper).abs().median() < 0.5


def test_sweden_shifts_from_births_to_mortality(real_warehouse):
    driver = validation.swedish_decades(real_warehouse).set_index("decade")["ages it most"]
    assert set(driver.loc[1900:1930]) == {"births"}
    assert set(driver.loc[1950:]) == {"mortality"}


def test_only_long_series_have_the_full_history(real_warehouse):
    forms = real_warehouse.sql("""
        select dataset, iso3, form, abs(unexplained) < 1e-3 from marts.mean_age_decomposition
        where start_year = 1980 and iso3 in ('NOR', 'SWE') order by all
    """).fetchall()
    assert forms == [
        ("hmd", "NOR", "full_history", True),
        ("hmd", "SWE", "full_history", True),
        ("wpp2019", "NOR", "preston_stokes", False),
        ("wpp2019", "SWE", "preston_stokes", False),
    ]


def test_a_short_series_starts_late_and_the_hmd_borrows(real_warehouse):
    assert real_warehouse.sql("""
        select distinct dataset, base_year, fertility_dataset from marts.counterfactuals
        where iso3 = 'SWE' order by all
    """).fetchall() == [
        ("hmd", 1970, "wpp2019"),
        ("sweden", 1999, "sweden"),
        ("wpp2019", 1970, "wpp2019"),
    ]


def test_the_array_indicators_equal_the_sql_ones(demo_warehouse):
    ((rows, gap),) = demo_warehouse.sql("""
        select
            count(*),
            max(abs(ours.poadr - sql.poadr) + abs(ours.median_age - sql.median_age)
                + abs(support_ratio - 100 / oadr))
        from marts.counterfactuals as ours
        inner join marts.ageing_indicators as sql using (dataset, location_id, year)
        where scenario = 'actual' and sql.population > 1e5
    """).fetchall()
    assert rows > 1000
    assert gap < 1e-6


@pytest.mark.parametrize("query", ["ratios_out_of_this_world", "stationary_without_immigrants"])
def test_no_figure_is_beyond_belief(real_warehouse, shared, query):
    assert (
        real_warehouse.sql((shared / "plausibility" / f"{query}.sql").read_text()).fetchall() == []
    )


def test_emigrants_become_rates_only_where_their_numbers_cannot_hold(real_warehouse):
    assert real_warehouse.sql("""
        select distinct iso3, migration_assumption from marts.counterfactuals
        where dataset = 'wpp2019' and scenario = 'constant_mortality' and iso3 in ('NPL', 'SWE')
        order by iso3
    """).fetchall() == [("NPL", "rates"), ("SWE", "numbers")]
