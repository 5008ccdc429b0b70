"""Fixtures: files read into raw tables, with no build."""

import duckdb
import pytest

from agewise.sources.answers import Answers
from agewise.sources.inputs import gather
from agewise.warehouse.checks.raw import profile_files
from agewise.warehouse.checks.results import enforce, warn
from agewise.warehouse.checks.suites import judge, preview
from agewise.warehouse.loading.load import load
from agewise.warehouse.schema import create_tables


def check_files(connection, source_ids):
    """The suites of a build, but in this process. What `inspect` foresees must agree with them."""
    profiles = profile_files(connection, source_ids)
    verdicts = judge(profiles.frames)
    assert [each[:2] for each in preview(profiles.frames)] == [each[:2] for each in verdicts]
    return profiles.checks(connection, verdicts)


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
            checks = check_files(connection, [each.source_id for each in loaded])
            enforce(checks)
            warn(checks)
        return connection

    return read_paths
