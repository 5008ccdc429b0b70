"""Plain dbt works in a checkout, its unit tests pass, and each of its data tests can fail."""

import json
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import duckdb
import pytest

from agewise.warehouse.dbt.graph import graph
from tests.support import ENVIRONMENT, ROOT

NUMBERS = ("DOUBLE", "INTEGER", "BIGINT", "HUGEINT", "FLOAT")
# Some tests look only at scenarios, or at settings that name places.
SOMETHING_FOR_EVERY_TEST = """
    update meta.settings set value = '{"FRA": 2000}' where key = 'mortality.first_fit_year';
    update meta.settings set value = '["FRA"]' where key = 'migration.poor_data';
    update meta.settings set value = '[{"place": "FRA", "year": 2003}]'
        where key = 'breaks.ignored';
    insert into raw.scenarios values ('wpp2019', null, 'as_is', 10100, 2020,
        '{"name": "as_is", "places": ["10100"], "base_year": 2020, "horizon": 2030}');
"""


@pytest.fixture(scope="module")
def checkout(odd_db, tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkout")
    shutil.copyfile(odd_db, folder / "agewise.duckdb")
    with duckdb.connect(folder / "agewise.duckdb") as connection:
        connection.execute(SOMETHING_FOR_EVERY_TEST)
    for command in (
        ["build"],
        ["docs", "generate", "--no-compile", "--target-path", folder / "docs"],
    ):
        paths = {"DBT_TARGET_PATH": str(folder / "target"), "DBT_LOG_PATH": str(folder / "logs")}
        if command[0] == "docs":
            shutil.copytree(folder / "target", folder / "docs")
        result = subprocess.run(
            [
                Path(sys.executable).with_name("dbt"),
                *command,
                "--project-dir",
                ROOT,
                "--profiles-dir",
                ROOT,
            ],
            cwd=folder,
            env=ENVIRONMENT | paths,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stdout[-6000:]
    return folder


def artifact(checkout, name):
    return json.loads((checkout / name).read_text())


def test_unit_tests_pass_and_docs_generate(checkout):
    results = {
        result["unique_id"]: result["status"]
        for result in artifact(checkout, "target/run_results.json")["results"]
    }
    units = {name: status for name, status in results.items() if name.startswith("unit_test")}
    assert any("threshold_moves_from_67_to_68" in name for name in units)
    assert set(units.values()) == {"pass"}
    assert "model.agewise.ageing_decomposition" in artifact(checkout, "docs/catalog.json")["nodes"]


def test_the_cached_graph_is_that_of_plain_dbt(checkout):
    nodes = artifact(checkout, "target/manifest.json")["nodes"]
    assert {key: set(node["depends_on"].get("nodes", ())) for key, node in nodes.items()} == {
        key: set(node.parents) for key, node in graph().items() if node.kind != "source"
    }


def test_no_published_table_is_replaced_whole(checkout):
    """That would drop the datasets not being rebuilt. dbt gives a Python model `table` unasked."""
    nodes = artifact(checkout, "target/manifest.json")["nodes"].values()
    published = [x for x in nodes if x["schema"] in ("marts", "stored")]
    assert {x["config"]["materialized"] for x in published} == {"by_dataset", "published_view"}


def corruptions(connection, relation):
    """Queries that give the relation with something wrong in it."""
    columns = {
        name: kind for name, kind, *_ in connection.execute(f"describe {relation}").fetchall()
    }
    yield f"from {relation} union all from {relation}"
    yield f"from {relation} as whole where hash(whole) % 3 > 0"
    for name, kind in reversed(columns.items()):
        wrongs = ["null"]
        if kind in NUMBERS:
            wrongs = [f'"{name}" * 1e3 + 1e3', f'-1 - "{name}"', "1", *wrongs]
        elif kind.removesuffix("[]") in NUMBERS:
            wrongs = [f'list_transform("{name}", lambda x: -1 - x)', *wrongs]
        elif kind == "BOOLEAN":
            wrongs = [f'not "{name}"']
        if name == "parent_id":
            wrongs = ["max(location_id) over (partition by dataset)"]
        elif name == "reason":
            wrongs.append("'no_deaths'")
        for wrong in wrongs:
            yield f'select * replace (try_cast({wrong} as {kind}) as "{name}") from {relation}'
    # A model that these inputs leave empty gets rows of nothing.
    yield f"select empty.* from range(2) left join {relation} as empty on false"


def test_every_data_test_fails_on_bad_rows(checkout):
    nodes = artifact(checkout, "target/manifest.json")["nodes"]
    tests = [node for node in nodes.values() if node["resource_type"] == "test"]
    assert len(tests) > 40

    with duckdb.connect(checkout / "agewise.duckdb", read_only=True) as connection:
        connection.execute(f"attach '{checkout / 'work.duckdb'}' as work (read_only)")

        def failures(query):
            return connection.execute(f"select count(*) from ({query}\n)").fetchall()[0][0]

        def can_fail(test):
            query = test["compiled_code"]
            before = failures(query)
            for relation in (nodes[name]["relation_name"] for name in test["depends_on"]["nodes"]):
                for corrupt in corruptions(connection, relation):
                    with suppress(duckdb.OutOfRangeException, duckdb.ConversionException):
                        if failures(query.replace(relation, f"({corrupt})")) > before:
                            return True
            return False

        assert [test["name"] for test in tests if not can_fail(test)] == []


def test_every_mart_and_column_is_described(odd_warehouse):
    assert (
        odd_warehouse.execute("""
        select * from (
            select schema_name, table_name, column_name, comment from duckdb_columns()
            union all select schema_name, table_name, null, comment from duckdb_tables()
            union all select schema_name, view_name, null, comment from duckdb_views()
            union all select schema_name, function_name, null, comment from duckdb_functions()
        ) where schema_name = 'marts' and coalesce(comment, '') = ''
    """).fetchall()
        == []
    )


def test_marts_about_places_start_with_the_place(odd_warehouse):
    starts = odd_warehouse.execute("""
        select table_name, list(column_name order by column_index)[:4] from duckdb_columns()
        where schema_name = 'marts' group by 1 having bool_or(column_name = 'location_id')
    """).fetchall()
    assert {
        name
        for name, first in starts
        if first != ["dataset", "location_id", "location_name", "iso3"]
    } == set()
