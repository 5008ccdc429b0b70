"""Publish the marts to PostgreSQL in one transaction.

Tables are refilled, never dropped, so users' views, grants and indexes stay. Rows go by DELETE
rather than TRUNCATE, which would lock dashboards out until the export ends.
"""

import io
import logging
import re
from collections.abc import Sequence
from typing import Any

import psycopg
import pyarrow.csv
from psycopg.conninfo import conninfo_to_dict
from psycopg.sql import SQL, Identifier, Literal

from agewise.errors import AgewiseError
from agewise.warehouse.export.tables import Column, Table, quoted

log = logging.getLogger(__name__)

LEDGER = "agewise_exports"
_LONGEST_NAME = 63

# DuckDB's types, in the spelling that PostgreSQL's format_type gives back. Any other is text.
_TYPES = {
    "BOOLEAN": "boolean",
    **dict.fromkeys(("TINYINT", "UTINYINT", "SMALLINT"), "smallint"),
    **dict.fromkeys(("USMALLINT", "INTEGER"), "integer"),
    **dict.fromkeys(("UINTEGER", "BIGINT"), "bigint"),
    **dict.fromkeys(("UBIGINT", "HUGEINT", "UHUGEINT", "DECIMAL"), "numeric"),
    "FLOAT": "real",
    "DOUBLE": "double precision",
    "DATE": "date",
    "TIMESTAMP": "timestamp without time zone",
    "TIMESTAMP WITH TIME ZONE": "timestamp with time zone",
}


def export_postgres(tables: Sequence[Table], address: str, schema: str = "marts") -> dict[str, int]:
    """Replace the rows of each table in `schema`, all or nothing. Returns the row counts."""
    options = _parse(address)
    place = f"PostgreSQL database {options.get('dbname', '(default)')}"
    counts = {}
    schema = _as_stored([schema])[schema]
    _as_stored([LEDGER, *(table.name for table in tables)])
    try:
        with psycopg.connect(**options) as connection, connection.cursor() as cursor:
            exported = _prepare(cursor, schema)
            for table in tables:
                log.info("Writing %s.%s", schema, table.name)
                counts[table.name] = _publish(cursor, schema, table, table.name in exported)
    except psycopg.Error as error:
        cause = " ".join(str(error).split())
        if password := options.get("password"):
            cause = cause.replace(password, "***")
        raise AgewiseError(f"{place}: nothing was changed: {cause}") from None
    return counts


def _parse(address: str) -> dict[str, Any]:
    """Connection options. No message quotes the address, since it may hold a password."""
    address = re.sub(r"^postgres(ql)?(\+\w+)?://", "postgresql://", address, flags=re.IGNORECASE)
    unreadable = AgewiseError(
        "The PostgreSQL address cannot be read. Write postgresql://user@host:port/database and "
        "put the password in PGPASSWORD, or percent-encode its @, /, ? and % signs."
    )
    if with_query := re.fullmatch(r"(postgresql://[^?]*)(\?\w+=.*)", address):
        address = with_query[1] + with_query[2].replace("@", "%40")
    # With a bare @, / or ? in it, part of the password would be taken for the host.
    if re.match(r"postgresql://.*[@/?].*@", address):
        raise unreadable
    try:
        options = conninfo_to_dict(address)
    except (psycopg.Error, UnicodeError):
        raise unreadable from None
    if not re.fullmatch(r"[\d,]*", str(options.get("port", ""))):
        raise unreadable
    defaults = {"connect_timeout": 30, "application_name": "agewise"}
    return {**defaults, **options, "client_encoding": "utf8"}


def _as_stored(names: Sequence[str]) -> dict[str, str]:
    """Each name as PostgreSQL keeps it, which is cut short without an error."""
    stored: dict[str, str] = {}
    for name in names:
        short = name.encode()[:_LONGEST_NAME].decode(errors="ignore")
        if twins := [other for other in stored if stored[other] == short]:
            raise AgewiseError(
                f"PostgreSQL keeps {_LONGEST_NAME} bytes of a name, so it cannot tell '{twins[0]}' "
                f"from '{name}'. Nothing was changed. Rename one of them."
            )
        if short != name:
            log.warning(
                "PostgreSQL keeps %d bytes of a name: %s is %s.", _LONGEST_NAME, name, short
            )
        stored[name] = short
    return stored


