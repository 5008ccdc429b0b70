"""Fixtures: files read into raw tables, with no build."""

import duckdb
import pytest

from agewise.sources.answers import Answers
from agewise.sources.formats import RAW_TABLES
from agewise.sources.inputs import gather
from agewise.warehouse.checks import enforce, warn
from agewise.warehouse.expectations import new_judge
from agewise.warehouse.load import load
from agewise.warehouse.raw_rules import checks_of, measure_tables
from agewise.warehouse.schema import create_tables


def check_raw(connection, tables, source_ids):
    """The suites of a build, but in this process, which imports Great Expectations only once."""
    judge, measured = new_judge(), measure_tables(connection, tables, source_ids)
    return [check for x in measured for check in checks_of(connection, x, judge(*x.suite))]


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
            checks = check_raw(connection, RAW_TABLES, [each.source_id for each in loaded])
            enforce(checks)
            warn(checks)
        return connection

    return read_paths
