"""Tell agewise's tables and views from an analyst's, so that a new mart overwrites none."""

import logging
from collections.abc import Iterable
from itertools import count

import duckdb
from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError
from agewise.warehouse.dbt.subjects import subjects
from agewise.warehouse.schema import insert_rows

log = logging.getLogger(__name__)


def make_way(connection: DuckDBPyConnection, topics: Iterable[str]) -> list[str]:
    """Rename what an analyst has under the names that these topics need, and note them as ours.

    Returns what to tell the analyst once the build is published.
    """
    ours = set(connection.execute("select schema_name, name from meta.relations").fetchall())
    new = [each for topic in topics for each in subjects()[topic].relations if each not in ours]
    # DuckDB ignores the case of names.
    found = connection.execute("""
        select lower(table_schema), lower(table_name), if(table_type = 'VIEW', 'view', 'table')
        from information_schema.tables where table_catalog = current_database()
    """).fetchall()
    kinds = {(schema, name): kind for schema, name, kind in found}
    notes = []
    for schema, name in (each for each in new if each in kinds):
        kind, stem = kinds[schema, name], f"{name}_yours"
        names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
        free = next(each for each in names if (schema, each) not in kinds)
        try:
            connection.execute(f"alter {kind} {schema}.{name} rename to {free}")
        except duckdb.DependencyException as error:
            raise AgewiseError(
                f"agewise now needs the name of your {kind} {schema}.{name}, and cannot rename it: "
                f"{error} Give it another name, and run this again. Nothing was published."
            ) from None
        notes.append(
            f"Your {kind} {schema}.{name} is now {schema}.{free}, since agewise has a table of "
            "that name. Change any view or query of yours that reads it."
        )
    insert_rows(connection, "meta.relations", new)
    return notes
