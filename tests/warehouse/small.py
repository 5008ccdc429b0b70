"""Small builds in real processes, and ways to look at their results."""

import hashlib
import subprocess

import pandas as pd

from agewise.warehouse.store import open_warehouse
from tests.samples import stationary_country, tidy_frame
from tests.support import ENVIRONMENT, command

POPULATION, DEATHS = stationary_country(years=3)


def write_place(folder, scale=1.0):
    folder.mkdir()
    tidy_frame(range(2000, 2004), population=POPULATION).to_csv(
        folder / "population.csv", index=False
    )
    tidy_frame(range(2000, 2003), deaths=DEATHS * scale).to_csv(folder / "deaths.csv", index=False)
    return folder


def digest(db):
    return hashlib.sha256(db.read_bytes()).hexdigest()


def ask(db, query):
    with open_warehouse(db) as connection:
        return connection.execute(query).fetchall()


def datasets(db):
    return [
        name for (name,) in ask(db, "select distinct dataset from marts.life_tables order by 1")
    ]


def start(*arguments):
    return subprocess.Popen(command(*arguments), env=ENVIRONMENT, stderr=subprocess.PIPE, text=True)


def adding(db, name, scale=1.0):
    return "build", write_place(db.parent / name, scale), "--only", "core", "--db", db


def assert_same_tables(db, other):
    """Every mart, and what is said to be missing, whatever the order of rows."""
    marts = (
        "select table_name from information_schema.tables where table_schema = 'marts' order by 1"
    )
    with open_warehouse(db) as first, open_warehouse(other) as second:
        names = second.execute(marts).fetchall()
        assert names and first.execute(marts).fetchall() == names
        for table in ("meta.coverage", *(f"marts.{name}" for (name,) in names)):
            types = second.execute(f"describe {table}").fetchall()
            keys = ", ".join(
                f'"{name}"'
                for name, kind, *_ in sorted(types, key=lambda column: column[1] == "DOUBLE")
            )
            frames = (x.execute(f"from {table} order by {keys}").df() for x in (first, second))
            pd.testing.assert_frame_equal(*frames, rtol=1e-6, atol=1e-5, obj=table)
