"""What a newcomer sees of a build, and what a build spares them."""

import io
import logging
import subprocess
import sys

import duckdb
import pytest

from agewise.commands.messages import Messages
from agewise.warehouse import progress
from agewise.warehouse.dbt.graph import graph
from agewise.warehouse.store import open_warehouse
from tests.support import ENVIRONMENT, command


@pytest.fixture(scope="module")
def builds(shared, tmp_path_factory):
    """Sweden twice, from an empty cache and then from a damaged one."""
    folder = tmp_path_factory.mktemp("first")
    environment = ENVIRONMENT | {"XDG_CACHE_HOME": str(folder / "cache")}
    found = []
    for db, flags in ((folder / "cold.duckdb", ["--verbose"]), (folder / "raw.duckdb", [])):
        result = subprocess.run(
            command("build", shared / "data" / "sweden", "--db", db, *flags),
            env=environment,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stderr
        found.append((db, result.stderr))
        kept = list((folder / "cache").glob("agewise/project-*/*"))
        assert kept
        for path in kept:
            path.write_bytes(path.read_bytes().replace(b"life_tables", b"life_tablez"))
    return found


def test_a_build_speaks_of_stages_and_ends_with_a_summary(builds):
    (_, verbose), (_, plain) = builds
    assert "int_places" in verbose
    assert "population.csv" in verbose
    assert not any(word in plain for word in ("int_", "stg_", "broken_rule", "\r"))
    marks = ["Reading", "Checking", "Building", "  ageing: done", "Published", "sweden: 1 place"]
    places = [plain.index(mark) for mark in (*marks, "Needs care:", "Try next:")]
    assert places == sorted(places)


def test_a_file_named_after_a_schema_gets_a_warning_and_a_way_out(builds):
    db, said = builds[1]
    advice = said.split("have them run: ")[1].splitlines()[0].replace(db.name, str(db))
    with duckdb.connect() as connection:
        assert connection.execute(f"{advice}; select count(*) from marts.population").fetchall()[0][
            0
        ]


def test_a_damaged_cache_changes_nothing_and_checks_without_rows_are_not_run(builds):
    def look(db):
        with open_warehouse(db) as connection:

            def ask(query):
                return connection.execute(query).fetchall()

            columns = ask("""select table_name, column_name, data_type, comment
                from duckdb_columns() where schema_name in ('marts', 'stored')
                order by table_name, column_index""")
            marts = ask(
                "select table_name from information_schema.tables where table_schema = 'marts'"
            )
            counts = {mart: ask(f"select count(*) from marts.{mart}") for (mart,) in marts}
            return columns, counts, {name for (name,) in ask("select name from meta.checks")}

    cold, mended = (look(db) for db, _ in builds)
    assert mended == cold
    assert "life_tables_are_consistent" in cold[2]
    of_scenarios = {x.name for x in graph().values() if x.tested == "model.agewise.scenarios"}
    assert of_scenarios and not of_scenarios & cold[2]


@pytest.mark.parametrize("has_bar", [True, False])
def test_only_a_terminal_gets_a_bar(monkeypatch, has_bar):
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    messages = Messages(has_bar)
    monkeypatch.setattr(progress, "log", logging.Logger("test", logging.INFO))
    progress.log.addHandler(messages)
    progress.stage("Building core for hmd")
    progress.advance(1, 4)
    progress.advance(2, 4, "core")
    messages.close_bar()
    said = sys.stderr.getvalue()
    assert ("%|" in said) == has_bar
    assert has_bar or said == "Building core for hmd\n  core: done\n"


@pytest.mark.parametrize("style", ["csv", "json", "table"])
def test_any_name_is_printed_under_a_windows_code_page(demo_db, style):
    result = subprocess.run(
        command("sql", "select 'Łódź' as place", "--format", style, "--db", demo_db),
        env=ENVIRONMENT | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert result.returncode == 0, result.stderr
    assert "Łódź" in result.stdout.decode("utf-8")
