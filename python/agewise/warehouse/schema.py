"""The tables of schemas `meta` and `raw`."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from agewise.sources.formats import RAW_TABLES
from agewise.warehouse.store import FORMAT_VERSION

META_TABLES = {
    "format": ("One row: the version of the warehouse's format.", "version integer"),
    "builds": (
        "One row for each published build. Times are UTC.",
        "build_id integer, started_at timestamp, finished_at timestamp, seconds double, "
        "version varchar, summary varchar",
    ),
    "timings": (
        "One row for each step of the last build.",
        "stage varchar, step varchar, seconds double",
    ),
    "sources": (
        "One row for each file read, with its SHA-256. Side inputs have no dataset. The files of "
        "an update have an update_number, and a higher one wins. The note says whose rows an "
        "update replaced, or why a file's rows are not used. The answers, in JSON, are "
        "the options given for what the file does not say. The reader is a digest of the code "
        "that read it.",
        "dataset varchar, file varchar, checksum varchar, rows bigint, licence varchar, "
        "format varchar, source_id bigint, build_id integer, update_number integer, "
        "note varchar, answers varchar, reader varchar",
    ),
    "settings": (
        "One row for each setting, with its value as JSON.",
        "key varchar, value varchar, is_default boolean",
    ),
    "checks": (
        "One row for each check, as it last ran. The status is pass or warn: a build with a "
        "failed check is never published.",
        "build_id integer, layer varchar, name varchar, status varchar, failures bigint, "
        "message varchar",
    ),
    "validations": (
        "One row for each raw table and dataset, with the result of its Great Expectations suite "
        "as JSON. Side inputs have no dataset.",
        "raw_table varchar, dataset varchar, build_id integer, result varchar",
    ),
    "relations": (
        "One row for each table and view that agewise has made in the schemas marts and stored. "
        "Any other there is an analyst's.",
        "schema_name varchar, name varchar",
    ),
    "coverage": (
        "One row for each dataset and mart, and one for each place left out for its own reason.",
        "dataset varchar, topic varchar, mart varchar, location_id integer, "
        "location_name varchar, is_available boolean, places integer, reason varchar",
    ),
    "topics": (
        "One row for each dataset and topic built, with a digest of all that its rows depend on.",
        "dataset varchar, topic varchar, fingerprint varchar",
    ),
    "scope": (
        "What the running build recomputes. Empty otherwise, which dbt takes to mean everything.",
        "topic varchar, dataset varchar",
    ),
}


def create_tables(connection: DuckDBPyConnection) -> None:
    """Create whatever is not there yet."""
    connection.execute("begin")
    for schema in ("meta", "raw", "marts"):
        connection.execute(f"create schema if not exists {schema}")
    for name, (description, columns) in META_TABLES.items():
        connection.execute(f"create table if not exists meta.{name} ({columns})")
        connection.execute(f"comment on table meta.{name} is $${description}$$")
    for table in RAW_TABLES:
        columns = ", ".join(f'"{name}" {kind}' for name, kind in table.types.items())
        connection.execute(f"create table if not exists raw.{table.name} ({columns})")
    connection.execute(
        f"delete from meta.format; insert into meta.format values ({FORMAT_VERSION})"
    )
    connection.execute("commit")


def own_tables(connection: DuckDBPyConnection) -> set[tuple[str, str]]:
    """The schema and name of each table, but no view, that agewise has in `marts` and `stored`."""
    found = connection.execute("""
        select schema_name, table_name from duckdb_tables()
        where database_name = current_database()
        intersect select schema_name, name from meta.relations
    """)
    return set(found.fetchall())


def insert_rows(
    connection: DuckDBPyConnection, table: str, rows: Sequence[Sequence[object]]
) -> None:
    """Add a few rows in one statement."""
    if rows:
        marks = ", ".join([f"({', '.join('?' * len(rows[0]))})"] * len(rows))
        connection.execute(f"insert into {table} values {marks}", [x for row in rows for x in row])
