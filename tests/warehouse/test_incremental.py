"""A change recomputes only what depends on it, and gives the tables of a clean build."""

import shutil

import duckdb
import pytest

from agewise.warehouse.plan import make_plan
from agewise.warehouse.store import open_warehouse
from tests.support import run_agewise
from tests.warehouse.small import assert_same_tables


@pytest.fixture
def copy(odd_db, tmp_path):
    return shutil.copyfile(odd_db, tmp_path / "copy.duckdb")


def stale_after(db, change):
    with duckdb.connect(db) as connection:
        assert make_plan(connection, None).to_build == []
        connection.execute(change)
        return set(make_plan(connection, None).to_build)


def test_a_setting_touches_its_topic_and_those_built_on_it(copy):
    stale = stale_after(
        copy, "update meta.settings set value = '1990' where key = 'counterfactual.base_year'"
    )
    topics = {topic for topic, _ in stale}
    assert "projection" in topics and not topics & {
        "core",
        "ageing",
        "migration",
        "forecast",
        "revisions",
    }


def test_a_new_dataset_of_ones_own_touches_no_other(copy):
    stale = stale_after(
        copy, "insert into meta.sources (dataset, source_id, format) values ('new', 1, 'tidy')"
    )
    assert {dataset for _, dataset in stale} == {"new"}


def test_a_new_release_touches_those_that_borrow(copy):
    stale = stale_after(
        copy, "update meta.sources set source_id = source_id + 1 where dataset = 'wpp2024'"
    )
    assert {("projection", "hmd"), ("revisions", "wpp2022")} <= stale
    assert not {("core", "hmd"), ("ageing", "hmd"), ("projection", "wpp2019")} & stale


def test_step_by_step_gives_the_tables_of_a_clean_build(
    odd_folders, odd_db, odd_warehouse, tmp_path
):
    db, config = tmp_path / "steps.duckdb", tmp_path / "settings.toml"
    config.write_text("[ageing]\nremaining_years = 10\n")
    (tmp_path / "defaults.toml").touch()

    def build(*arguments):
        result = run_agewise("build", *arguments, "--db", db)
        assert result.returncode == 0, result.stderr
        return result.stderr

    build(*odd_folders[:-1], "--config", config, "--only", "projection")
    with open_warehouse(db) as warehouse:
        query = "select poat from marts.ageing_indicators where iso3 = 'FRA' and year = 2003"
        assert (
            warehouse.execute(query).fetchall()[0][0]
            > odd_warehouse.execute(query).fetchall()[0][0] + 5
        )
        assert (
            "--only"
            in warehouse.execute("select reason from meta.coverage where mart = 'masi'").fetchall()[
                0
            ][0]
        )
    assert "Keeping the settings" in build("--only", "projection")
    build(odd_folders[-1], "--config", tmp_path / "defaults.toml")
    assert "up to date" in build(*odd_folders)

    assert_same_tables(db, odd_db)
