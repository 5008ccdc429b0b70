"""Change a warehouse on a copy, and put the copy in its place in one step.

Readers keep the file they opened. A build that fails or is killed leaves only a scratch folder,
which the next one clears. If it stopped between the two renames of a swap, that folder holds the
outgoing warehouse, and the next command that changes the warehouse makes it the previous one.
"""

import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from agewise.errors import AgewiseError
from agewise.scratch import scratch_folder
from agewise.warehouse.progress import stage
from agewise.warehouse.store import attach, format_version, open_file, open_warehouse

log = logging.getLogger(__name__)

# DuckDB's default format is too new for the drivers that BI tools ship.
_STORAGE = "storage_version 'v1.0.0'"
_MOST_FREE_SPACE = 0.25
_INCOMING, _OUTGOING = "incoming", "outgoing"


@dataclass
class Draft:
    """A private copy of the warehouse. It is published unless `is_wanted` is cleared."""

    folder: Path
    is_wanted: bool = True

    @property
    def path(self) -> Path:
        # dbt's profile knows the file, and so its catalogue, by this name.
        return self.folder / "agewise.duckdb"


def previous_path(db: Path) -> Path:
    return db.with_name(f"{db.name}.previous")


@contextmanager
def _workspace(db: Path) -> Iterator[Path]:
    """An empty scratch folder on the warehouse's own disk, for one process at a time."""
    db.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(db.with_name(f".{db.name}.lock"))
    try:
        lock.acquire(timeout=0)
    except Timeout:
        log.info("Waiting for another agewise command that is changing %s", db.name)
        lock.acquire()
    folder = db.with_name(f".{db.name}.build")
    try:
        _clear(db, folder)
        folder.mkdir()
        try:
            yield folder
        finally:
            _clear(db, folder)
    finally:
        lock.release()


def _clear(db: Path, folder: Path) -> None:
    """Remove the scratch folder, after finishing a swap that stopped between its two renames."""
    outgoing = folder / _OUTGOING
    if outgoing.exists() and not (folder / _INCOMING).exists():
        outgoing.replace(previous_path(db))
    outgoing.unlink(missing_ok=True)
    shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def drafting(db: Path) -> Iterator[Draft]:
    """Yield a copy of the warehouse, or a new one, and publish it if nothing is raised."""
    db = db.resolve()
    with _workspace(db) as folder, ExitStack() as elsewhere, ExitStack() as stack:
        # DuckDB cannot write under a path with a question mark, which it takes for part of a URL.
        is_usable = "?" not in str(folder)
        draft = Draft(folder if is_usable else elsewhere.enter_context(scratch_folder("build")))
        try:
            before = _start(db, draft)
            if before is not None:
                # Keeps writers out: what they wrote now would not be in the copy.
                stack.enter_context(open_file(db))
            yield draft
            if draft.is_wanted:
                stage("Publishing")
                _compact(draft)
                if _identity(db) != before:
                    raise AgewiseError(
                        f"{db}: another program changed it meanwhile. Run this again."
                    )
                stack.close()
                shutil.move(draft.path, folder / _INCOMING)
                _swap(db, folder)
        except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
            raise AgewiseError(f"{db} is unchanged. The build stopped: {error}") from error


def _identity(db: Path) -> tuple[int, int, bool] | None:
    if not db.exists():
        return None
    return db.stat().st_mtime_ns, db.stat().st_size, _log_path(db).exists()


def _log_path(db: Path) -> Path:
    """DuckDB's write-ahead log. It puts the ending before any question mark."""
    before, mark, after = str(db).partition("?")
    return Path(f"{before}.wal{mark}{after}")


def _absorb_log(db: Path) -> None:
    """A client that died left its last changes in a log, which must not meet another file."""
    if not db.exists():
        _log_path(db).unlink(missing_ok=True)
    elif _log_path(db).exists():
        with open_file(db, read_only=False) as connection:
            connection.execute("checkpoint")


def _start(db: Path, draft: Draft) -> tuple[int, int, bool] | None:
    _absorb_log(db)
    before = _identity(db)
    if before is None:
        _copy_content(None, draft.path)
        return None
    with open_file(db) as connection:
        is_warehouse = format_version(connection, db) is not None
        taken = "from duckdb_tables() where schema_name in ('meta', 'raw', 'marts')"
        if not is_warehouse and connection.execute(taken).fetchall():
            raise AgewiseError(f"{db}: this DuckDB file is not an agewise warehouse.")
    if is_warehouse:
        shutil.copyfile(db, draft.path)
    else:
        _copy_content(db, draft.path)
    return before


def _copy_content(source: Path | None, target: Path) -> None:
    config = {"temp_directory": str(target.parent / "spill"), "memory_limit": "2GB"}
    with duckdb.connect(config=config) as connection:  # type: ignore[arg-type]
        connection.execute("set enable_progress_bar = false")
        attach(connection, target, "target", _STORAGE)
        if source is not None:
            attach(connection, source, "source", "read_only")
            connection.execute("copy from database source to target")
        connection.execute("checkpoint target")


def _compact(draft: Draft) -> None:
    """DuckDB reuses the space of deleted rows, but gives it back only in a fresh file."""
    with open_file(draft.path, read_only=False) as connection:
        connection.execute("checkpoint")
        size = "select free_blocks / greatest(total_blocks, 1) from pragma_database_size()"
        free = connection.execute(f"{size} where database_name = 'agewise'").fetchall()[0][0]
    if free > _MOST_FREE_SPACE:
        _copy_content(draft.path, draft.folder / "compact.duckdb")
        (draft.folder / "compact.duckdb").replace(draft.path)


def _link(source: Path, target: Path) -> None:
    try:
        target.hardlink_to(source)
    except OSError:
        shutil.copy2(source, target)


def _flush(path: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _swap(db: Path, folder: Path) -> None:
    """Make the folder's incoming file the warehouse, and the warehouse the previous one."""
    incoming, outgoing = folder / _INCOMING, folder / _OUTGOING
    _flush(incoming)
    if db.exists():
        shutil.copymode(db, incoming)
        _link(db, outgoing)
        _flush(folder)
    incoming.replace(db)
    if outgoing.exists():
        outgoing.replace(previous_path(db))
    _flush(db.parent)


def restore(db: Path) -> None:
    """Swap the warehouse with the previous one, so that a second restore undoes the first."""
    db = db.resolve()
    previous = previous_path(db)
    with _workspace(db) as folder:
        if not previous.exists():
            raise AgewiseError(f"{previous}: there is no previous warehouse to restore.")
        open_warehouse(previous).close()
        _absorb_log(db)
        try:
            open_file(db).close()
        except AgewiseError as error:
            # A damaged or missing warehouse is the best reason to restore; a busy one is not.
            if "open for writing" in str(error):
                raise
        _link(previous, folder / _INCOMING)
        _swap(db, folder)
    log.info("Restored %s. What it replaced is now %s", db.name, previous.name)
