import duckdb
import numpy as np
import pytest

from agewise.errors import AgewiseError
from agewise.longevity.tables.labour import Labour
from agewise.sources.inputs import gather
from agewise.warehouse.loading.load import load
from agewise.warehouse.schema import create_tables

OECD_HEADER = "REF_AREA,MEASURE,UNIT_MEASURE,SEX,AGE,WORK_TIME_ARNGMNT,TIME_PERIOD,OBS_VALUE\n"
SWEDEN = {"location_id": 752, "location_name": "Sweden", "iso3": "SWE"}
TABLE_3 = [
    {
        "iso3": iso3,
        "sex": sex,
        "participation_rate": 50,
        "employment_rate": 80,
        "hours_per_adult": h,
    }
    for iso3, h in (("SWE", 12), ("USA", 16))
    for sex in ("female", "male")
]


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        path = tmp_path / "labour.csv"
        path.write_text(text)
        with duckdb.connect() as connection:
            create_tables(connection)
            load(connection, gather([path], None, tmp_path), tmp_path, 1)
            return connection.execute("""
                select location_id, measure, year, sex, age, age_span, value
                from raw.labour_rates order by all
            """).fetchall()

    return read_text


def test_oecd_rows_are_read_by_their_codes(read):
    rows = read(
        OECD_HEADER
        + "SWE,LF_RATE,PT_POP_SUB,F,Y15T19,,2010,36.5\n"
        + "SWE: Sweden,UNE_RATE: Unemployment rate,PT_LF_SUB,M: Male,Y_GE65: 65 or over,,2010,2\n"
        + "SWE,HW,H_WK_PS,_T,_T,_T,2010,36\n"
        + "SWE,HW,H_WK_PS,_T,_T,PT,2010,20\n"
        + "SWE,HW,H_Y_PS,_T,_T,_T,2010,1600\n"
        + "SWE,LF_RATE,PT_POP_SUB,F,_U,,2010,5\n"
        + "SWE,LF_RATE,PT_POP_SUB,F,Y20T24,,2010,\n"
        + "EU27,LF_RATE,PT_POP_SUB,F,Y15T19,,2010,20\n"
    )
    assert rows == [
        (752, "participation_rate", 2010, "female", 15, 5, 36.5),
        (752, "unemployment_rate", 2010, "male", 65, None, 2),
        (752, "weekly_hours", 2010, "both", 15, None, 36),
    ]


def test_a_tidy_file_needs_only_ages_and_a_measure_and_may_use_fractions(read, caplog):
    rows = read("age;participation_rate;weekly_hours\n15-64;0,8;37,5\n65+;0,1;\n")
    assert rows == [
        (None, "participation_rate", None, "both", 15, 50, 80),
        (None, "participation_rate", None, "both", 65, None, 10),
        (None, "weekly_hours", None, "both", 15, 50, 37.5),
    ]
    assert "read as fractions" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OECD_HEADER + "SWE,GDP,USD,_T,_T,,2010,5\n", "labour.csv, column MEASURE: no row"),
        ("iso3,sex,age,participation_rate\nSWE,female,15-64,80\n", r"age 25 \(SWE, male\)"),
        ("age,participation_rate\n15-39,80\n45-64,70\n", "no row covers age 40"),
        ("age,weekly_hours\n15-64,long\n", "line 2, column weekly_hours: 'long' is not a number"),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(read, text, message):
    with pytest.raises(AgewiseError, match=message):
        read(text)


def rate(value, source="oecd", measure="participation_rate", **changes):
    row = {"place": "SWE", "location_id": 752, "year": 2010, "sex": "both"}
    return (
        row
        | {"first_age": 15, "last_age": 64, "source": source, "measure": measure}
        | {
            "value": value,
            **changes,
        }
    )


def profile(rows, place=SWEDEN):
    return Labour(rows, TABLE_3).profile(place, range(2006, 2011), np.ones((2, 101)))


def test_without_input_ages_20_to_64_work():
    found = profile([])
    assert found.sources == ("ages_20_64",) * 3
    hours = found.participation * found.employment * found.weekly_hours
    assert hours[0, [19, 20, 64, 65]].tolist() == [0, 40, 40, 0]


def test_the_paper_fills_in_employment_and_hours():
    found = profile([rate(70)])
    assert found.sources == ("oecd", "parr_2015", "parr_2015")
    assert (found.employment[0, 30], found.weekly_hours[0, 30]) == (0.8, 30)
    unlisted = profile([rate(70)], SWEDEN | {"iso3": "NOR"})
    assert (unlisted.sources[2], unlisted.weekly_hours[0, 30]) == ("parr_2015_mean", 35)


def test_own_rows_come_before_the_oecds_and_those_before_rows_for_all_places():
    everywhere = rate(50, "user", place=None, location_id=None)
    assert profile([everywhere]).participation[0, 30] == 0.5
    assert profile([everywhere, rate(70)]).participation[0, 30] == 0.7
    found = profile([rate(70), rate(90, "user"), rate(25, "user", "weekly_hours")])
    assert (found.participation[0, 30], found.weekly_hours[0, 30]) == (0.9, 25)
    assert found.sources == ("user", "parr_2015", "user")


def test_rates_are_means_over_the_window_or_else_from_the_nearest_year():
    later = [rate(10, year=2013), rate(20, year=2020)]
    assert profile(later).participation[0, 30] == 0.1
    assert profile([*later, rate(60, year=2006), rate(80)]).participation[0, 30] == 0.7


def test_a_place_without_a_un_code_is_found_by_name():
    town = {"location_id": 10103, "location_name": "Dunmere Atoll", "iso3": "XAD"}
    assert profile([rate(60, "user", place="dunmere atoll")], town).sources[0] == "user"


def test_rates_for_older_workers_alone_are_no_profile():
    assert profile([rate(60, first_age=55)]).sources[0] == "ages_20_64"
