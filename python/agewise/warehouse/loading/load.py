"""Put recognised files into schema `raw`, replacing or amending the datasets they belong to."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from duckdb import BinderException, DuckDBPyConnection

from agewise.errors import AgewiseError, QuestionError
from agewise.sources import passed_over
from agewise.sources.formats import FORMATS
from agewise.sources.inputs import Input
from agewise.sources.raw import Loader, PassedOverError
from agewise.sources.remembered import Remembered, as_json
from agewise.warehouse.dbt.project import reader_digest
from agewise.warehouse.loading.updates import apply_update, forget_update_notes, split_updates
from agewise.warehouse.progress import advance
from agewise.warehouse.schema import insert_rows

log = logging.getLogger(__name__)


def stored_sources(connection: DuckDBPyConnection, name: str) -> set[int]:
    """The files of the dataset, or the side input, with this name."""
    found = connection.execute(
        "select source_id from meta.sources where coalesce(dataset, file) = ?", [name]
    )
    return {source_id for (source_id,) in found.fetchall()}


def remembered_answers(connection: DuckDBPyConnection) -> Remembered:
    try:
        stored = connection.execute("select dataset, file, answers from meta.sources")
    except BinderException:
        # An earlier release stored it, and no build has upgraded it yet.
        return Remembered()
    return Remembered(stored.fetchall())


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
    numbered = [
        pair for name, files in groups.items() for pair in _make_room(connection, name, files)
    ]
    read_again = [pair for files in groups.values() for pair in _outdated(connection, files)]
    numbered = read_again + numbered
    fresh = [each for each, _ in numbered]
    # Unpacking uses one core and parsing all of them, so two files at a time keep them busy.
    pool = ThreadPoolExecutor(2)
    questions: list[str] = []
    try:
        results = []
        for result in pool.map(
            lambda each: _load_file(connection, each, scratch, questions), fresh
        ):
            results.append(result)
            advance(len(results), len(fresh))
    finally:
        pool.shutdown(cancel_futures=True)
    if questions:
        raise QuestionError("\n".join(sorted(questions)))
    _refuse_datasets_without_rows(results)
    sources = [
        (
            *(each.dataset, each.file_name, each.checksum, loader.rows, loader.licence),
            *(each.layout.name, each.source_id, build_id, number),
            each.unused and f"Passed over: {each.unused}.",
            as_json(each.answers),
            reader_digest(),
        )
        for (each, loader), (_, number) in zip(results, numbered, strict=True)
    ]
    insert_rows(connection, "meta.sources", sources)
    settle(results)
    updates = {(each.dataset, number) for each, number in numbered if each.dataset and number}
    # Reading a file again brings back the rows that its dataset's updates had replaced.
    for dataset in {each.dataset for each, _ in read_again if each.dataset}:
        updates |= {(dataset, number) for number in forget_update_notes(connection, dataset)}
    for dataset, number in sorted(updates):
        apply_update(connection, dataset, number)
    return fresh


def _outdated(connection: DuckDBPyConnection, files: list[Input]) -> list[tuple[Input, int | None]]:
    """Forget those of a dataset's files that are stored, if an older reader read any of them.

    Returns them, each with its update's number.
    """
    rows = connection.execute(
        "select source_id, update_number, reader from meta.sources "
        "where list_contains(?, source_id)",
        [[each.source_id for each in files]],
    ).fetchall()
    if all(reader == reader_digest() for *_, reader in rows):
        return []
    numbers = {source_id: number for source_id, number, _ in rows}
    name = files[0].dataset or files[0].file_name
    log.info("%s: reading %d file(s) again, as an older reader read them", name, len(numbers))
    forget(connection, set(numbers))
    return [(each, numbers[each.source_id]) for each in files if each.source_id in numbers]


def _make_room(
    connection: DuckDBPyConnection, name: str, files: list[Input]
) -> list[tuple[Input, int | None]]:
    """Forget what these files replace. Returns those to read, each with its update's number."""
    rows = connection.execute(
        "select source_id, update_number, file from meta.sources "
        "where coalesce(dataset, file) = ? order by update_number, file",
        [name],
    ).fetchall()
    stored = {source_id: number for source_id, number, _ in rows}
    release, updates = split_updates(files, stored)
    pending = [update for update in updates if any(each.source_id not in stored for each in update)]
    given = {each.source_id for each in files}
    missing = {
        file.partition(":")[0]
        for source_id, number, file in rows
        if number and source_id not in given
    }
    is_new = {each.source_id for each in release} != {key for key in stored if not stored[key]}
    # Replaced rows are gone, so taking an update back, or slipping one in, means starting afresh.
    is_reordered = bool(updates) and (missing or pending != updates[len(updates) - len(pending) :])
    if release and (is_new or is_reordered):
        log.info(
            "%s: %s %d file(s)", name, "replacing it with" if stored else "reading", len(files)
        )
        if dropped := missing - {each.header.file.origin.name for each in files}:
            log.warning("%s: no longer has the update %s.", name, ", ".join(sorted(dropped)))
        forget(connection, set(stored))
        stored, pending = {}, updates
    elif not pending:
        log.info("%s: the files are those already loaded", name)
        if release and missing:
            log.info("%s: it keeps the update %s", name, ", ".join(sorted(missing)))
    elif not stored:
        log.warning("%s: there is no release of this name to update, only the update's rows.", name)
    last = max(filter(None, stored.values()), default=0)
    numbered: list[tuple[Input, int | None]] = [(each, None) for each in release if not stored]
    for number, update in enumerate(pending, last + 1):
        forget(connection, {each.source_id for each in update} & set(stored))
        numbered += [(each, number) for each in update]
    return numbered


def loader_for(connection: DuckDBPyConnection, each: Input, scratch: Path) -> Loader:
    return Loader(
        *(connection, each.header, each.dataset, each.source_id, scratch, each.layout.licence),
        answers=each.answers,
    )


def _load_file(
    connection: DuckDBPyConnection, each: Input, scratch: Path, questions: list[str]
) -> tuple[Input, Loader]:
    """The input, with the reason if its rows proved of no use, and what has read it.

    Its questions are added to `questions`, so that those of all files are asked at once.
    """
    loader = loader_for(connection, each, scratch)
    if each.unused:
        return each, loader
    log.debug("  %s", each.file_name)
    with connection.cursor() as loader.connection:
        try:
            each.layout.read(loader)
        except QuestionError as question:
            questions.append(str(question))
        except PassedOverError as reason:
            passed_over.warn({each.header.file.label: str(reason)})
            each, loader.rows = replace(each, unused=str(reason)), 0
    loader.connection = connection
    return each, loader


def _refuse_datasets_without_rows(results: Sequence[tuple[Input, Loader]]) -> None:
    used = {each.dataset for each, _ in results if not each.unused}
    reasons = {
        each.header.file.label: each.unused
        for each, _ in results
        if each.unused and each.dataset not in used
    }
    if reasons:
        raise AgewiseError("\n".join(passed_over.describe(reasons)))


def settle(results: Sequence[tuple[Input, Loader]]) -> None:
    groups = defaultdict(list)
    for each, loader in results:
        if each.layout.settle and not each.unused:
            groups[each.layout.settle, each.dataset].append(loader)
    for (settle, _), loaders in groups.items():
        settle(loaders)
