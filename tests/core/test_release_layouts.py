"""One release is one dataset, whatever layouts it comes in. All figures are the UN's."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.demography.graduation import split_counts
from tests import field
from tests.field import AUSTRALIA, BELARUS, JAPAN, NEW_ZEALAND, PLACES, RWANDA


def by_year(warehouse, query, last=2023):
    """A query's `value` for the five places, shaped as the UN's wide tables."""
    rows = warehouse.sql(query).filter(f"location_id in {PLACES} and year <= {last}").df()
    return rows.pivot(index="location_id", columns="year", values="value").to_numpy()


def published(name):
    table = field.wide_table("wpp2024", name).set_index("country_code")
    return table.loc[list(PLACES), "1950":"2023"].to_numpy(float)


def test_every_mix_of_layouts_is_one_dataset_with_a_decomposition(layouts_warehouse):
    assert dict(
        layouts_warehouse.execute(
            "select dataset, count(distinct iso3) from marts.ageing_decomposition group by all"
        ).fetchall()
    ) == dict.fromkeys(["by_deaths", "finest", "five", "five_wpp2022", "groups", "wpp2024"], 5)


@pytest.mark.parametrize("dataset", ["wpp2024", "groups", "five"])
@pytest.mark.parametrize("sex", ["female", "male"])
def test_annual_rates_meet_annual_life_expectancy(layouts_warehouse, dataset, sex):
    ours = by_year(
        layouts_warehouse,
        "select location_id, year, ex as value from marts.life_tables "
        f"where dataset = '{dataset}' and sex = '{sex}' and age = 0",
    )
    assert_allclose(ours, published(f"e0{sex[0].upper()}"), atol=1e-3)


def test_rates_that_meet_deaths_find_the_life_expectancy_they_were_not_given(layouts_warehouse):
    rows = "from marts.annual_totals where dataset = 'by_deaths'"
    deaths = by_year(layouts_warehouse, f"select location_id, year, deaths as value {rows}")
    assert_allclose(deaths, 1000 * published("deaths"), rtol=1e-6)
    e0 = by_year(
        layouts_warehouse,
        "select location_id, year, ex as value from marts.life_tables "
        "where dataset = 'by_deaths' and sex = 'female' and age = 0",
    )
    assert np.median(abs(e0 - published("e0F"))) < 0.15
    assert e0[PLACES.index(RWANDA), 1994 - 1950] < 20 < 40 < e0[PLACES.index(RWANDA), 1993 - 1950]


def test_belarus_against_the_uns_own_indicators(layouts_warehouse):
    """Neither figure is among the inputs."""
    un = pd.read_csv(field.FIELD / "un_excerpts" / "blr_indicators_medium.csv", index_col="Time")
    ours = layouts_warehouse.execute(f"""
        select year, population, ex from marts.annual_totals
        join marts.life_tables using (dataset, location_id, year)
        where dataset = 'wpp2024' and location_id = {BELARUS} and age = 65 and sex = 'female'
    """).df()
    ours = ours.set_index("year").sort_index()
    assert_allclose(ours.population, 1000 * un.TPopulation1Jan[:-1], rtol=2e-4)
    assert (ours.ex - un.LE65Female).abs().median() < 0.05
    assert ours.ex[2019] - ours.ex[2021] > 0.5 * (un.LE65Female[2019] - un.LE65Female[2021]) > 0


def test_residual_migration_is_the_uns_in_each_year(layouts_warehouse):
    rows = "from marts.annual_totals where dataset = 'wpp2024'"
    residual, people = (
        by_year(layouts_warehouse, f"select location_id, year, {column} as value {rows}")
        for column in ("residual_migration", "population")
    )
    assert (abs(residual - 1000 * published("migration")) / people).max() < 0.5 / 1000


def test_japans_small_cohort_of_1966_is_not_blurred(layouts_warehouse):
    infants = layouts_warehouse.execute(f"""
        select sum(population) / any_value(births) from marts.population
        join (select year + 1 as year, births, dataset, location_id from marts.annual_totals)
            using (dataset, location_id, year)
        where dataset = 'wpp2024' and location_id = {JAPAN} and age = 0
            and year between 1966 and 1968
        group by year
    """).fetchnumpy()
    assert_allclose(next(iter(infants.values())), 0.985, atol=0.015)


@pytest.mark.parametrize(("dataset", "step"), [("five", 5), ("groups", 1)])
def test_grouped_ages_are_recovered_and_children_by_their_births(layouts_warehouse, dataset, step):
    ours, truth = (
        layouts_warehouse.execute(f"""
            select exposure from marts.deaths
            where dataset = '{name}' and location_id in {PLACES} and sex <> 'both' and age < 100
                and year between 1955 and 2020 and year % {step} = 0
            order by location_id, year, sex, age
        """)
        .fetchnumpy()["exposure"]
        .reshape(-1, 100)
        for name in (dataset, "wpp2024")
    )
    by_curve = split_counts(truth.reshape(-1, 20, 5).sum(axis=-1), [5] * 20)

    def error(found, ages):
        return np.mean(abs(found - truth)[:, ages].sum(axis=1) / truth[:, ages].sum(axis=1))

    assert error(ours, slice(5)) < 0.7 * error(by_curve, slice(5))
    assert error(ours, slice(100)) < 0.025


def test_fertility_by_age_sums_to_the_annual_total(layouts_warehouse):
    tfr = by_year(
        layouts_warehouse,
        "select location_id, year, sum(fertility_rate) as value from marts.fertility "
        "where dataset = 'wpp2024' group by all",
    )
    assert_allclose(tfr, published("tfr"))


def test_only_a_whole_region_is_summed(layouts_warehouse):
    assert layouts_warehouse.execute("""
        select location_id, location_name, is_summed from marts.locations
        where dataset = 'wpp2024' and not is_country
    """).fetchall() == [(927, "Australia/New Zealand", True)]
    totals = layouts_warehouse.execute("""
        select location_id, population, births, deaths, net_migration, e0 from marts.annual_totals
        where dataset = 'wpp2024' and year = 2021
    """).df()
    totals = totals.set_index("location_id")
    assert_allclose(totals.loc[927][:4], totals.loc[[AUSTRALIA, NEW_ZEALAND]].sum()[:4], rtol=1e-7)
    women = layouts_warehouse.execute("""
        select ex from marts.life_tables
        where dataset = 'wpp2024' and location_id = 927 and year = 2021
            and sex = 'female' and age = 0
    """).fetchall()[0][0]
    un = field.wide_table("wpp2024", "e0F").set_index("country_code").loc[927, "2021"]
    assert women == pytest.approx(un, abs=0.1)


def test_each_wide_population_has_its_own_date(layouts_warehouse):
    rows = field.mid_year_rows("wpp2024")
    rows = rows[(rows.LocID == JAPAN) & (rows.Time == 2010)]
    total = 1000 * (rows.PopFemale + rows.PopMale).sum()

    def count(table, column, dataset, year):
        return layouts_warehouse.execute(
            f"select sum({column}) from marts.{table} "
            f"where dataset = '{dataset}' and location_id = {JAPAN} and year = {year}"
        ).fetchall()[0][0]

    assert count("deaths", "exposure", "five", 2010) == pytest.approx(total, abs=1)
    assert count("deaths", "exposure", "groups", 2010) == pytest.approx(total, abs=1)
    assert count("population", "population", "five_wpp2022", 2010) == pytest.approx(total, abs=1)
    assert count("population", "population", "finest", 2011) == pytest.approx(total, abs=1)


def test_each_year_comes_from_its_finest_table_which_is_recorded(layouts_warehouse):
    assert layouts_warehouse.execute(f"""
        select dataset, measure, first_year, last_year, layout, period_years, age_span, is_mid_year,
            adjusted_to
        from marts.measure_sources
        where location_id = {JAPAN} and dataset in ('finest', 'wpp2024', 'by_deaths') order by all
    """).fetchall() == [
        ("by_deaths", "mortality", 1950, 2099, "wpp_wide", 5, 5, True, "deaths"),
        ("by_deaths", "population", 1950, 2023, "un_csv", 1, 1, True, None),
        ("finest", "mortality", 1950, 2099, "wpp_wide", 5, 5, True, None),
        ("finest", "population", 1950, 2000, "wpp_wide", 5, 5, True, None),
        ("finest", "population", 2001, 2024, "wpp_wide", 1, 1, False, None),
        ("wpp2024", "fertility", 1950, 2099, "wpp_wide", 5, 5, True, None),
        ("wpp2024", "mortality", 1950, 2099, "wpp_wide", 5, 5, True, "e0"),
        ("wpp2024", "population", 1950, 2100, "un_csv", 1, 1, True, None),
    ]


def test_migration_is_fitted_in_the_grain_of_the_population(layouts_warehouse):
    assert layouts_warehouse.execute("""
        select distinct dataset, end_year - start_year, age_span from marts.migration_residuals
        where dataset in ('five', 'groups', 'wpp2024') and age = 0 order by all
    """).fetchall() == [("five", 5, 5), ("groups", 1, 5), ("wpp2024", 1, 1)]


def test_the_uns_population_bounds_are_for_the_end_of_their_year(layouts_warehouse):
    stored = layouts_warehouse.execute(f"""
        select min(start_year), arg_min(value, start_year) from marts.source_series
        where dataset = 'wpp2024' and measure = 'population' and variant = 'lower_95'
            and location_id = {RWANDA}
    """).fetchall()
    un = field.wide_table("wpp2024", "popproj95l").set_index("country_code").loc[RWANDA, "2024"]
    assert stored == [(2025, pytest.approx(1000 * un))]


@pytest.mark.parametrize(
    "mart",
    [
        "migration_by_age",
        "counterfactuals",
        "stable_populations",
        "mortality_forecast",
        "longevity_cost",
        "population_forecast",
    ],
)
def test_each_method_has_every_country_of_an_annual_or_a_five_year_release(layouts_warehouse, mart):
    assert layouts_warehouse.execute(f"""
        select dataset, count(distinct iso3) from marts.{mart}
        where dataset in ('five', 'wpp2024') group by all order by all
    """).fetchall() == [("five", 5), ("wpp2024", 5)]


def test_the_forecast_of_an_annual_release_has_the_years_divisible_by_5(layouts_warehouse):
    years = layouts_warehouse.execute(
        "select distinct year from marts.population_forecast where dataset = 'wpp2024'"
    ).fetchnumpy()["year"]
    assert set(years) >= set(range(2025, 2101, 5))


def test_an_annual_releases_own_bounds_give_the_forecast_its_spread(layouts_warehouse):
    found = layouts_warehouse.execute(
        "select distinct uncertainty_sources from marts.population_forecast "
        "where dataset = 'wpp2024'"
    )
    assert found.fetchall() == [("migration, fertility (UN bounds), mortality (UN bounds)",)]
