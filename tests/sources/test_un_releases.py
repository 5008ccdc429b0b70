"""The UN's five-year files, its archives, and where a release's estimates end."""

import gzip
import io

import pandas as pd
import pytest

from agewise.errors import AgewiseError
from tests.un_rows import by_five_years, rows_of, staged, text_of, write_rows, zip_rows

SINGLE = "WPP2022_Population1JanuaryBySingleAgeSex_Medium"
GROUPED = "WPP2022_Population1JanuaryByAge5GroupSex_Medium.csv"
PERIOD = "LocID,Location,VarID,Variant,Time,MidPeriod"
KENYA = "404,Kenya,2,Medium,2015-2020,2018"
WPP2019 = {
    "WPP2019_Period_Indicators_Medium.csv": [
        f"{PERIOD},TFR,Births,LEx,LExMale,LExFemale,Deaths,NetMigrations,SRB",
        f"{KENYA},3.5,7300.5,66.2,63.8,68.5,1400,-50,1.03",
    ],
    "WPP2019_Life_Table_Medium.csv": [
        f"{PERIOD},SexID,Sex,AgeGrp,AgeGrpStart,AgeGrpSpan,mx,qx,ex",
        f"{KENYA},2,Female,0,0,1,0.03,0.029,68.51",
        f"{KENYA},2,Female,1-4,1,4,0.002,0.008,69",
        f"{KENYA},2,Female,5+,5,-1,0.015,,66",
    ],
    "WPP2019_Fertility_by_Age.csv": [
        f"{PERIOD},AgeGrp,AgeGrpStart,AgeGrpSpan,ASFR,PASFR,Births",
        f"{KENYA},15-19,15,5,75.1,10,1000",
        f"{KENYA.replace('2,Medium', '3,High')},15-19,15,5,99,10,1000",
    ],
    "WPP2019_PopulationByAgeSex_Medium.csv": [
        f"{PERIOD},AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal",
        "404,Kenya,2,Medium,2020,2020.5,0-4,0,5,3.5,3.25,6.75",
        "404,Kenya,2,Medium,2020,2020.5,5+,5,-1,20,21,41",
    ],
}


def write_2019(folder, old="", new=""):
    for name, lines in WPP2019.items():
        (folder / name).write_text("\n".join(lines).replace(old, new))
    return folder


@pytest.fixture(scope="module")
def people(un_files):
    """Single ages in 2020 to 2023."""
    return rows_of(un_files["Population1January"])


def test_the_periods_of_wpp_2019(read, tmp_path):
    connection = read(write_2019(tmp_path), check=True)
    table = staged(connection, "grouped").fillna({"age": -1, "age_span": -1})
    assert table.is_mid_year.all()
    period, columns = (2015, 2020), table.loc[:, "measure":"value"]
    assert sorted(columns.itertuples(index=False, name=None)) == [
        ("births", "both", *period, -1, -1, 7_300_500),
        ("deaths", "both", *period, -1, -1, 1_400_000),
        ("e0", "both", *period, -1, -1, 66.2),
        ("e0", "female", *period, -1, -1, 68.51),
        ("e0", "male", *period, -1, -1, 63.8),
        ("fertility_rate", "female", *period, 15, 5, 0.0751),
        ("mx", "female", *period, 0, 1, 0.03),
        ("mx", "female", *period, 1, 4, 0.002),
        ("mx", "female", *period, 5, -1, 0.015),
        ("net_migration", "both", *period, -1, -1, -50_000),
        ("population", "female", 2020, 2020, 0, 5, 3250),
        ("population", "female", 2020, 2020, 5, -1, 21_000),
        ("population", "male", 2020, 2020, 0, 5, 3500),
        ("population", "male", 2020, 2020, 5, -1, 20_000),
        ("sex_ratio_at_birth", "both", *period, -1, -1, 1.03),
        ("tfr", "both", *period, -1, -1, 3.5),
    ]
    place = staged(connection, "locations")
    assert place[["iso3", "first_projected_year"]].to_numpy().tolist() == [["KEN", 2020]]


def test_a_bad_period_and_a_lost_age_group(read, tmp_path):
    with pytest.raises(AgewiseError, match="line 3, column Time: '2015' is not a period"):
        read(write_2019(tmp_path, "High,2015-2020", "High,2015"))
    with pytest.raises(AgewiseError, match=r"Life_Table_Medium.* year 2015: age 1 is missing"):
        read(write_2019(tmp_path, WPP2019["WPP2019_Life_Table_Medium.csv"][2]), check=True)


def test_groups_are_known_however_the_rows_are_sorted(read, people, tmp_path):
    groups = by_five_years(people).sort_values("AgeGrpStart", ascending=False)
    connection = read(write_rows(tmp_path, {"people.csv": groups}), counted_at="1-january")
    assert len(staged(connection, "grouped")) == 2 * len(groups)


