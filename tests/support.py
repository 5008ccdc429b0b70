"""What tests of every topic share."""

import os
import subprocess
import sys
from pathlib import Path

import duckdb
import jinja2
import pytest
import yaml

from agewise.core.national.tables import table_series

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("AGEWISE_SHARED") or ROOT.parent / "shared")
DATA = SHARED / "data"
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT / "python")}


def require_shared():
    """Skip for want of the real data, except in CI, which must have it."""
    if not DATA.is_dir():
        message = f"the real data is not in {SHARED}; set AGEWISE_SHARED"
        (pytest.fail if os.environ.get("AGEWISE_REQUIRE_SHARED") else pytest.skip)(message)
    return SHARED


def command(*arguments):
    return [sys.executable, "-m", "agewise", *map(str, arguments)]


def run_agewise(*arguments, **options):
    """Run the command line in a process of its own."""
    return subprocess.run(
        command(*arguments), env=ENVIRONMENT, capture_output=True, text=True, **options
    )


def model_properties(name):
    """A model's entry in the YAML file beside it."""
    (path,) = (ROOT / "models").rglob(f"{name}.yml")
    return yaml.safe_load(path.read_text("utf-8"))["models"][0]


def failing_rows(test, model, **arguments):
    """The rows that a generic dbt test of this project finds in `model`, a SQL query."""
    source = "".join(
        path.read_text()
        for path in sorted((ROOT / "macros").rglob("*.sql"))
        if "dbt" not in path.parts[-2]
    )
    source = source.replace("{% test ", "{% macro test_").replace("endtest", "endmacro")
    macros = jinja2.Environment(extensions=["jinja2.ext.do"]).from_string(source).module
    with duckdb.connect() as connection:
        return connection.execute(getattr(macros, f"test_{test}")(f"({model})", **arguments)).df()


def on_the_grid(raw):
    """What the core makes of the tables in a connection's raw schema, without the cost of dbt."""
    staging = jinja2.Template((ROOT / "models/staging/tidy/stg_tidy__series.sql").read_text())
    return table_series(raw.sql(staging.render(source=lambda *names: ".".join(names)))).to_pandas()


def read_array(warehouse, mart, column, where):
    """One place's column as an array (year, sex, age)."""
    frame = warehouse.execute(
        f"select year, sex, age, {column} as value from marts.{mart} where {where} order by all"
    ).df()
    return frame["value"].to_numpy().reshape(frame.year.nunique(), frame.sex.nunique(), -1)
