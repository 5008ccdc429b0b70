"""The HMD's archives, in which most files repeat others or are of no use."""

import pytest

from agewise.errors import AgewiseError
from agewise.sources.inputs import gather
from tests.hmd_downloads import by_country, by_statistic, statistics
from tests.samples import stationary_country
from tests.sources.test_files import write, zipped

POPULATION, DEATHS = stationary_country(years=3)
FILES = statistics("Sweden", 1999, POPULATION, DEATHS)
FINEST = {name for name in FILES if "_1x1." in name and "coh" not in name and name[0] != "c"} | {
    "Population.txt",
    "Births.txt",
}


def chosen(tmp_path, files):
    write(tmp_path / "hmd", files)
    return gather([tmp_path / "hmd"], None, tmp_path)


def with_popname(name, *codes):
    header, *rows = FILES[name].splitlines()[2:]
    return "\n".join([f"PopName {header}", *(f"{code} {row}" for code in codes for row in rows)])


@pytest.mark.parametrize("layout", [by_country, by_statistic])
def test_an_archive_gives_one_dataset_of_its_finest_period_tables(layout, tmp_path, caplog):
    codes = ("SWE", "DEUTE", "GBR_SCO")
    files = {path: text for code in codes for path, text in layout(code, FILES).items()}
    inputs = gather([zipped(tmp_path / "hmd_2024.zip", files)], None, tmp_path)
    assert {(each.dataset, each.layout.name) for each in inputs} == {("hmd_2024", "hmd")}
    assert len(inputs) == len(codes) * len(FINEST) == 24
    assert {".".join(each.header.file.name.split(".")[-2:]) for each in inputs} == FINEST
    assert len(caplog.messages) < 16
    (cohorts,) = (line for line in caplog.messages if "it is a cohort table" in line)
    assert all(name in cohorts for name in ("fltcoh_1x1", "cMx_5x10", "E0coh"))


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("STATS/fltcoh_1x1.txt", "it is a cohort table"),
        ("STATS/cExposures_5x5.txt", "it is a cohort table"),
        ("STATS/Deaths_lexis.txt", "it is by Lexis triangle"),
        ("STATS/E0per.txt", "it has life expectancy alone"),
        ("InputDB/SWEdeath.txt", "it is the HMD's unadjusted input"),
        ("InputDB/SWEpop.txt", "it is the HMD's unadjusted input"),
        ("InputDB/SWEbirthbymonth.txt", "it is the HMD's unadjusted input"),
    ],
)
def test_a_file_of_no_use_is_refused_with_its_reason_under_any_name(name, reason, tmp_path):
    write(tmp_path, {"a.txt": by_country("SWE", FILES)[f"SWE/{name}"]})
    with pytest.raises(AgewiseError, match=f"a.txt: {reason}"):
        gather([tmp_path / "a.txt"], None, tmp_path)


@pytest.mark.parametrize(
    ("kept", "dropped"),
    [
        ("Deaths_5x1 Exposures_1x5", "Deaths_1x5 Deaths_5x5 Exposures_5x5 Exposures_1x10"),
        ("Deaths_1x5", "Deaths_1x10"),
        ("Deaths_1x1 Exposures_1x1 Population5", "Mx_5x1 fltper_5x1 bltper_1x5"),
        ("Mx_1x1 Exposures_1x1", "Deaths_5x1 mltper_5x5"),
        ("Deaths_1x1 Population", "Exposures_5x1 Population5"),
        ("Population Deaths_5x1 Exposures_5x1 fltper_5x1", "Mx_5x5"),
        ("fltper_1x1 mltper_5x1", "fltper_5x1"),
    ],
)
def test_a_grouped_table_is_read_only_if_it_adds_something(kept, dropped, tmp_path):
    files = {f"SWE.{name}.txt": FILES[f"{name}.txt"] for name in f"{kept} {dropped}".split()}
    files["NOR.Deaths_5x10.txt"] = FILES["Deaths_5x10.txt"]
    names = {each.header.file.name for each in chosen(tmp_path, files)}
    assert names == {"NOR.Deaths_5x10.txt", *(f"SWE.{name}.txt" for name in kept.split())}


def test_a_file_of_many_countries_is_read_if_any_of_them_needs_it(tmp_path):
    files = {
        "Deaths_1x1/Deaths_1x1.txt": with_popname("Deaths_1x1.txt", "SWE", "NOR"),
        "Deaths_5x1/Deaths_5x1.txt": with_popname("Deaths_5x1.txt", "SWE", "NOR"),
        "Deaths_5x5/Deaths_5x5.txt": with_popname("Deaths_5x5.txt", "SWE", "DNK"),
    }
    assert [(each.dataset, each.header.file.stem) for each in chosen(tmp_path, files)] == [
        ("hmd", "Deaths_1x1"),
        ("hmd", "Deaths_5x5"),
    ]


def test_users_own_tables_are_left_to_their_reader(tmp_path):
    files = {
        "DOCS/cohort_study.csv": "year,sex,age,mx,qx,ex\n2000,f,0,0.01,0.01,80\n",
        "rates.csv": "year,sex,age,mx,qx,ex\n2000,f,0,0.01,0.01,80\n",
    }
    assert [each.layout.name for each in chosen(tmp_path, files)] == ["tidy", "tidy"]


def test_groups_keep_their_years_and_ages(read, tmp_path):
    write(tmp_path, {name: FILES[name] for name in ("Deaths_5x5.txt", "fltper_5x10.txt")})
    connection = read(tmp_path, check=True)
    assert connection.execute(
        "select year, year_span, age_span, value from raw.hmd_grouped_tables "
        "where measure = 'deaths' and sex = 'male' and age = 80 order by year"
    ).fetchall() == [
        (1999, 1, 5, pytest.approx(DEATHS[0, 1, 80:85].sum())),
        (2001, 2, 5, pytest.approx(DEATHS[1:, 1, 80:85].sum())),
    ]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2000-2001", "2005-2009", "years are missing"),
        ("2000-2001", "2001-2000", "'2001-2000' is not a range of years"),
        ("  10-14  ", "  10-13  ", "age 14 is missing"),
        ("  10-14  ", "  10-14  -", "yearly count is -"),
    ],
)
def test_a_faulty_grouped_table_is_refused(read, tmp_path, old, new, cause):
    write(tmp_path, {"Deaths_5x5.txt": FILES["Deaths_5x5.txt"].replace(old, new)})
    with pytest.raises(AgewiseError, match=f"Deaths_5x5.txt.*{cause}"):
        read(tmp_path, check=True)


@pytest.mark.parametrize(
    ("title", "place"),
    [
        ("France, Total Population", ("France", "FRA")),
        ("France, Civilian Population", ("France, civilians", None)),
        ("England and Wales, Total Population", ("England and Wales", None)),
    ],
)
def test_a_title_tells_a_country_from_its_variants(read, tmp_path, title, place):
    write(tmp_path, {"a.txt": FILES["Deaths_1x1.txt"].replace("Sweden", title)})
    query = "select distinct location_name, iso3 from raw.hmd_tables"
    assert read(tmp_path).execute(query).fetchall() == [place]
