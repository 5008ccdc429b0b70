"""The command `agewise inspect`."""

import csv
import json
import logging
import os
import subprocess
import sys

import pytest

from agewise.cli import main
from agewise.sources.common_rows import QUERIES, WITHOUT_ROWS
from agewise.sources.formats import RAW_TABLES
from tests.samples import hmd_text, stationary_country
from tests.support import ROOT

TABLE = "Population by age\nage,sex,2000\n0-4,F,51\n5+,F,..\nTotal,F,99\n"


@pytest.fixture
def inspect(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    # The command line takes over the package's log.
    for name in ("handlers", "propagate", "level"):
        log = logging.getLogger("agewise")
        monkeypatch.setattr(log, name, getattr(log, name))
    (tmp_path / "a.csv").write_text(TABLE)
    return lambda *arguments: (main(["inspect", *map(str, arguments)]), *capsys.readouterr())


def test_it_asks_and_then_says_what_it_read(inspect, tmp_path):
    status, _, error = inspect("a.csv")
    assert status == 1
    assert "--place" in error
    assert "--counted-at" in error
    answers = ("--place", "Mali", "--counted-at", "mid-year")
    status, text, _ = inspect("a.csv", *answers)
    assert status == 0
    assert "population; mid-year; 2000; female; ages 0-4 to 5+" in text
    assert "1 rows for all ages are left out" in text
    [report] = json.loads(inspect("a.csv", *answers, "--format", "json")[1])
    assert (report["places"], report["measures"][0]["missing"]) == (["Mali"], 1)
    assert inspect("a.csv", *answers, "--rows")[1].splitlines() == [
        "measure,location,sex,year,age,value",
        "population_mid_year,Mali,female,2000,0,51",
    ]
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_it_imports_neither_dbt_nor_great_expectations(tmp_path):
    (tmp_path / "a.csv").write_text(TABLE)
    code = (
        "import sys; from agewise.cli import main; "
        "assert main(['inspect', 'a.csv', '--place', 'Mali', '--counted-at', '07-01']) == 0; "
        "assert not {'dbt', 'great_expectations'} & set(sys.modules)"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT / "python")}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=True)


def test_every_raw_table_can_be_shown():
    assert {table.name for table in RAW_TABLES} == {*QUERIES, *WITHOUT_ROWS}


def test_the_uns_thousands_are_shown_as_persons(inspect, un_files):
    with un_files["Deaths"].open(encoding="utf-8-sig") as stream:
        first = next(csv.DictReader(stream))
    status, text, _ = inspect(*un_files.values(), "--rows")
    rows = {tuple(row[:5]): row[5] for row in csv.reader(text.splitlines())}
    assert status == 0
    found = rows["deaths", first["Location"], "male", first["Time"], "0"]
    assert float(found) == pytest.approx(1000 * float(first["DeathMale"]))
    assert {"population_1_january", "death_rate", "fertility_rate", "tfr"} <= {x[0] for x in rows}


DEATHS = stationary_country(years=1)[1]


@pytest.mark.parametrize(
    ("name", "text", "row"),
    [
        (
            "a.txt",
            hmd_text("Sweden, Deaths (period 1x1)", [2000], DEATHS[:, 0] * 0 + 7, DEATHS[:, 1]),
            "deaths,Sweden,female,2000,110,7",
        ),
        (
            "popF.txt",
            "country_code\tname\tage\t2015\n466\tMali\t0+\t1.5\n",
            "population_mid_year,Mali,female,2015,0,1500",
        ),
        (
            "flows.csv",
            "location,year,sex,age,immigration,emigration\nMali,2000,F,0,1,2\nMali,2000,M,0,3,4\n",
            "emigration,Mali,male,2000,0,4",
        ),
        (
            "abel.csv",
            "year0,orig,dest,da_pb_closed\n2000,MLI,TCD,8\n",
            "migrants,MLI to TCD,both,2000,,8",
        ),
        ("work.csv", "age,participation_rate\n25-54,80\n", "participation_rate,,both,,25,80"),
        (
            "patterns.csv",
            "country_code,MigFDMsrin,MigFDMsrout\n466,0.4,0.5\n",
            "female_share_emigration,466,female,,,0.5",
        ),
    ],
    ids=lambda value: value if len(value) < 15 else "",
)
def test_the_rows_of_other_formats(inspect, tmp_path, name, text, row):
    (tmp_path / name).write_text(text)
    assert row in inspect(name, "--rows")[1].splitlines()
