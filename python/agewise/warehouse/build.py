"""Load, check, transform and publish: the steps of a build, in order."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError
from agewise.forecast.settings import DRAFT_FOLDER
from agewise.processes import Worker
from agewise.settings import Settings, setting_rows, stored_settings
from agewise.sources.answers import NO_ANSWERS, Answers
from agewise.sources.inputs import Input, gather
from agewise.sources.parsing.files import close_archives
from agewise.version import __version__
from agewise.warehouse.checks import suites
from agewise.warehouse.checks.kept_rows import KeptRows
from agewise.warehouse.checks.raw import Profiles, profile_files, side_input_ids
from agewise.warehouse.checks.results import Check, enforce
from agewise.warehouse.dbt.graph import start_dbt
from agewise.warehouse.dbt.selection import nodes_to_run, selection_flags
from agewise.warehouse.dbt.subjects import subjects
from agewise.warehouse.dbt.transform import Transformed, transform
from agewise.warehouse.loading.load import forget, load, remembered_answers, stored_sources
from agewise.warehouse.plan import Plan, make_plan
from agewise.warehouse.progress import stage
from agewise.warehouse.publishing.coverage import record_coverage
from agewise.warehouse.publishing.delivery import delivering
from agewise.warehouse.publishing.draft import Draft, drafting
from agewise.warehouse.publishing.names import make_way
from agewise.warehouse.publishing.own_file import tie_to_this_file
from agewise.warehouse.publishing.summary import describe_plan, summarise
from agewise.warehouse.schema import create_tables, insert_rows, own_tables
from agewise.warehouse.store import open_draft, open_warehouse, set_limits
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


class _Workers(ExitStack):
    """The processes of dbt and Great Expectations, each started when it is first asked for."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder

    @cached_property
    def dbt(self) -> Worker:
        return self.enter_context(start_dbt(self._folder))

    @cached_property
    def judge(self) -> Worker:
        return self.enter_context(Worker("Great Expectations", self._folder))

    def verdicts(self) -> list[suites.Verdict]:
        """Wait for Great Expectations, and free its memory."""
        with self.judge:
            return self.judge.result()

    def start_early(self) -> Worker:
        """dbt takes seconds to load, which it can do while the files are read."""
        return self.dbt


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
    record = _Record()
    with ExitStack() as after_publishing, drafting(db) as draft, _Workers(draft.folder) as workers:
        if paths:
            stage("Reading the files")
            workers.start_early()
        with open_draft(draft.path) as connection:
            upgraded = upgrade(connection)
            create_tables(connection)
            settings_changed = _apply_settings(connection, settings)
            settings, side_inputs = stored_settings(connection), side_input_ids(connection)
            build_id = _next_build_id(connection)
            with record.timed("reading", "files into raw tables"):
                fresh = _read(connection, paths, name, answers, draft, build_id)
            if edit is not None:
                edit(connection)
            with record.timed("raw checks", "profiles for Great Expectations"):
                profiles = _profile(connection, fresh, None if upgraded else side_inputs)
            if profiles.frames:
                workers.judge.submit(suites.judge, profiles.frames)

            plan = make_plan(connection, [only] if isinstance(only, str) else only)
            if not (fresh or edit or upgraded or settings_changed or plan.to_build or plan.to_drop):
                log.info("%s is up to date.", db)
                draft.is_wanted = False
                return False
            _drop_outdated_rows(connection, plan)
            kept_rows = KeptRows(connection, plan.to_build, {each.dataset for each in fresh})
            renamed = make_way(connection, plan.topics)
            nodes = nodes_to_run(connection, plan.topics)
            insert_rows(connection, "meta.scope", plan.to_build)

        # The draft is closed meanwhile, since only one process at a time can write to it.
        with record.timed("dbt", "all models and tests together"), workers:
            if nodes:
                work = nodes, selection_flags(nodes), plan.to_build, settings.build
                workers.dbt.submit(transform, draft.path, *work)
            verdicts = workers.verdicts() if profiles.frames else []
            built = Transformed([], [], [])
            if nodes and not any(verdict.stops_the_build for verdict in verdicts):
                stage(f"Building {describe_plan(plan)}")
                built = workers.dbt.result()

        with open_draft(draft.path, settings.build) as connection:
            record.checks = profiles.checks(connection, verdicts) + built.checks
            record.timings += built.timings
            enforce(record.checks)
            record.checks.append(kept_rows.check(connection))
            enforce(record.checks)
            profiles.store(connection, verdicts, build_id)
            _store_topics(connection, plan)
            with record.timed("publishing", "coverage"):
                record_coverage(connection, plan, built.gaps)
            tie_to_this_file(connection)
            _store(connection, build_id, plan, record)
            summary = summarise(connection, plan)
        folder = settings.forecast.trajectories_folder
        after_publishing.enter_context(delivering(draft.folder / DRAFT_FOLDER, folder))
    for note in renamed:
        log.warning("%s", note)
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
    set_limits(connection, settings.build)
    return settings != before


