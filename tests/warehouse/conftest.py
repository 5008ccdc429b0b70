"""A small warehouse of the core alone, for tests that must build."""

import shutil

import pytest

from tests.support import run_agewise
from tests.warehouse.small import write_place


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    result = run_agewise(
        "build", write_place(folder / "first"), "--only", "core", "--db", folder / "w.duckdb"
    )
    assert result.returncode == 0, result.stderr
    return folder / "w.duckdb"


@pytest.fixture
def db(original, tmp_path):
    return shutil.copyfile(original, tmp_path / "w.duckdb")
