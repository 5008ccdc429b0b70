"""Real rows of the UN's files: each is read with its values, dated rightly, and builds."""

import shutil

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.errors import AgewiseError
from agewise.warehouse.store import open_warehouse
from tests.support import failing_rows, model_properties, run_agewise
from tests.un_rows import by_five_years, rows_of, staged, write_rows

BELARUS, BELARUS_TOTALS = "blr_single_age_medium_2024-2100.csv", "blr_indicators_medium.csv"
PEOPLE = "wpp_pop_single_age_fixture.csv.gz"
COMPLETE, ABRIDGED = "wpp_lt_complete_fixture.csv.gz", "wpp_lt_abridged_fixture.csv.gz"
SEXES = {"Female": "female", "Male": "male", "Total": "both"}


@pytest.fixture(scope="module")
def excerpts(shared):
    return shared / "field" / "un_excerpts"


def assert_holds(table, keys, rows, columns):
    """`table` has just the file's `rows`. Each column maps to the file's, and a factor."""
    given = rows.assign(Sex=rows.Sex.map(SEXES)) if "Sex" in rows else rows
    given = given.astype({name: int for name in keys.values() if name != "Sex"})
    table, given = table.sort_values(list(keys)), given.sort_values(list(keys.values()))
    assert table[list(keys)].to_numpy().tolist() == given[list(keys.values())].to_numpy().tolist()
    for name, (column, factor) in columns.items():
        assert_allclose(table[name], pd.to_numeric(given[column]) * factor, rtol=1e-12)


@pytest.mark.parametrize("name", [BELARUS, PEOPLE])
def test_populations(read, excerpts, name):
    table = staged(read(excerpts / name, counted_at="mid-year"), "population")
    assert table.is_mid_year.all()
    keys = {"location_id": "LocID", "year": "Time", "age": "AgeGrpStart"}
    for sex in ("Female", "Male"):
        columns = {"population": (f"Pop{sex}", 1000)}
        assert_holds(table[table.sex == SEXES[sex]], keys, rows_of(excerpts / name), columns)


@pytest.mark.parametrize("name", [BELARUS_TOTALS, "WPP2024_Demographic_Indicators_Medium3.csv"])
def test_indicators(read, excerpts, name):
    columns = {
        "population": ("TPopulation1Jan", 1000),
        "population_mid_year": ("TPopulation1July", 1000),
        "births": ("Births", 1000),
        "deaths": ("Deaths", 1000),
        "deaths_female": ("DeathsFemale", 1000),
        "deaths_male": ("DeathsMale", 1000),
        "net_migration": ("NetMigrations", 1000),
        "tfr": ("TFR", 1),
        "sex_ratio_at_birth": ("SRB", 0.01),
        "e0": ("LEx", 1),
        "e0_female": ("LExFemale", 1),
        "e0_male": ("LExMale", 1),
    }
    keys = {"location_id": "LocID", "year": "Time"}
    assert_holds(staged(read(excerpts / name), "totals"), keys, rows_of(excerpts / name), columns)


def test_complete_life_tables(read, excerpts):
    columns = {name: (name, 1) for name in ("mx", "qx", "ax", "lx", "dx", "ex")}
    assert_holds(
        staged(read(excerpts / COMPLETE), "life_tables"),
        {"location_id": "LocID", "year": "Time", "sex": "Sex", "age": "AgeGrpStart"},
        rows_of(excerpts / COMPLETE),
        columns | {"person_years": ("Lx", 1)},
    )


def test_abridged_life_tables(read, excerpts):
    table, rows = staged(read(excerpts / ABRIDGED), "grouped"), rows_of(excerpts / ABRIDGED)
    keys = {"location_id": "LocID", "start_year": "Time", "sex": "Sex"}
    rates = table[table.measure == "mx"].fillna({"age_span": -1})
    ages = {"age": "AgeGrpStart", "age_span": "AgeGrpSpan"}
    assert_holds(rates, keys | ages, rows, {"value": ("mx", 1)})
    e0 = table[table.measure == "e0"]
    assert_holds(e0, keys, rows[rows.AgeGrp == "0"], {"value": ("ex", 1)})
    assert e0.age.isna().all() and not table.is_mid_year.any()
    assert (table.end_year == table.start_year + 1).all()


@pytest.mark.parametrize(
    ("change", "faults"),
    [
        ("dx as dx", 0),
        ("if(age = 99, dx / 2, dx) as dx", 9),
        ("if(age = 100, lx + 5, dx) as dx", 9),
        ("if(age = 100, dx / mx, Lived) as Lived", 3),
    ],
)
def test_the_open_row_is_still_checked(excerpts, change, faults):
    model = model_properties("life_tables")
    rules = model["data_tests"][1]["rows_satisfy"]["arguments"]["rules"]
    rows = f"""select *, Lived as person_years from (select * replace ({change}) from (
        select AgeGrpStart as age, mx, qx, lx, dx, Lx_1 as Lived, ex from '{excerpts / COMPLETE}'
    ))"""
    assert len(failing_rows("rows_satisfy", rows, rules=rules)) == faults


def dates(connection):
    return connection.execute("""
        select is_mid_year, min(year) from (
            select is_mid_year, year from raw.un_population
            union all select is_mid_year, start_year from raw.un_grouped
        ) group by all""").fetchall()


