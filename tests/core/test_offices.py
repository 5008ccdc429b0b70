"""Offices' real files, and the kinds of input that users report, built as a user would."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.errors import AgewiseError
from tests.offices import CASES, CLEAN, OFFICES
from tests.support import on_the_grid

WOMEN, MEN, THRESHOLD, POADR = 79.89, 75.13, 67.66, 21.77


@pytest.fixture
def ask(offices_warehouse):
    return lambda query, *values: offices_warehouse.execute(query, values).fetchall()


def e0(ask, dataset):
    query = "select avg(ex) from marts.life_expectancy where dataset = ? and age = 0 and sex = ?"
    return [ask(query, dataset, sex)[0][0] for sex in ("female", "male")]


def ratios(ask, dataset):
    return ask(
        "select avg(poat), avg(poadr) from marts.ageing_indicators where dataset = ?", dataset
    )[0]


def cautions(ask, dataset):
    return dict(ask("select reason, explanation from marts.cautions where dataset = ?", dataset))


def warnings(ask):
    return ask("select string_agg(message, ' ') from meta.checks where status = 'warn'")[0][0]


@pytest.mark.parametrize("case", CLEAN)
def test_the_clean_result(ask, case):
    assert_allclose([*e0(ask, case), *ratios(ask, case)], [WOMEN, MEN, THRESHOLD, POADR], atol=0.1)
    [(migration,)] = ask(
        "select max(abs(migration)) from marts.ageing_decomposition where dataset = ? "
        "and end_year - start_year < 20",
        case,
    )
    assert migration < 0.1


@pytest.mark.parametrize("case", ["qx_only", "hmd_5x1", "one_year_exposure", "one_year_only"])
def test_the_clean_life_table(ask, case):
    assert_allclose(e0(ask, case), [WOMEN, MEN], atol=0.1)


@pytest.mark.parametrize("case", ["one_year_exposure", "one_year_only"])
def test_one_year_gives_ratios_and_no_migration(ask, case):
    assert_allclose(ratios(ask, case), [THRESHOLD, POADR], atol=0.1)
    assert ask("select count(net_migration) from marts.annual_totals where dataset = ?", case) == [
        (0,)
    ]
    assert ("exposure_from_one_count" in cautions(ask, case)) == (case == "one_year_only")


def test_both_sexes_together_reach_the_ageing_marts(ask):
    assert_allclose(ratios(ask, "both_sexes"), [THRESHOLD, POADR], atol=0.05)
    query = """select total, cohort_turnover, deaths, migration
        from marts.decompose(?, 'Base', 2015, 2018)"""
    assert_allclose(ask(query, "both_sexes"), ask(query, "control"), atol=0.01)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("deaths_stop_at_84", r"deaths.csv, Cut: deaths.* ages 85 and over are missing"),
        ("deaths_stop_at_80_84", r"deaths.csv, Cut5: deaths.* ages 85 and over are missing"),
        ("closed_last_group", r"data.csv, Closed84: .*no open age group"),
        ("nqx_as_death_rate", r"data.csv, Prob: .*qx"),
        ("rates_per_1000", r"data.csv: .*Per1000.*--unit per-1000"),
        ("population_in_thousands", r"data.csv, Thou2: .*thousands"),
    ],
)
def test_a_case_is_refused(shared, read, case, message):
    with pytest.raises(AgewiseError, match=message):
        on_the_grid(read(CASES / case))


@pytest.mark.parametrize(
    "message",
    [
        "data.csv, ZeroD85: there are no deaths in 2016 at age 85+",
        "data.csv, Heaped: ages are heaped on 0 and 5: Whipple's index is up to 220",
        "data.csv, Unk: 320 of unknown age in deaths are spread",
        "deaths.csv, Sparse: deaths has",
    ],
)
def test_a_warning_names_the_file_and_the_place(ask, message):
    assert message in warnings(ask)


def test_cautions_are_on_the_odd_places_alone(ask):
    assert "Whipple" in cautions(ask, "age_heaping")["age_heaping"]
    assert "no_deaths" in cautions(ask, "zero_deaths_open_large")
    assert not ask("from stored.core_cautions where dataset in ('control', 'sweden', 'greenland')")


def test_years_between_censuses_are_flagged(ask):
    assert ask("""
        select list(distinct year order by year) from marts.population
        where dataset = 'censuses_yearly_deaths' and not is_derived
    """) == [([2010, 2020],)]


def test_a_country_with_its_regions_is_counted_once(ask):
    assert ask("""
        select location_name, is_country, parent_id from marts.locations
        where dataset = 'country_and_regions' order by all
    """) == [("North", False, 752), ("South", False, 752), ("Sweden", True, None)]
    assert ask("""
        select count(distinct location_id), max(median) filter (where year = 2021) < 8e6
        from marts.population_forecast
        where dataset = 'country_and_regions' and indicator = 'population'
    """) == [(3, True)]


def test_each_offices_places_reach_the_ageing_marts(ask):
    assert ask("""
        select dataset, count(distinct location_id) from marts.ageing_decomposition
        where dataset in ('sweden', 'iceland', 'nz', 'greenland', 'uk') group by all order by all
    """) == [("greenland", 5), ("iceland", 1), ("nz", 17), ("sweden", 1), ("uk", 1)]


def test_swedens_life_expectancy_is_the_hmds(offices_warehouse, real_warehouse):
    query = """select year, sex, ex from marts.life_expectancy
        where dataset = ? and iso3 = 'SWE' and age = 0 and year between 1968 and 2014
        order by all"""
    ours = offices_warehouse.execute(query, ["sweden"]).df()
    assert len(ours) == 47 * 3
    assert_allclose(ours.ex, real_warehouse.execute(query, ["hmd"]).df().ex, atol=0.1)


def test_greenlands_residual_is_its_registered_moves(offices_warehouse):
    def moves(name):
        rows = pd.read_csv(OFFICES / "statbank_greenland" / f"reg_{name}_region.csv")
        sign = -1 if name == "emigration" else 1 - 2 * (rows.get("direction", "In") == "Out")
        return (sign * rows["count"]).groupby([rows.region, rows.time]).sum()

    registered = moves("immigration") + moves("emigration") + moves("internal")
    ours = offices_warehouse.execute("""
        select location_name, year, net_migration, residual_migration from marts.annual_totals
        where dataset = 'greenland' and residual_migration is not null
    """).df()
    ours = ours.set_index(["location_name", "year"]).loc[registered.index]
    assert_allclose(ours.net_migration, registered)
    # The registers themselves do not quite balance, and the residual is off by just that much.
    people = moves("popn")
    balance = people.groupby("region").diff().dropna() - moves("births") + moves("deaths")
    assert_allclose(ours.residual_migration, balance, atol=1e-3)
    assert ours.residual_migration.sum() == pytest.approx(registered.sum(), rel=0.03)


def test_births_by_mothers_age_give_new_zealands_fertility(ask):
    [(lowest, highest)] = ask("""
        select min(tfr), max(tfr) from marts.annual_totals
        where dataset = 'nz' and location_name like 'Auckland%'
    """)
    assert 1.7 < lowest < highest < 2.3
