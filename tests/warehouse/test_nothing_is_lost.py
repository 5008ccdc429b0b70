"""Builds that are killed, starved or raced, with real processes."""

import resource
import shutil
import subprocess
import sys

import duckdb
import numpy as np
import pytest

from agewise.warehouse.store import FORMAT_VERSION
from tests.samples import hmd_text, tidy_frame
from tests.support import run_agewise
from tests.warehouse.small import DEATHS, POPULATION, adding, ask, datasets, digest, start


def test_a_build_killed_at_any_step_harms_nothing_and_is_cleaned_up(db, original):
    arguments, before = adding(db, "second"), digest(db)
    for step in ("reading", "Checking the raw data", "population: success", "Publishing"):
        with start(*arguments, "--verbose") as process:
            assert any(step in line for line in process.stderr)
            process.kill()
        # The last step is over so soon that the kill may find the new warehouse in place.
        assert digest(db) == before or (
            step == "Publishing" and datasets(db) == ["first", "second"]
        )
    assert (
        run_agewise("build", original.parent / "first", "--only", "core", "--db", db).returncode
        == 0
    )
    assert not list(db.parent.glob("*.build"))


@pytest.mark.parametrize("room", [0.5, 1.05])
def test_a_full_disk(db, room):
    """A cap on file size makes writes fail as on a full disk: while copying, and later on."""
    before, cap = digest(db), int(db.stat().st_size * room)
    arguments = adding(db, "second")
    many_years = POPULATION[0] * np.random.default_rng(1).uniform(0.9, 1.1, (1500, 2, 111))
    tidy_frame(range(504, 2004), population=many_years).to_csv(
        db.parent / "second" / "population.csv", index=False
    )
    result = run_agewise(
        *arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (cap, cap))
    )
    assert result.returncode == 1
    assert "File too large" in result.stderr and "Traceback" not in result.stderr
    assert digest(db) == before
    assert not list(db.parent.glob("*.build"))


def test_a_model_that_refuses_its_input_names_it_and_publishes_nothing(db):
    before = digest(db)
    result = run_agewise(*adding(db, "second", scale=0.001))
    assert result.returncode == 1
    assert "thousands are mixed with persons" in result.stderr and "deaths.csv" in result.stderr
    assert "Traceback" not in result.stderr
    assert digest(db) == before


def test_a_failed_dbt_check_names_its_rows_and_publishes_nothing(db):
    before, folder = digest(db), db.parent / "second"
    folder.mkdir()
    for table, years, values in (
        ("Population", range(2000, 2004), POPULATION),
        ("Deaths_1x1", range(2000, 2003), DEATHS / 1000),
    ):
        text = hmd_text("", years, values[:, 0], values[:, 1], 2)
        (folder / f"SWE.{table}.txt").write_text(text)
    result = run_agewise("build", folder, "--name", "second", "--only", "core", "--db", db)
    assert result.returncode == 1
    assert (
        "Are thousands mixed with persons?" in result.stderr and "Sweden (second)" in result.stderr
    )
    assert digest(db) == before


def test_two_builds_a_reader_an_analyst_and_a_way_back(db):
    with duckdb.connect(db) as analyst:
        analyst.execute("""
            create schema mine; create table mine.notes as select 'keep me' as note;
            create table marts.my_figures as select 42 as answer;
            create view mine.names as select distinct dataset from marts.population;
            create macro mine.twice(x) as 2 * x; comment on table mine.notes is 'Mine'
        """)
    db.chmod(0o640)
    holder = (
        "import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only=True); print(flush=True); "
        "input(); print(c.sql('from mine.names').fetchall())"
    )
    with subprocess.Popen(
        [sys.executable, "-c", holder, db], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as reader:
        reader.stdout.readline()
        builds = [start(*adding(db, name)) for name in ("second", "third")]
        messages = [process.communicate()[1] for process in builds]
        assert [process.returncode for process in builds] == [0, 0], messages
        assert sum("Waiting for another" in text for text in messages) == 1
        assert reader.communicate("\n")[0].strip() == "[('first',)]"

    mine = (
        "select note, mine.twice(answer), (select count(*) from mine.names) from mine.notes, "
        "marts.my_figures"
    )
    assert ask(db, mine) == [("keep me", 84, 3)]
    assert db.stat().st_mode & 0o777 == 0o640

    for name in ("second", "first"):
        assert run_agewise("remove", name, "--db", db).returncode == 0
    assert datasets(db) == ["third"]
    assert ask(db, mine) == [("keep me", 84, 1)]
    assert ask(db, "select comment from duckdb_tables() where table_name = 'notes'") == [("Mine",)]
    for table in (
        "meta.sources",
        "meta.coverage",
        "raw.tidy_tables",
        "stored.computed_life_tables",
    ):
        assert ask(db, f"select distinct dataset from {table}") == [("third",)]
    for expected in (["first", "third"], ["third"]):
        assert run_agewise("restore", "--db", db).returncode == 0
        assert datasets(db) == expected


def test_a_writer_is_not_overwritten(db):
    with duckdb.connect(db):
        result = run_agewise("remove", "first", "--db", db)
    assert result.returncode == 1 and "open for writing" in result.stderr


def test_what_a_crashed_client_logged_is_kept(db, original):
    crash = (
        "import duckdb, os, sys; c = duckdb.connect(sys.argv[1]); c.sql('create table late as "
        "select 7'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", crash, db], check=True)
    assert db.with_name("w.duckdb.wal").exists()
    assert (
        run_agewise("build", original.parent / "first", "--only", "core", "--db", db).returncode
        == 0
    )
    assert ask(db, "from late") == [(7,)] and not db.with_name("w.duckdb.wal").exists()


def test_a_damaged_warehouse_can_be_restored(db):
    shutil.copyfile(db, db.with_name("w.duckdb.previous"))
    db.write_text("not a database")
    assert "cannot be opened" in run_agewise("build", "--db", db).stderr
    assert run_agewise("restore", "--db", db).returncode == 0
    assert datasets(db) == ["first"]


@pytest.mark.parametrize(
    "arguments", [["sql", "select 1"], ["status"], ["build"], ["remove", "first"]]
)
def test_a_newer_format_is_refused(db, arguments):
    with duckdb.connect(db) as connection:
        connection.execute("update meta.format set version = version + 1")
    before = digest(db)
    result = run_agewise(*arguments, "--db", db)
    assert result.returncode == 1 and f"format version is {FORMAT_VERSION + 1}" in result.stderr
    assert digest(db) == before