@pytest.mark.parametrize(
    ("files", "first_projected_year"),
    [
        ({"WPP2024_a.csv": (2024, 2100)}, 2024),
        ({"a.csv": (2024, 2100)}, 2024),
        ({"a.csv": (2022, 2100)}, 2022),
        ({"WPP2024_a.csv": (2050, 2100)}, 2024),
        ({"WPP2022_a.csv": (1950, 2100)}, 2022),
        ({"a.csv": (1950, 2021), "b.csv": (2022, 2100)}, 2022),
        ({"WPP2024_a.csv": (1950, 1999), "WPP2024_b.csv": (2000, 2100)}, 2024),
        ({"WPP2024_a.csv": (1950, 2100), "WPP2024_b.csv": (1990, 2010)}, 2024),
        ({"WPP2019_a.csv": (1950, 2019), "WPP2019_b.csv": (2020, 2100)}, 2020),
    ],
)
def test_where_estimates_end(read, tmp_path, files, first_projected_year):
    row = {"LocID": 4, "Location": "A", "VarID": 2, "AgeGrp": "30", "ASFR": 100}
    frames = {
        name: pd.DataFrame({**row, "Time": range(first, last + 1)})
        for name, (first, last) in files.items()
    }
    places = staged(read(write_rows(tmp_path, frames)), "locations")
    assert places.first_projected_year.tolist() == [first_projected_year]


def sources(connection):
    return connection.execute("select file, rows > 0 from meta.sources order by 1").fetchall()


def test_an_archive_as_the_un_packs_it(read, people, tmp_path, caplog):
    early, late = people[people.Time < "2022"], people[people.Time >= "2022"]
    high = late.assign(VarID="3", Variant="High", PopMale="9")
    wanted = {f"{SINGLE}_2020-2021.csv": early, f"{SINGLE}_2022-2023.csv": late}
    members = wanted | {
        GROUPED: by_five_years(people),
        "WPP2022_PopulationBySingleAgeSex_High_2022-2100.csv": high,
        "WPP2022_PopulationBySingleAgeSex_Zero migration_2022-2100.csv": high,
        "WPP2022_PopulationByAge5GroupSex_OtherVariants.csv": by_five_years(high),
        "WPP2022_PopulationBySingleAgeSex_Medium_Percentage_2020-2021.csv": early,
        "WPP2022_PopulationExposureBySingleAgeSex_Medium_2020-2021.csv": early,
        "WPP2022_Locations_notes.csv": b"Note,Text\n1,Including islands\n",
    }
    for name, rows in list(members.items()):
        members[name.replace(".csv", ".zip")] = zip_rows(io.BytesIO(), {name: rows}).getvalue()
    members[f"{SINGLE}_2020-2021.csv.gz"] = gzip.compress(text_of(early))
    connection = read(zip_rows(tmp_path / "WPP2022-CSV-data.zip", members), name=None)
    assert sources(connection) == [(f"WPP2022-CSV-data.zip:{name}", True) for name in wanted]
    stored = "select dataset, count(*) from raw.un_population group by all"
    assert connection.execute(stored).fetchall() == [("wpp2022", len(people))]
    for reason in ("variant other", "second copy", "by single age", "percentages", "notes, not"):
        assert reason in caplog.text
    assert len(caplog.records) < len(members) - len(wanted)


def test_five_year_groups_are_read_where_they_add_something(read, people, tmp_path):
    first_place = people[people.LocID == people.LocID[0]]
    for index, (years, single) in enumerate(
        [("_2020-2021", people[people.Time < "2022"]), ("", people.drop(first_place.index))]
    ):
        files = {f"{SINGLE}{years}.csv": single, GROUPED: by_five_years(people)}
        connection = read(write_rows(tmp_path / str(index), files))
        assert [is_read for _, is_read in sources(connection)] == [True, True]


def test_a_file_that_adds_nothing_is_still_recorded(read, people, tmp_path):
    files = {"WPP2022_other.csv": people.assign(VarID="3"), f"{SINGLE}.csv": people}
    folder = write_rows(tmp_path, files | {GROUPED: by_five_years(people)})
    assert [is_read for _, is_read in sources(read(folder))] == [False, True, False]
    with pytest.raises(AgewiseError, match=r"other\.csv: a variant other than the medium"):
        read(folder / "WPP2022_other.csv")


def test_namesakes_with_other_rows_are_both_read(read, people, tmp_path):
    members = {
        f"a/{SINGLE}.csv": people[people.Time < "2022"],
        f"b/{SINGLE}.csv": people[people.Time >= "2022"],
    }
    connection = read(zip_rows(tmp_path / "both.zip", members))
    assert len(staged(connection, "population")) == 2 * len(people)
