"""Load, check, transform and publish: the steps of a build, in order."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError
from agewise.forecast.settings import DRAFT_FOLDER
from agewise.settings import Settings, setting_rows, stored_settings
from agewise.sources.answers import NO_ANSWERS, Answers
from agewise.sources.inputs import gather
from agewise.sources.parsing.files import close_archives
from agewise.version import __version__
from agewise.warehouse.checks import Check, enforce
from agewise.warehouse.coverage import record_coverage
from agewise.warehouse.delivery import delivering
from agewise.warehouse.load import forget, load, remembered_answers, stored_sources
from agewise.warehouse.own_file import tie_to_this_file
from agewise.warehouse.plan import Plan, make_plan
from agewise.warehouse.progress import stage
from agewise.warehouse.publish import Draft, drafting
from agewise.warehouse.raw_checks import RawChecks
from agewise.warehouse.schema import create_tables, insert_rows
from agewise.warehouse.store import open_warehouse
from agewise.warehouse.subjects import subjects
from agewise.warehouse.summary import summarise
from agewise.warehouse.upgrade import upgrade

log = logging.getLogger(__name__)


@dataclass
class _Record:
    """What a build notes about itself for schema `meta`."""

    started_at: datetime = field(default_factory=lambda: datetime.now(UTC))
    checks: list[Check] = field(default_factory=list)
    timings: list[tuple[str, str, float]] = field(default_factory=list)

    @contextmanager
    def timed(self, stage: str, step: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.timings.append((stage, step, time.perf_counter() - start))


def build(
    db: Path,
    paths: Sequence[Path] = (),
    *,
    name: str | None = None,
    only: str | Sequence[str] | None = None,
    settings: Settings | None = None,
    answers: Answers = NO_ANSWERS,
    edit: Callable[[DuckDBPyConnection], None] | None = None,
) -> bool:
    """Add or replace the datasets in `paths`, and recompute whatever is out of date.

    Without `settings`, those last used are kept. `edit` may change raw tables first. The
    warehouse changes only if every check passes. Returns whether it changed.
    """
    with (
        RawChecks() as raw_checks,
        ExitStack() as after_publishing,
        drafting(db) as draft,
        duckdb.connect(draft.path) as connection,
    ):
        if paths:
            stage("Reading the files")
            raw_checks.prepare()
        record = _Record()
        upgraded = upgrade(connection)
        create_tables(connection)
        settings_changed = _apply_settings(connection, settings)
        build_id = connection.execute(
            "select coalesce(max(build_id), 0) + 1 from meta.builds"
        ).fetchall()[0][0]
        with record.timed("reading", "files into raw tables"):
            try:
                inputs = gather(paths, name, draft.folder, answers, remembered_answers(connection))
                fresh = load(connection, inputs, draft.folder, build_id)
            finally:
                close_archives()
        if edit is not None:
            edit(connection)
        if fresh:
            stage("Checking the raw data")
            with record.timed("raw checks", "profiles for Great Expectations"):
                if not raw_checks.submit(connection, [each.source_id for each in fresh]):
                    record.checks += raw_checks.results(connection)
                    enforce(record.checks)
        plan = make_plan(connection, [only] if isinstance(only, str) else only)
        if not (fresh or edit or upgraded or settings_changed or plan.to_build or plan.to_drop):
            log.info("%s is up to date.", db)
            draft.is_wanted = False
            return False
        _carry_out(connection, draft, plan, record)
        with record.timed("raw checks", "waiting for Great Expectations"):
            record.checks = raw_checks.results(connection) + record.checks
        enforce(record.checks)
        with record.timed("publishing", "coverage"):
            record_coverage(connection, plan)
        tie_to_this_file(connection)
        _store(connection, build_id, plan, record)
        summary = summarise(connection, plan)
        folder = stored_settings(connection).forecast.trajectories_folder
        after_publishing.enter_context(delivering(draft.folder / DRAFT_FOLDER, folder))
    summary.tell(db, record.checks, (datetime.now(UTC) - record.started_at).total_seconds())
    return True


def remove(db: Path, name: str) -> None:
    """Remove a dataset or a side input, and recompute what depended on it."""
    with open_warehouse(db) as published:
        names = published.execute(
            "select distinct coalesce(dataset, file) from meta.sources order by 1"
        ).fetchall()
        topics = published.execute("select distinct topic from meta.topics").fetchall()
    if (name,) not in names:
        raise AgewiseError(
            f"{db} has no dataset or side input '{name}'. It has: {', '.join(x for (x,) in names)}."
        )
    build(
        db,
        only=[topic for (topic,) in topics],
        edit=lambda draft: forget(draft, stored_sources(draft, name)),
    )


def _apply_settings(connection: DuckDBPyConnection, settings: Settings | None) -> bool:
    """Store the settings and put those for the build itself in force. True if they are new."""
    before = stored_settings(connection)
    if settings is None and before != Settings():
        log.info("Keeping the settings last used; --config replaces them")
    settings = settings or before
    connection.execute("delete from meta.settings")
    insert_rows(connection, "meta.settings", setting_rows(settings))
    connection.execute(f"set memory_limit = '{settings.build.memory_limit_gb}GB'")
    connection.execute("set enable_progress_bar = false")
    if settings.build.threads:
        connection.execute(f"set threads = {settings.build.threads}")
    return settings != before


def _carry_out(connection: DuckDBPyConnection, draft: Draft, plan: Plan, record: _Record) -> None:
    tables = connection.execute("select schema_name, table_name from duckdb_tables()").fetchall()
    for topic, dataset in plan.to_drop:
        own = {*subjects()[topic].marts, *subjects()[topic].stored}
        for schema, table in tables:
            if schema in ("marts", "stored") and table in own:
                connection.execute(f"delete from {schema}.{table} where dataset = ?", [dataset])
    for unit in (*plan.to_drop, *plan.to_build):
        connection.execute("delete from meta.topics where topic = ? and dataset = ?", unit)
    if plan.to_build:
        stage(f"Building {_summary(plan)}")
        with record.timed("dbt", "all models and tests together"):
            from agewise.warehouse.transform import transform

            # Staging and intermediate models are never published, so they need no file.
            connection.execute("attach ':memory:' as work")
            insert_rows(connection, "meta.scope", plan.to_build)
            checks, timings = transform(connection, draft.folder, plan.to_build)
        record.timings += timings
        record.checks += checks
        connection.execute("delete from meta.scope")
        rows = [
            (dataset, topic, plan.fingerprints[topic, dataset]) for topic, dataset in plan.to_build
        ]
        insert_rows(connection, "meta.topics", rows)


def _summary(plan: Plan) -> str:
    topics: dict[str, list[str]] = {}
    for topic, dataset in plan.to_build:
        topics.setdefault(dataset, []).append(topic)
    groups: dict[str, list[str]] = {}
    for dataset, names in topics.items():
        groups.setdefault(", ".join(names), []).append(dataset or "no dataset")
    return "; ".join(f"{names} for {', '.join(datasets)}" for names, datasets in groups.items())


def _store(connection: DuckDBPyConnection, build_id: int, plan: Plan, record: _Record) -> None:
    names = [check.name for check in record.checks]
    connection.execute("delete from meta.checks where list_contains(?::varchar[], name)", [names])
    insert_rows(connection, "meta.checks", [(build_id, *check) for check in record.checks])
    connection.execute("delete from meta.timings")
    insert_rows(connection, "meta.timings", record.timings)
    now = datetime.now(UTC)
    times = [moment.replace(tzinfo=None) for moment in (record.started_at, now)]
    seconds = (now - record.started_at).total_seconds()
    summary = _summary(plan) or "nothing to recompute"
    insert_rows(connection, "meta.builds", [(build_id, *times, seconds, __version__, summary)])
