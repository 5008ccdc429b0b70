"""Fixtures: files read into raw tables, with no build."""

import duckdb
import pytest

from agewise.sources.answers import Answers
from agewise.sources.formats import RAW_TABLES
from agewise.sources.inputs import gather
from agewise.warehouse.checks import enforce
from agewise.warehouse.load import load
from agewise.warehouse.raw_checks import check_raw
from agewise.warehouse.schema import create_tables


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Load paths into fresh raw tables, as a build does. With `check`, run the raw suites too."""
    scratch = tmp_path_factory.mktemp("scratch")

    def read_paths(*paths, name="data", check=False, **answers):
        connection = duckdb.connect()
        create_tables(connection)
        inputs = gather(paths, name, scratch, Answers(**answers))
        loaded = load(connection, inputs, scratch, build_id=1)
        if check:
            enforce(check_raw(connection, RAW_TABLES, [each.source_id for each in loaded]))
        return connection

    return read_paths
