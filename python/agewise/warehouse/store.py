"""Open a warehouse: a published one to read, or a draft to change."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from agewise.errors import AgewiseError

if TYPE_CHECKING:
    from agewise.settings.build import Build

FORMAT_VERSION = 4
# More than any machine has, and less than DuckDB can count in bytes.
_MOST_MEMORY_GB = 1e6


def open_warehouse(db: Path) -> duckdb.DuckDBPyConnection:
    """A read-only connection, or an error that says why there is none."""
    if not db.is_file():
        raise AgewiseError(f"{db}: no warehouse here. Make one with agewise demo or agewise build.")
    connection = open_file(db)
    if format_version(connection, db) is None:
        connection.close()
        raise AgewiseError(f"{db}: this DuckDB file is not an agewise warehouse.")
    return connection


def open_file(db: Path, read_only: bool = True) -> duckdb.DuckDBPyConnection:
    """Connect to the file that is at `db` now.

    `duckdb.connect(path)` would hand back a file that has since been replaced, if this process
    still had it open, and would confuse a file called `marts.duckdb` with the schema.
    """
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    try:
        attach(connection, db, "agewise", "type duckdb" + ", read_only" * read_only)
    except duckdb.Error as error:
        connection.close()
        if "lock" in str(error).lower() or "already" in str(error).lower():
            raise AgewiseError(
                f"{db}: another program has it open for writing. Close it there, or have it "
                f"connect read-only. ({error})"
            ) from None
        raise AgewiseError(f"{db}: cannot be opened as a DuckDB database ({error}).") from None
    connection.execute("use agewise; set enable_progress_bar = false")
    return connection


def open_draft(path: Path, limits: "Build | None" = None) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(path)
    connection.execute("set enable_progress_bar = false")
    if limits is not None:
        set_limits(connection, limits)
    return connection


def set_limits(connection: duckdb.DuckDBPyConnection, limits: "Build") -> None:
    """They are upper limits, so any that is beyond the machine stands for all that it has."""
    connection.execute(f"set memory_limit = '{min(limits.memory_limit_gb, _MOST_MEMORY_GB):f}GB'")
    if limits.threads:
        connection.execute(f"set threads = {min(limits.threads, os.cpu_count() or 1)}")


def attach(connection: duckdb.DuckDBPyConnection, db: Path, name: str, options: str) -> None:
    path = str(db.absolute()).replace("'", "''")
    connection.execute(f"attach '{path}' as {name} ({options})")


def format_version(connection: duckdb.DuckDBPyConnection, db: Path) -> int | None:
    """None if the file is no warehouse. A format from a later release is refused."""
    try:
        version: int = connection.execute("select max(version) from meta.format").fetchall()[0][0]
    except (duckdb.CatalogException, duckdb.BinderException):
        return None
    if version > FORMAT_VERSION:
        connection.close()
        raise AgewiseError(
            f"{db}: its format version is {version}, newer than the {FORMAT_VERSION} that this "
            "agewise reads. Upgrade agewise."
        )
    return version
