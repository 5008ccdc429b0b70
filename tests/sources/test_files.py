"""Folders, archives, dataset names and limits."""

import gzip
import zipfile

import pytest

from agewise.errors import AgewiseError
from agewise.sources.inputs import gather
from agewise.sources.parsing import limits
from tests.samples import hmd_text, stationary_country

DEATHS = stationary_country(years=1)[1]
TABLE = hmd_text("Sweden, Deaths (period 1x1)", [2000], DEATHS[:, 0], DEATHS[:, 1])
UNTITLED = TABLE.split("\n", 2)[2]


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def places(connection):
    query = "select distinct dataset, location_name, iso3, measure from raw.hmd_tables order by all"
    return connection.execute(query).fetchall()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("anything.dat", TABLE),
        ("SWE.Deaths_1x1.txt", UNTITLED),
        ("SWE/STATS/Deaths_1x1.txt", UNTITLED),
        ("deaths/Deaths_1x1/SWE.Deaths_1x1.txt.gz", gzip.compress(UNTITLED.encode())),
    ],
    ids=["title", "name", "folder", "bulk"],
)
def test_an_hmd_table_is_known_by_title_name_or_folder(read, tmp_path, name, text):
    write(tmp_path / "hmd", {name: text})
    assert places(read(tmp_path / "hmd", name=None)) == [("hmd", "Sweden", "SWE", "deaths")]


def test_a_bulk_file_with_a_population_column(read, tmp_path):
    header, *rows = UNTITLED.splitlines()
    text = "\n".join(
        [f"PopName {header}", *(f"{code} {row}" for code in ("FRATNP", "GBR_SCO") for row in rows)]
    )
    archive = zipped(tmp_path / "deaths.zip", {"Deaths_1x1/Deaths_1x1.txt": text})
    assert places(read(archive, name=None, check=True)) == [
        ("hmd", "France", "FRA", "deaths"),
        ("hmd", "Scotland", None, "deaths"),
    ]


def test_other_hmd_tables_are_named_and_passed_over(read, tmp_path, caplog):
    others = {
        "SWE.Deaths_1x5.txt": TABLE.replace("  2000  ", "  2000-2004  "),
        "SWE.cMx_1x1.txt": TABLE.replace("Deaths (period", "Death rates (cohort"),
        "readme.txt": "Our copy",
    }
    write(tmp_path, {"SWE.Deaths_1x1.txt": TABLE, **others})
    assert read(tmp_path).execute("select count(*) from raw.hmd_tables").fetchall() == [(111,)]
    assert all(f"{name}: passed over" in caplog.text for name in others)


def test_datasets_are_named_by_option_then_file_then_folder(un_files, tmp_path):
    write(tmp_path / "My Data", {"SWE.txt": TABLE, "b.csv": "year,births\n2000,5\n"})
    paths = [un_files["Deaths"], tmp_path / "My Data"]
    assert {each.dataset for each in gather(paths, None, tmp_path)} == {
        "wpp2024",
        "my_data",
        "my_data_tidy",
    }
    assert [each.dataset for each in gather(paths[:1], "mine", tmp_path)] == ["mine"]
    with pytest.raises(AgewiseError, match="cannot name a dataset"):
        gather(paths, "it's", tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("notes.txt", b"a,b\n1,2\n", "not in a layout"),
        ("empty.csv", b"", "empty"),
        ("page.csv", b"<html><body>Not found</body></html>", "not in a layout"),
        ("cut.txt.gz", gzip.compress(TABLE.encode())[:-20], "damaged"),
        ("wrong.txt.gz", gzip.compress(TABLE.encode())[:-8] + bytes(8), "damaged"),
        ("cut.zip", b"PK\x03\x04 and no more", "damaged"),
        ("table.txt", UNTITLED.encode(), "nothing says"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_given_by_name_must_be_readable(read, tmp_path, name, content, message):
    write(tmp_path, {name: content})
    with pytest.raises(AgewiseError, match=f"{name}: .*{message}"):
        read(tmp_path / name)


def test_an_archive_writes_nothing_where_its_names_point(read, tmp_path):
    names = ["../escaped/SWE.Deaths_1x1.txt", f"{tmp_path}/absolute/NOR.Deaths_1x1.txt"]
    archive = zipped(tmp_path / "a.zip", dict.fromkeys(names, UNTITLED))
    assert len(places(read(archive))) == 2
    assert list(tmp_path.iterdir()) == [archive]
    assert not list(tmp_path.parent.glob("escaped"))


def test_archives_that_expand_out_of_proportion(read, tmp_path):
    filler = TABLE.encode() + b"\n" * (limits.EXPANSION_EXEMPT_BYTES + 1)
    with pytest.raises(AgewiseError, match="expands past the limit"):
        read(zipped(tmp_path / "a.zip", {"a.txt": filler}))
    write(tmp_path, {"p.csv.gz": gzip.compress(b"year,births\n" + b"2000,1\n" * 5_000_000)})
    with pytest.raises(AgewiseError, match="expands past the limit"):
        read(tmp_path / "p.csv.gz")


@pytest.mark.parametrize("limit", ["FILE_BYTES", "ROWS", "ARCHIVE_MEMBERS", "LINE_CHARACTERS"])
def test_other_limits(read, tmp_path, monkeypatch, limit):
    archive = zipped(tmp_path / "a.zip", dict.fromkeys("abc", TABLE))
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(AgewiseError, match="limit"):
        read(archive)


def test_regions_of_one_country_stay_apart(read, tmp_path):
    write(
        tmp_path,
        {
            "b.csv": (
                "location,iso3,year,births\nGeorgia,USA,2000,5\nOhio,USA,2000,6\nNA,NAM,2000,7\n"
            )
        },
    )
    rows = (
        read(tmp_path)
        .execute("select location_name, iso3 from raw.tidy_tables order by 1")
        .fetchall()
    )
    assert rows == [("Georgia", None), ("Namibia", "NAM"), ("Ohio", None)]
