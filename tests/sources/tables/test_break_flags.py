"""Flags of a break in the series are kept, and no other flag is taken for one."""

import json

import pytest

from tests.offices import OFFICES

ROWS = [(year, sex, age) for year in (2020, 2021) for sex in ("F", "M") for age in ("0", "1+")]
FLAGGED = [("population", 2021)]


def flags(seen):
    assert seen.select("distinct value") == [(100,)]
    return seen.found.connection.sql("select measure, year from raw.break_flags").fetchall()


def table(heading, last, others):
    cells = [others] * (len(ROWS) - 1) + [last]
    lines = (f"Utopia,{y},{s},{a},{cell}" for (y, s, a), cell in zip(ROWS, cells, strict=True))
    return "\n".join([f"location,year,sex,age,{heading}", *lines])


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *((cell, FLAGGED) for cell in ("100 b", "100 bep", "100b", "100 [b]")),
        *((cell, []) for cell in ("100 p", "100 (b)", "100 abs")),
    ],
)
def test_a_flag_after_the_value(look, cell, expected):
    assert flags(look(table("population", cell, "100"))) == expected


@pytest.mark.parametrize(
    ("column", "flag", "expected"),
    [
        ("OBS_FLAG", "bp", FLAGGED),
        ("OBS_STATUS", "B", FLAGGED),
        ("OBS_STATUS", "B: Time series break", FLAGGED),
        ("Observation status", "Break in time series", FLAGGED),
        ("OBS_STATUS", "P", []),
        ("OBS_STATUS", "Unreliable", []),
        ("Footnote", "b", []),
    ],
)
def test_a_flag_in_its_own_column(look, column, flag, expected):
    assert flags(look(table(f"population,{column}", f"100,{flag}", "100,"))) == expected


@pytest.mark.parametrize("status", [{"7": "b", "0": "p"}, [None] * 7 + ["be"]])
def test_the_status_of_json_stat(look, status):
    axes = {"year": ["2020", "2021"], "sex": ["F", "M"], "age": ["0", "1+"]}
    cube = {
        "label": "Population on 1 January",
        "id": list(axes),
        "size": [2, 2, 2],
        "dimension": {name: {"category": {"index": codes}} for name, codes in axes.items()},
        "value": [100] * 8,
        "status": status,
    }
    assert flags(look({"cube.json": json.dumps(cube)}, place="Utopia")) == FLAGGED


def test_eurostats_own_file(look, shared):
    seen = look(OFFICES / "eurostat_europe" / "estat_demo_pjan_filtered_en.csv")
    query = "select year from raw.break_flags where location_name = 'Czechia'"
    assert seen.found.connection.sql(query).fetchall() == [(2021,)]
    assert "Czechia 2021" in str(seen.found.reports[0])
