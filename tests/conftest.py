"""Warehouses that are built once and read by many tests.

Set AGEWISE_TEST_WAREHOUSES to a folder to keep them between runs.
"""

import os
from pathlib import Path

import pytest
from filelock import FileLock

from agewise.warehouse.store import open_warehouse
from tests.field import write_asia, write_layouts
from tests.odd_inputs import write_odd_inputs
from tests.offices import write_offices
from tests.support import ROOT, require_shared, run_agewise

pytest_plugins = ["tests.reading", "tests.schedules"]


# These have few tests and many builds. Started last, they would leave a worker idle at the end.
_FIRST = (
    *("test_installed.py", "test_incremental.py", "test_nothing_is_lost.py"),
    *("test_first_minutes.py", "test_dbt_project.py", "test_kept_files.py", "test_warehouse.py"),
)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in _FIRST)


def _built_once(tmp_path_factory, name, *arguments, write=None):
    base = tmp_path_factory.getbasetemp()
    shared_by_workers = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    folder = Path(os.environ.get("AGEWISE_TEST_WAREHOUSES") or shared_by_workers)
    db = folder / f"{name}.duckdb"
    with FileLock(folder / f"{name}.fixture-lock"):
        if not db.exists():
            inputs = write(tmp_path_factory.mktemp(name)) if write else ()
            result = run_agewise(*arguments, *inputs, "--db", db)
            assert result.returncode == 0, result.stderr
    return db


@pytest.fixture(scope="session")
def shared():
    """The folder with `data` and `reference`."""
    return require_shared()


@pytest.fixture(scope="session")
def demo_db(tmp_path_factory):
    """The file that `agewise demo` builds: `generate_world()` as dataset `demo`. Copy to change."""
    return _built_once(tmp_path_factory, "demo", "demo")


@pytest.fixture(scope="session")
def real_db(tmp_path_factory, shared):
    """All of the real data, with the settings of the papers."""
    folders = sorted(path for path in (shared / "data").iterdir() if path.is_dir())
    return _built_once(
        tmp_path_factory, "real", "build", *folders, "--config", ROOT / "examples" / "papers.toml"
    )


@pytest.fixture(scope="session")
def demo_warehouse(demo_db):
    with open_warehouse(demo_db) as connection:
        yield connection


@pytest.fixture(scope="session")
def real_warehouse(real_db):
    with open_warehouse(real_db) as connection:
        yield connection


@pytest.fixture(scope="session")
def odd_folders(tmp_path_factory):
    return write_odd_inputs(tmp_path_factory.mktemp("odd_inputs"))


@pytest.fixture(scope="session")
def odd_db(tmp_path_factory, odd_folders):
    """Every topic, built from `tests.odd_inputs`."""
    return _built_once(tmp_path_factory, "odd", "build", *odd_folders)


@pytest.fixture(scope="session")
def odd_warehouse(odd_db):
    with open_warehouse(odd_db) as connection:
        yield connection


@pytest.fixture(scope="session")
def layouts_warehouse(tmp_path_factory, shared):
    """Every topic, for five countries of WPP 2024 in each mix of layouts."""
    db = _built_once(tmp_path_factory, "layouts", "build", write=write_layouts)
    with open_warehouse(db) as connection:
        yield connection


@pytest.fixture(scope="session")
def asia_warehouse(tmp_path_factory, shared):
    """The ageing marts of WPP 2022, for the countries and with the settings of the paper."""
    options = ("--only", "ageing", "--config", ROOT / "examples" / "papers.toml")
    db = _built_once(tmp_path_factory, "asia", "build", *options, write=write_asia)
    with open_warehouse(db) as connection:
        yield connection


@pytest.fixture(scope="session")
def offices_db(tmp_path_factory, shared):
    """Every topic, from offices' own files and the odd cases that can be built."""
    return _built_once(tmp_path_factory, "offices", "build", write=write_offices)


@pytest.fixture(scope="session")
def offices_warehouse(offices_db):
    with open_warehouse(offices_db) as connection:
        yield connection