def _prepare(cursor: psycopg.Cursor, schema: str) -> set[str]:
    """Wait for any other export, and return the names of the tables that earlier ones made."""
    cursor.execute("select pg_advisory_xact_lock(hashtext('agewise export'))")
    # A change of columns queues behind long queries, and every new reader queues behind it.
    cursor.execute("set local lock_timeout = '60s'")
    # CREATE SCHEMA IF NOT EXISTS needs a right on the database even when the schema is there.
    if not cursor.execute("select from pg_namespace where nspname = %s", [schema]).rowcount:
        cursor.execute(SQL("create schema {}").format(Identifier(schema)))
    ledger = Identifier(schema, LEDGER)
    cursor.execute(
        SQL(
            "create table if not exists {} "
            "(table_name text primary key, row_count bigint, exported_at timestamptz)"
        ).format(ledger)
    )
    _comment(cursor, "table", ledger, "One row per table that agewise keeps in this schema.")
    return {name for (name,) in cursor.execute(SQL("select table_name from {}").format(ledger))}


def _publish(cursor: psycopg.Cursor, schema: str, table: Table, is_ours: bool) -> int:
    name = Identifier(schema, table.name)
    cursor.execute(
        "select attname, format_type(atttypid, null) from pg_attribute "
        "where attrelid = to_regclass(%s) and attnum > 0 and not attisdropped",
        [name.as_string(cursor)],
    )
    existing: dict[str, str] = dict(cursor.fetchall())
    if existing and not is_ours:
        raise AgewiseError(
            f"PostgreSQL: {schema}.{table.name} exists and was not made by agewise, so nothing "
            "was changed. Choose another schema with --schema."
        )
    cursor.execute(SQL("delete from {}" if existing else "create table {} ()").format(name))
    stored = _as_stored([column.name for column in table.columns])
    for column in table.columns:
        kind, before = _postgres_type(column), existing.get(stored[column.name])
        if before != kind:
            change = "alter {} type {} using null" if before else "add {} {}"
            statement = SQL("alter table {} " + change)
            cursor.execute(statement.format(name, Identifier(column.name), SQL(kind)))
        _comment(cursor, "column", Identifier(schema, table.name, column.name), column.description)
    _comment(cursor, "table", name, table.description)
    if gone := sorted(existing.keys() - set(stored.values())):
        log.warning("%s: not in the warehouse, and left empty: %s", table.name, ", ".join(gone))

    count = _copy(cursor, name, table)
    if not existing and {"iso3", "dataset"} <= set(table.rows.columns):
        cursor.execute(SQL("create index on {} (iso3, dataset)").format(name))
    cursor.execute(SQL("analyze {}").format(name))
    cursor.execute(
        SQL(
            "insert into {} values ({}, {}, now()) on conflict (table_name) "
            "do update set row_count = excluded.row_count, exported_at = excluded.exported_at"
        ).format(Identifier(schema, LEDGER), table.name, count)
    )
    return count


def _postgres_type(column: Column) -> str:
    return _TYPES.get(re.sub(r"\(.*\)", "", column.type), "text")


def _comment(cursor: psycopg.Cursor, kind: str, name: Identifier, text: str | None) -> None:
    cursor.execute(SQL("comment on {} {} is {}").format(SQL(kind), name, Literal(text)))


def _copy(cursor: psycopg.Cursor, name: Identifier, table: Table) -> int:
    names = table.rows.columns
    as_text = table.rows.project(", ".join(f"{quoted(column)}::varchar" for column in names))
    statement = SQL("copy {} ({}) from stdin (format csv)")
    with cursor.copy(statement.format(name, SQL(", ").join(map(Identifier, names)))) as copy:
        for batch in as_text.to_arrow_reader(100_000):
            # Arrow quotes all text and no null, which is how COPY tells '' from null.
            buffer = io.BytesIO()
            pyarrow.csv.write_csv(batch, buffer, pyarrow.csv.WriteOptions(include_header=False))
            copy.write(buffer.getvalue())
    return cursor.rowcount
