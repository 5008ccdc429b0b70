"""What `import agewise` offers."""

import re
import subprocess
import sys

import duckdb
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import agewise
from agewise import AgewiseError
from agewise.interface.selection import covering
from tests.odd_inputs import ODD_NAME
from tests.support import ENVIRONMENT, ROOT, run_agewise


@pytest.fixture(scope="module")
def odd(odd_db):
    return agewise.open(odd_db)


def test_the_manuals_examples_run_and_an_open_warehouse_sees_the_next_build(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text())
    notebook, scenarios = {}, "select count(*) from raw.scenarios"
    for block in blocks[:3]:
        exec(block, notebook)
    with notebook["warehouse"].connect() as held:
        for block in blocks[3:]:
            exec(block, notebook)
        assert held.execute(scenarios).fetchall() == [(0,)]
    assert notebook["warehouse"].sql(scenarios).iloc[0, 0] == 1


def test_importing_loads_no_heavy_library():
    heavy = "{'dbt', 'great_expectations', 'pandas', 'duckdb', 'numpy'}"
    code = f"import agewise, sys; sys.exit(bool({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], env=ENVIRONMENT).returncode == 0


@pytest.mark.parametrize("sex", ["female", "male", "both"])
def test_a_life_table_is_the_warehouses(odd, sex):
    stored = odd.table("life_tables", place="FRA", year=2005, sex=sex)
    table = agewise.life_table(stored.mx, sex)
    columns = ["qx", "ax", "lx", "dx", "person_years", "ex"]
    assert_allclose(table[columns], stored[columns], rtol=1e-9, atol=1e-9)


def test_an_abridged_table_takes_its_ages_from_the_index(odd):
    stored = odd.table("abridged_life_tables", place=10100, start_year=2000, sex="male")
    table = agewise.life_table(stored.set_index("age").mx, "male")
    assert_allclose(table.ex, stored.ex, rtol=1e-9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0.01, np.nan, 0.2],), "mx at age 1 is nan"),
        (([3.1, 0.2, 400],), "not per 1,000"),
        (([0.01, 0.1, 0],), "nobody would ever die"),
        (([0.01, 0.1], "f"), "use female, male or both"),
        (([0.01, 0.1, 0.2], "male", [0, 5, 10]), "ages must run"),
        ((pd.Series([0.1, 0.2], pd.Index([65, 66], name="age")),), "ages must run"),
        (([[0.1, 0.2]],), "one rate for each age"),
    ],
)
def test_rates_that_give_no_life_table_are_refused(arguments, message):
    with pytest.raises(AgewiseError, match=message):
        agewise.life_table(*arguments)


def test_a_table_by_place_and_values(odd):
    rows = odd.table("population", place=ODD_NAME, year=range(2001, 2003), age=np.int64(0))
    assert rows[["year", "sex"]].to_numpy().tolist() == [
        [year, sex] for year in (2001, 2002) for sex in ("female", "male")
    ]
    assert list(odd.table("locations", place="xaa", dataset="wpp2022").location_id) == [10100]


def test_the_default_dataset_is_the_newest_real_release_that_has_the_years():
    connection = duckdb.connect()
    connection.execute("""
        create schema meta;
        create schema marts;
        create table meta.topics as select 'ageing' as topic;
        create table marts.locations as
        select *, 1 as location_id, 'Avaloria' as location_name, 'XAA' as iso3 from (values
            ('own', false, false, 2025, 1900), ('older', false, true, 2019, 1950),
            ('newer', false, true, 2023, 1990), ('demo', true, true, 2030, 1800)
        ) as places (dataset, is_fictional, is_release, last_observed_year, first_year);
        create table marts.ageing_components as
        select dataset, location_id, unnest(range(first_year, 2020)) as year from marts.locations
    """)
    chosen = [covering(connection, "XAA", year, 2020, None)[0] for year in (2000, 1960, 1910, 1810)]
    assert chosen == ["newer", "older", "own", "demo"]


def test_decompose_is_the_warehouses_function(odd):
    assert set(odd.decompose("XAA", 2012, 2020, dataset="wpp2024").dataset) == {"wpp2024"}
    ours = odd.decompose("Avaloria", 1990, 2020)
    pd.testing.assert_frame_equal(
        ours, odd.sql("from marts.decompose('wpp2019', 10100, 1990, 2020)")
    )
    assert len(ours) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: x.decompose("Frnace", 2001, 2005), "Did you mean 'France'"),
        (lambda x: x.decompose("FRA", 1900, 2005), "Its years are: 2000-2012 in hmd"),
        (lambda x: x.decompose("FRA", 2005, 2001), "must end after it starts"),
        (lambda x: x.table("population", yaer=2000), "Did you mean 'year'"),
        (lambda x: x.table("population", dataset="wpp2025"), "is not a dataset"),
        (lambda x: x.table("migration_models", place="FRA"), "not about places"),
        (lambda x: x.project({"name": "x", "places": "all", "horizn": 2050}), "`horizon`"),
        (lambda x: agewise.build(db=x.path, config={"ageing": {"x": 1}}), "ageing.x: unknown key"),
        (lambda x: agewise.build(42), "neither a path nor a data frame"),
    ],
)
def test_a_wrong_name_is_named(odd, call, message):
    with pytest.raises(AgewiseError, match=message):
        call(odd)


@pytest.mark.parametrize("query", ["from nowhere", "copy marts.locations to 'x.csv'", ""])
def test_errors_are_those_of_the_command(odd, query):
    with pytest.raises(AgewiseError) as raised:
        odd.sql(query)
    assert run_agewise("sql", query, "--db", odd.path).stderr == f"error: {raised.value}\n"


def test_a_bad_frame_is_named_and_nothing_is_left(tmp_path):
    frame = pd.DataFrame({"year": 2000, "sex": "female", "age": [0, 1], "population": [5, "many"]})
    with pytest.raises(AgewiseError, match=r"^people.csv, line 3"):
        agewise.build({"people": frame}, db=tmp_path / "agewise.duckdb")
    with pytest.raises(AgewiseError, match="no warehouse here"):
        agewise.open(tmp_path / "agewise.duckdb")
