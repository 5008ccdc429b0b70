"""A build is not changed by its surroundings, and does not harm them."""

import logging
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import duckdb
import pytest

import agewise
from agewise.warehouse import build as building
from agewise.warehouse.checks.kept_rows import KeptRows
from agewise.warehouse.dbt import cache
from agewise.warehouse.dbt.transform import Transformed
from tests.support import ENVIRONMENT, command
from tests.warehouse.small import ask, assert_same_tables, datasets, digest, write_place

HOSTILE = {
    "DBT_EMPTY": "true",
    "DBT_ENGINE_EMPTY": "true",
    "DBT_RESOURCE_TYPES": "model",
    "DBT_EXCLUDE_RESOURCE_TYPES": "test",
    "DBT_FULL_REFRESH": "true",
    "DBT_WARN_ERROR": "true",
    "DBT_DEFER": "true",
    "DBT_STORE_FAILURES": "true",
    "DBT_PROFILE": "theirs",
    "AGEWISE_SCOPE_CORE": '["nothing"]',
    "PYTHONWARNINGS": "error",
}
CHECKS = "select name, status from meta.checks order by name"


def test_dbts_variables_an_odd_folder_and_absurd_limits_change_nothing(original, tmp_path):
    home, folder = tmp_path / "home", tmp_path / "what? [1]"
    (home / ".dbt").mkdir(parents=True)
    (home / ".dbt" / "profiles.yml").write_text("config: {warn_error: true}\nagewise: broken\n")
    folder.mkdir()
    inputs = shutil.copytree(original.parent / "first", folder / "first")
    # Taken for a pattern, the folder's name would match this one.
    (tmp_path / "whats 1").mkdir()
    write_place(tmp_path / "whats 1" / "first", scale=2)
    (folder / "limits.toml").write_text("[build]\nthreads = 10000000000\nmemory_limit_gb = 1e300\n")
    result = subprocess.run(
        command("build", inputs, "--only=core", "--config=limits.toml"),
        cwd=folder,
        env=ENVIRONMENT | HOSTILE | {"HOME": str(home), "XDG_CACHE_HOME": str(cache_root())},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    assert_same_tables(folder / "agewise.duckdb", original)
    assert ask(folder / "agewise.duckdb", CHECKS) == ask(original, CHECKS)


def cache_root():
    return cache.cache_home().parent


def test_two_threads_build_at_once_and_leave_the_process_as_it_was(tmp_path, monkeypatch):
    def state():
        root = logging.getLogger()
        return Path.cwd(), dict(os.environ), list(sys.path), list(root.handlers), root.level

    monkeypatch.chdir(tmp_path)
    before, written = state(), []
    with ThreadPoolExecutor(2) as pool:
        builds = [
            pool.submit(agewise.build, write_place(Path(name)), db=f"{name}.duckdb", only="core")
            for name in ("one", "two")
        ]
        while wait(builds, timeout=0.2).not_done:
            written.append(f"note_{len(written)}.txt")
            Path(written[-1]).write_text("the caller's")
    assert [datasets(each.result().path) for each in builds] == [["one"], ["two"]]
    assert state() == before
    assert written and all((tmp_path / name).exists() for name in written)


@pytest.mark.parametrize(
    ("loss", "to_build", "message"),
    [
        ("stored.cohorts where age > 50", "second", "stored.cohorts had"),
        ("marts.locations", "first", "first has lost all its places"),
    ],
)
def test_rows_that_are_lost_fail_a_check(db, loss, to_build, message):
    with duckdb.connect(db) as connection:
        kept = KeptRows(connection, [("core", to_build)], {"second"})
        assert kept.check(connection).status == "pass"
        connection.execute(f"delete from {loss}")
        check = kept.check(connection)
    assert check.status == "fail" and message in check.message


def emptying(draft, *_):
    """Stands in for dbt, and does what DBT_EMPTY made it do."""
    with duckdb.connect(draft) as connection:
        connection.execute("delete from marts.annual_totals")
    return Transformed([], [], [])


def test_a_build_that_loses_rows_is_not_published(db, monkeypatch):
    monkeypatch.setattr(building, "transform", emptying)
    before = digest(db)
    with pytest.raises(agewise.AgewiseError, match=r"annual_totals had \d+ rows of first"):
        agewise.build(write_place(db.parent / "second"), db=db, only="core")
    assert digest(db) == before


@pytest.mark.parametrize("package", ["dbt-core", "dbt-duckdb"])
def test_the_cache_is_for_one_version_of_dbt(tmp_path, monkeypatch, package):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    cache.keep("graph", b"{}")
    assert cache.cached("graph") == b"{}"
    installed = cache.version
    monkeypatch.setattr(cache, "version", lambda name: "99" if name == package else installed(name))
    assert cache.cached("graph") is None