@pytest.fixture(scope="module")
def belarus(excerpts):
    """Its population on each day of the year, and its indicators."""
    july, totals = rows_of(excerpts / BELARUS)[:505], rows_of(excerpts / BELARUS_TOTALS)
    stated = totals.set_index("Time")[:-1]
    ratio = july.Time.map(
        stated.TPopulation1Jan.astype(float) / stated.TPopulation1July.astype(float)
    )
    january = july.assign(
        **{name: (july[name].astype(float) * ratio).round(3) for name in ("PopMale", "PopFemale")}
    )
    december = january.assign(Time=january.Time.astype(int) - 1)
    return {"july": july, "january": january, "december": december, "totals": totals}


@pytest.mark.parametrize("name", ["a.csv", "z.csv"])
@pytest.mark.parametrize("grouping", [pd.DataFrame.copy, by_five_years])
@pytest.mark.parametrize("day", ["july", "january", "december"])
def test_totals_date_a_renamed_population(read, belarus, tmp_path, day, grouping, name):
    files = {name: grouping(belarus[day]), "WPP2024_Demographic_Indicators.csv": belarus["totals"]}
    assert dates(read(write_rows(tmp_path, files), name=None)) == [(day == "july", 2024)]


@pytest.mark.parametrize(
    ("name", "answer", "expected"),
    [
        ("WPP2024_PopulationBySingleAgeSex_Medium.csv", None, (True, 2024)),
        ("WPP2024_Population1JanuaryBySingleAgeSex_Medium.csv", "01-01", (False, 2024)),
        ("WPP2019_people.csv", None, (True, 2024)),
        ("people.csv", "07-01", (True, 2024)),
        ("people.csv", "1-january", (False, 2024)),
        ("people.csv", "31-december", (False, 2025)),
    ],
)
def test_a_name_or_an_answer_dates_it(read, belarus, tmp_path, name, answer, expected):
    folder = write_rows(tmp_path, {name: belarus["july"]})
    assert dates(read(folder, counted_at=answer)) == [expected]


@pytest.mark.parametrize(
    ("name", "place_of_totals", "answer", "message"),
    [
        ("people.csv", "4", None, "nothing says .* --counted-at"),
        ("people.csv", "112", "1-january", "says 1 January, but its totals .* mid-year"),
        ("PopulationBySingleAgeSex.csv", "4", "1-january", "says 1 January, but its name"),
        ("Population1JanuaryBySingleAgeSex.csv", "112", None, "1 January, but its totals"),
        ("people.csv", "4", "10-01", "no population at 10-01"),
    ],
)
def test_no_date_or_two(read, belarus, tmp_path, name, place_of_totals, answer, message):
    files = {
        name: belarus["july"].assign(MidPeriod=belarus["july"].Time + ".5"),
        "totals.csv": belarus["totals"].assign(LocID=place_of_totals),
    }
    with pytest.raises(AgewiseError, match=f"{name}: .*{message}"):
        read(write_rows(tmp_path, files), counted_at=answer)


def test_an_answer_must_be_a_day_and_of_use(read, excerpts, tmp_path):
    with pytest.raises(AgewiseError, match="'02-30' is not a day"):
        read(excerpts / BELARUS, counted_at="02-30")
    (tmp_path / "b.csv").write_text("year,births\n2000,5\n")
    with pytest.raises(AgewiseError, match="--counted-at applies to none"):
        read(tmp_path, counted_at="mid-year")


def test_a_year_lost_from_a_series_is_no_excerpt(read, excerpts, tmp_path):
    rows = rows_of(excerpts / BELARUS_TOTALS)
    with pytest.raises(AgewiseError, match="years are missing between 1989 and 1991"):
        read(write_rows(tmp_path, {"totals.csv": rows[rows.Time != "1990"]}), check=True)


def test_each_excerpt_builds_alone_and_with_the_others(excerpts, tmp_path):
    inputs, db = tmp_path / "inputs", tmp_path / "w.duckdb"
    for path in excerpts.glob("*.csv*"):
        folder = inputs / path.name.partition(".")[0].removeprefix("WPP2024_")
        folder.mkdir(parents=True)
        shutil.copyfile(path, folder / path.name.removeprefix("WPP2024_"))
    result = run_agewise(
        "build", inputs, excerpts, "--counted-at", "mid-year", "--only", "core", "--db", db
    )
    assert result.returncode == 0, result.stderr
    with open_warehouse(db) as warehouse:

        def ask(query):
            return warehouse.execute(query).fetchall()

        assert ask("select count(distinct dataset) from marts.locations") == [(7,)]
        assert ask("select distinct last_observed_year from marts.locations") == [(2023,)]
        warned = ask("select name from meta.checks where status = 'warn'")
        assert {name.partition(".")[2] for (name,) in warned} == {"consecutive_years"}
        assert ask("""
            select distinct lx, dx, ex from marts.life_tables
            where is_from_source and (location_id, year, sex, age) = (900, 2023, 'both', 100)
        """) == [(1179.465, 396.597, 2.2298)]
        stocks = ask("""
            select sum(population) from marts.population
            where iso3 = 'BLR' and year = 2030 group by dataset""")
    stated = rows_of(excerpts / BELARUS_TOTALS).set_index("Time").TPopulation1Jan["2030"]
    # Mid-year counts taken for 1 January would be out by 4 in 1,000.
    assert_allclose(stocks, [[1000 * float(stated)]] * 2, rtol=2e-4)
