"""Apache Superset charts the marts. It needs an environment of its own: see docs/bi.md."""

import json
import os
import shutil
import subprocess
import time

import pytest
import requests

from tests.bi.conftest import free_port

PROGRAM = os.environ.get("AGEWISE_SUPERSET", "")
pytestmark = pytest.mark.skipif(not PROGRAM, reason="AGEWISE_SUPERSET names no superset program")


@pytest.fixture(scope="module")
def superset(tmp_path_factory):
    """Calls the API of a fresh Superset, as its own pages do."""
    home = tmp_path_factory.mktemp("superset")
    environment = os.environ | {"SUPERSET_HOME": str(home), "SUPERSET_SECRET_KEY": "only for tests"}
    environment.pop("PYTHONPATH", None)
    login = {"username": "admin", "password": "admin"}
    profile = login | {"firstname": "A", "lastname": "B", "email": "admin@example.org"}
    create_admin = ["fab", "create-admin", *(f"--{key}={value}" for key, value in profile.items())]
    for command in (["db", "upgrade"], create_admin, ["init"]):
        subprocess.run([PROGRAM, *command], env=environment, cwd=home, check=True)
    port = free_port()
    server = subprocess.Popen([PROGRAM, "run", "-h", "127.0.0.1", "-p", str(port)], env=environment)
    session = requests.Session()
    session.trust_env = False

    def call(path, method="POST", **body):
        url = f"http://127.0.0.1:{port}/api/v1/{path}"
        response = session.request(method, url, json=body or None, timeout=120)
        assert response.ok, response.text
        return response.json()

    try:
        for _ in range(120):
            try:
                token = call("security/login", provider="db", **login)["access_token"]
                break
            except requests.ConnectionError:
                time.sleep(1)
        session.headers["Authorization"] = f"Bearer {token}"
        session.headers["X-CSRFToken"] = call("security/csrf_token/", "GET")["result"]
        yield call
    finally:
        server.terminate()
        server.wait()


@pytest.mark.parametrize("kind", ["duckdb", "postgresql"])
def test_superset_charts_a_mart(request, superset, demo_warehouse, demo_db, tmp_path, kind):
    if kind == "duckdb":
        url = f"duckdb:///{shutil.copy(demo_db, tmp_path)}"
        extra = {"engine_params": {"connect_args": {"read_only": True}}}
    else:
        url, extra = request.getfixturevalue("published_url"), {}
    database = superset(
        "database/", database_name=kind, sqlalchemy_uri=url, extra=json.dumps(extra)
    )["id"]
    dataset = superset(
        "dataset/", database=database, schema="marts", table_name="ageing_indicators"
    )
    metric = {"expressionType": "SIMPLE", "aggregate": "MAX", "column": {"column_name": "poadr"}}
    query = {
        "columns": ["year"],
        "metrics": [metric | {"label": "poadr"}],
        "filters": [{"col": "iso3", "op": "==", "val": "XAA"}],
    }
    chart = superset(
        "chart/data", datasource={"id": dataset["id"], "type": "table"}, queries=[query]
    )
    # Superset's default store allows one dataset of a name, whatever its database.
    superset(f"dataset/{dataset['id']}", "DELETE")
    expected = demo_warehouse.execute(
        "select year, poadr from marts.ageing_indicators where iso3 = 'XAA'"
    ).fetchall()
    assert {row["year"]: row["poadr"] for row in chart["result"][0]["data"]} == dict(expected) != {}

    if kind == "duckdb":
        sql = "select total from marts.decompose('demo', 'XAA', 1995, 2015) order by total"
        rows = superset("sqllab/execute/", database_id=database, sql=sql)["data"]
        totals = [total for (total,) in demo_warehouse.execute(sql).fetchall()]
        assert [row["total"] for row in rows] == pytest.approx(totals)
