"""Output, exit codes and messages."""

import json
import subprocess
import sys

import pytest

from agewise.cli import main
from tests.support import ENVIRONMENT


@pytest.fixture
def run(capsys, demo_db):
    def run_on_demo(*arguments):
        return main([*map(str, arguments), "--db", str(demo_db)]), *capsys.readouterr()

    return run_on_demo


def test_formats(run):
    query = (
        "select 'a,\"b' as name, 1.5::decimal(2, 1) as x, 'nan'::double as y, null as x, "
        "date '2020-01-02' as day"
    )
    code, out, err = run("sql", query, "--format", "json")
    assert (code, err) == (0, "")
    assert json.loads(out) == [
        {"name": 'a,"b', "x": 1.5, "y": None, "x_4": None, "day": "2020-01-02"}
    ]
    assert (
        run("sql", query, "--format", "csv")[1] == 'name,x,y,x,day\n"a,""b",1.5,nan,,2020-01-02\n'
    )
    assert json.loads(run("sql", "select 1 where false", "--format", "json")[1]) == []
    assert run("sql", "select 'x' as name, 12.345::double as value")[1].splitlines()[::2] == [
        "name  value",
        "x     12.35",
    ]


@pytest.mark.parametrize(
    "query", ["drop table marts.population", "copy (select 1) to '{}'", "from nowhere", ""]
)
def test_queries_cannot_write_and_errors_are_messages(run, tmp_path, query):
    code, out, err = run("sql", query.format(tmp_path / "x.csv"))
    assert (code, out) == (1, "") and err.startswith("error: ")
    assert not list(tmp_path.iterdir())


def test_status(run):
    code, out, _ = run("status")
    assert code == 0
    for expected in (
        "demo",
        "FICTIONAL",
        "Where its time went",
        "intermediate",
        "Needs death rates for five-year",
    ):
        assert expected in out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[ageing]\nremaning_years = 15", "ageing.remaning_years: unknown key"),
        ("[aging]\n", "aging: unknown key"),
        (
            "[ageing]\nremaining_years = -1",
            "ageing.remaining_years: Input should be greater than 0",
        ),
        ("[ageing", "not valid TOML"),
    ],
)
def test_wrong_settings(run, tmp_path, text, message):
    (tmp_path / "s.toml").write_text(text)
    code, _, err = run("build", "--config", tmp_path / "s.toml")
    assert code == 1 and f"s.toml: {message}" in err


def test_wrong_usage_and_a_missing_warehouse(tmp_path, capsys):
    db = ["--db", str(tmp_path / "none.duckdb")]
    for arguments in ([], ["build", *db], ["build", "x", "--only", "nothing"], ["sql"]):
        with pytest.raises(SystemExit, match="2"):
            main(arguments)
    assert main([*db, "status"]) == 1
    assert "none.duckdb: no warehouse here" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "arguments", [["--help"], ["build", "--help"], ["status"], ["sql", "select 1"]]
)
def test_quick_commands_load_no_heavy_library(demo_db, arguments):
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "agewise", "--db", demo_db, *arguments],
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "agewise.cli" in imported
    assert not imported & {"dbt", "great_expectations", "pandas", "scipy"}
