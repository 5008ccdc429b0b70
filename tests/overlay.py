"""A warehouse seen with other settings or tables, to run a subject's Python without a build."""

from contextlib import contextmanager

import duckdb

from agewise.settings import setting_rows


@contextmanager
def overlay(db, settings=None):
    """A connection whose tables are views of the file's, so that a test may replace any of them."""
    with duckdb.connect() as connection:
        path = str(db).replace("'", "''")
        connection.execute(f"attach '{path}' as built (read_only)")
        tables = connection.sql(
            """select table_schema, table_name from information_schema.tables
            where table_catalog = 'built' and table_schema in ('marts', 'stored', 'meta')"""
        ).fetchall()
        for schema, name in tables:
            connection.execute(f"create schema if not exists memory.{schema}")
            connection.execute(f"create view memory.{schema}.{name} as from built.{schema}.{name}")
        if settings is not None:
            connection.execute("drop view meta.settings")
            connection.execute("create table meta.settings (key text, value text, is_default bool)")
            connection.executemany(
                "insert into meta.settings values (?, ?, ?)", setting_rows(settings)
            )
        yield connection
