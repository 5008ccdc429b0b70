import duckdb
import pytest

from agewise.errors import AgewiseError
from agewise.settings import read_settings
from agewise.sources.inputs import gather
from agewise.sources.readers.observed_flows import country_in_name
from agewise.warehouse.loading.load import load
from agewise.warehouse.schema import create_tables

LONG = "year,sex,age,direction,migrants\n" + "".join(
    f"2000,{sex},{age},{direction},{count}\n"
    for sex in ("Females", "Males")
    for age in ("0-14", "15+")
    for direction, count in (("Immigration", 7), ("Emigration", 3))
)


def read(path, query):
    with duckdb.connect() as connection:
        create_tables(connection)
        load(connection, gather([path], None, path.parent), path.parent, 1)
        return connection.sql(query).fetchall()


@pytest.mark.parametrize(
    ("stem", "iso3"),
    [
        ("iceland_observed_flows", "ISL"),
        ("flows-NOR-2020", "NOR"),
        ("in_and_out_per_year_new_zealand", "NZL"),
        ("Papua New Guinea flows", "PNG"),
        ("south_sudan", "SSD"),
        ("sweden_to_norway", None),
        ("flows_752", None),
    ],
)
def test_the_country_comes_from_the_file_name(stem, iso3):
    country = country_in_name(stem)
    assert (country and country.iso3) == iso3


def test_both_layouts_give_the_same_rows(tmp_path):
    long, wide = tmp_path / "norway.csv", tmp_path / "flows.csv"
    long.write_text(LONG)
    wide.write_text(
        "Country;Year;Sex;Age;Immigration;Emigration\n"
        + "".join(f"NOR;2000;{sex};{age};7;3\n" for sex in "FMT" for age in ("0-14", "15+"))
    )
    query = "select location_id, sex, age, age_span, direction, migrants from raw.observed_flows"
    rows = sorted(read(long, query))
    assert rows == sorted(read(wide, query))
    assert len(rows) == 8
    assert rows[1:3] == [
        (578, "female", 0, 15, "immigration", 7),
        (578, "female", 15, None, "emigration", 3),
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("flows.csv", LONG, "flows.csv: cannot tell whose flows"),
        ("norway.csv", LONG.replace("Emigration", "Net"), "column direction: 'Net' is neither"),
        ("norway.csv", LONG.replace("2000,Males,15+,Emigration,3\n", ""), "2000, age 15 needs"),
        ("norway.csv", LONG.replace(",7\n", ",many\n"), "line 2, column migrants"),
        ("shares.csv", "country_code,MigFDMsrin\n4,0.5\n", "MigFDMsrout is missing"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(AgewiseError, match=message):
        read(tmp_path / name, "select 1")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("default_m = 0.2", "above highest_m"),
        ("poor_data = ['IND']\ngood_data = ['ind']", "ind is in both"),
        ("places = { OMN = { female_share = 18 } }", "migration.places.OMN.female_share"),
    ],
)
def test_contradictory_settings_are_refused(tmp_path, text, message):
    path = tmp_path / "settings.toml"
    path.write_text(f"[migration]\n{text}\n")
    with pytest.raises(AgewiseError, match=message):
        read_settings(path)
