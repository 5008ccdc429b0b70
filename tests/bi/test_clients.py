"""The published file and its PostgreSQL copy, as other programs see them."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
import sqlalchemy

OLD_VERSION = "1.1.3"

# Run by each client in a process of its own, since one process holds one DuckDB.
LOOK = """
import json, sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=True)
answers = {query: connection.execute(query).fetchall() for query in json.load(sys.stdin)}
json.dump({"version": duckdb.__version__, "answers": answers}, sys.stdout, default=str)
"""
DESCRIPTIONS = """
    select schema_name, table_name, '', comment from duckdb_tables()
    union all select schema_name, view_name, '', comment from duckdb_views() where not internal
    union all
    select schema_name, table_name, column_name, comment from duckdb_columns() where not internal
    union all
    select schema_name, function_name, '', comment from duckdb_functions() where not internal
    order by all
"""
DECOMPOSE = """
    select round(total, 6), round(migration, 6)
    from marts.decompose('demo', 'XAA', 1995, 2015) order by all
"""


def ask(file, queries, **environment):
    result = subprocess.run(
        [sys.executable, "-c", LOOK, file.name],
        input=json.dumps(queries),
        cwd=file.parent,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def test_an_old_client_reads_the_file_alone_and_renamed(demo_warehouse, demo_db, tmp_path):
    old_client = os.environ.get("AGEWISE_OLD_DUCKDB")
    if not old_client:
        pytest.skip(f"AGEWISE_OLD_DUCKDB names no folder holding duckdb {OLD_VERSION}")
    relations = demo_warehouse.execute(
        "select table_schema || '.' || table_name from information_schema.tables "
        "where table_catalog = current_database() and table_schema in ('marts', 'meta')"
    ).fetchall()
    queries = [DESCRIPTIONS, DECOMPOSE]
    queries += [f"select count(*), max(columns(*))::varchar from {name}" for (name,) in relations]
    copy = tmp_path / "sent_by_mail.duckdb"
    shutil.copy(demo_db, copy)

    old = ask(copy, queries, PYTHONPATH=os.path.abspath(old_client))  # noqa: PTH100
    assert old["version"] == OLD_VERSION
    assert old["answers"] == ask(demo_db, queries)["answers"]
    assert old["answers"][DECOMPOSE]
    descriptions = {tuple(row[:3]): row[3] for row in old["answers"][DESCRIPTIONS]}
    assert descriptions["marts", "ageing_indicators", "poadr"]
    assert descriptions["marts", "decompose", ""]


TWO_FILES = """
import json, sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=True)
connection.execute(f"attach '{sys.argv[2]}' as other (read_only)")
answers = []
for query in json.load(sys.stdin):
    try:
        answers.append(connection.execute(query).fetchall()[0][0])
    except duckdb.Error as error:
        answers.append(str(error))
json.dump(answers, sys.stdout)
"""


@pytest.mark.parametrize("client", ["new", "old"])
@pytest.mark.parametrize("name", ["first", "marts", "raw", "stored"])
def test_views_and_functions_answer_from_their_own_file_or_say_why_not(
    demo_db, demo_warehouse, odd_db, tmp_path, client, name
):
    old_client = os.environ.get("AGEWISE_OLD_DUCKDB")
    if client == "old" and not old_client:
        pytest.skip(f"AGEWISE_OLD_DUCKDB names no folder holding duckdb {OLD_VERSION}")
    views = "select view_name from duckdb_views() where schema_name = 'marts'"
    relations = [view for (view,) in demo_warehouse.execute(views).fetchall()]
    relations.append("decompose('demo', 'XAA', 1995, 2015)")
    queries = [f"select count(*) from other.marts.{each}" for each in relations]
    expected = [demo_warehouse.execute(x.replace("other.", "")).fetchall()[0][0] for x in queries]
    default = shutil.copy(odd_db, tmp_path / f"{name}.duckdb")
    result = subprocess.run(
        [sys.executable, "-c", TWO_FILES, default, demo_db],
        input=json.dumps([*queries, *(f"use other; {each}" for each in queries)]),
        env=os.environ | ({"PYTHONPATH": old_client} if client == "old" else {}),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    answers = json.loads(result.stdout)
    for answer, right in zip(answers, expected * 2, strict=True):
        assert answer == right or re.search(
            "first_run_use_on_this|Ambiguous reference", str(answer)
        )
    if name == "first":
        assert "first_run_use_on_this_warehouse" in answers[len(queries) - 1]
        assert answers[len(queries) :] == expected


@pytest.fixture(params=["duckdb", "postgresql"])
def engine(request, demo_db, tmp_path):
    if request.param == "duckdb":
        url = f"duckdb:///{shutil.copy(demo_db, tmp_path)}"
        engine = sqlalchemy.create_engine(url, connect_args={"read_only": True})
    else:
        url = request.getfixturevalue("published_url").replace("://", "+psycopg://")
        engine = sqlalchemy.create_engine(url)
    yield engine
    engine.dispose()


def test_sqlalchemy_lists_describes_and_queries_the_marts(engine, demo_warehouse):
    inspector = sqlalchemy.inspect(engine)
    assert "ageing_indicators" in inspector.get_table_names("marts")
    assert inspector.get_table_comment("ageing_indicators", "marts")["text"]
    columns = inspector.get_columns("ageing_indicators", "marts")
    assert all(column["comment"] for column in columns)
    names = [sqlalchemy.column(column["name"]) for column in columns]
    table = sqlalchemy.table("ageing_indicators", *names, schema="marts")
    query = sqlalchemy.select(table.c.year, table.c.poadr).where(table.c.iso3 == "XAA")
    with engine.connect() as connection:
        rows = connection.execute(query.order_by(table.c.year)).all()
    expected = "select year, poadr from marts.ageing_indicators where iso3 = 'XAA' order by year"
    assert rows == demo_warehouse.execute(expected).fetchall() != []
