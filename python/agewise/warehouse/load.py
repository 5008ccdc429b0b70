"""Put recognised files into schema `raw`, replacing the datasets they belong to."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from duckdb import DuckDBPyConnection

from agewise.sources.formats import FORMATS
from agewise.sources.inputs import Input
from agewise.sources.raw import Loader
from agewise.warehouse.schema import insert_rows

log = logging.getLogger(__name__)


def stored_sources(connection: DuckDBPyConnection, name: str) -> set[int]:
    """The files of the dataset, or the side input, with this name."""
    found = connection.execute(
        "select source_id from meta.sources where coalesce(dataset, file) = ?", [name]
    )
    return {source_id for (source_id,) in found.fetchall()}


def forget(connection: DuckDBPyConnection, source_ids: set[int]) -> None:
    if source_ids:
        tables = [f"raw.{table.name}" for layout in FORMATS for table in layout.tables]
        for table in (*tables, "meta.sources"):
            connection.execute(
                f"delete from {table} where source_id in ({', '.join(map(str, source_ids))})"
            )


def load(
    connection: DuckDBPyConnection, inputs: Sequence[Input], scratch: Path, build_id: int
) -> list[Input]:
    """Load the inputs that differ from those stored, and return them."""
    groups = defaultdict(list)
    for each in inputs:
        groups[each.dataset or each.file_name].append(each)
    fresh = []
    for name, files in groups.items():
        stored = stored_sources(connection, name)
        if stored == {each.source_id for each in files}:
            log.info("%s: the files are those already loaded", name)
            continue
        log.info(
            "%s: %s %d file(s)", name, "replacing it with" if stored else "reading", len(files)
        )
        forget(connection, stored)
        fresh += files
    # Unpacking uses one core and parsing all of them, so two files at a time keep them busy.
    pool = ThreadPoolExecutor(2)
    try:
        sources = list(pool.map(lambda each: _load_file(connection, each, scratch), fresh))
    finally:
        pool.shutdown(cancel_futures=True)
    insert_rows(connection, "meta.sources", [(*source, build_id, None, None) for source in sources])
    return fresh


def _load_file(connection: DuckDBPyConnection, each: Input, scratch: Path) -> tuple[object, ...]:
    if each.header.file.origin.stat().st_size > 2**22:
        log.info("  %s", each.file_name)
    with connection.cursor() as cursor:
        loader = Loader(
            cursor, each.header, each.dataset, each.source_id, scratch, each.layout.licence
        )
        each.layout.read(loader)
    layout = each.layout
    return (
        each.dataset,
        each.file_name,
        each.checksum,
        loader.rows,
        loader.licence,
        layout.name,
        each.source_id,
    )