def _next_build_id(connection: DuckDBPyConnection) -> int:
    found = connection.execute("select coalesce(max(build_id), 0) + 1 from meta.builds")
    return int(found.fetchall()[0][0])


def _read(
    connection: DuckDBPyConnection,
    paths: Sequence[Path],
    name: str | None,
    answers: Answers,
    draft: Draft,
    build_id: int,
) -> list[Input]:
    try:
        inputs = gather(paths, name, draft.folder, answers, remembered_answers(connection))
        return load(connection, inputs, draft.folder, build_id)
    finally:
        close_archives()


def _profile(
    connection: DuckDBPyConnection, fresh: list[Input], checked_together: set[int] | None
) -> Profiles:
    """Profile the new files, and all side inputs unless they are those last `checked_together`."""
    source_ids, side_inputs = {each.source_id for each in fresh}, side_input_ids(connection)
    if side_inputs != checked_together or side_inputs & source_ids:
        source_ids |= side_inputs
    if source_ids:
        stage("Checking the raw data")
    return profile_files(connection, source_ids)


def _drop_outdated_rows(connection: DuckDBPyConnection, plan: Plan) -> None:
    """Leave in each table only the datasets that are up to date, or that dbt will replace."""
    for unit in (*plan.to_drop, *plan.to_build):
        connection.execute("delete from meta.topics where topic = ? and dataset = ?", unit)
    if not plan.to_drop:
        return
    current = connection.execute("select topic, dataset from meta.topics").fetchall()
    tables = own_tables(connection)
    for topic, subject in subjects().items():
        kept = [dataset for own, dataset in (*current, *plan.to_build) if own == topic]
        for schema, table in (each for each in subject.relations if each in tables):
            connection.execute(
                f"delete from {schema}.{table} where not list_contains(?::varchar[], dataset)",
                [kept],
            )


def _store_topics(connection: DuckDBPyConnection, plan: Plan) -> None:
    connection.execute("delete from meta.scope")
    rows = [(dataset, topic, plan.fingerprints[topic, dataset]) for topic, dataset in plan.to_build]
    insert_rows(connection, "meta.topics", rows)


def _store(connection: DuckDBPyConnection, build_id: int, plan: Plan, record: _Record) -> None:
    names = [check.name for check in record.checks]
    connection.execute("delete from meta.checks where list_contains(?::varchar[], name)", [names])
    insert_rows(connection, "meta.checks", [(build_id, *check) for check in record.checks])
    connection.execute("delete from meta.timings")
    insert_rows(connection, "meta.timings", record.timings)
    now = datetime.now(UTC)
    times = [moment.replace(tzinfo=None) for moment in (record.started_at, now)]
    seconds = (now - record.started_at).total_seconds()
    summary = describe_plan(plan) or "nothing to recompute"
    insert_rows(connection, "meta.builds", [(build_id, *times, seconds, __version__, summary)])
