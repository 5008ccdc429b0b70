"""Build and test the chosen nodes in a draft of the warehouse. This runs in dbt's process."""

import json
import logging
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError
from agewise.settings.build import Build
from agewise.warehouse.checks.results import EXAMPLES, Check
from agewise.warehouse.dbt.commands import invoke
from agewise.warehouse.dbt.graph import Node
from agewise.warehouse.progress import advance
from agewise.warehouse.store import open_draft

log = logging.getLogger(__name__)

_MESSAGES = 30


class Transformed(NamedTuple):
    checks: list[Check]
    timings: list[tuple[str, str, float]]
    """Each node's stage, name and seconds."""
    gaps: list[tuple[str, str, str, int | None, str | None, str]]
    """The places left out of a mart: dataset, topic, mart, id, name and reason."""


def transform(
    draft: Path,
    nodes: Mapping[str, Node],
    flags: Sequence[str],
    scope: Sequence[tuple[str, str]],
    limits: Build,
) -> Transformed:
    """Run `nodes`, which `flags` select, for the datasets that `scope` gives each topic."""
    datasets: dict[str, list[str]] = {}
    for topic, dataset in scope:
        datasets.setdefault(topic, []).append(dataset)
    # See the macro `in_scope`. dbt's --vars would undo partial parsing.
    os.environ |= {f"AGEWISE_SCOPE_{x.upper()}": json.dumps(y) for x, y in datasets.items()}
    # dbt's connections to the same file share this one's database, and so its limits and `work`.
    with open_draft(draft, limits) as connection:
        # Staging and intermediate models are never published, so they need no file.
        connection.execute("attach ':memory:' as work")
        results = invoke(["build", *flags, "--no-write-json"], [_progress(nodes)]).results
        for result in (each for each in results if each.status == "error"):
            cause = _cause(result.message)
            raise AgewiseError(
                f"{result.node.name} could not be built. Nothing was published.\n{cause}"
            )
        if missed := nodes.keys() - {result.node.unique_id for result in results}:
            names = ", ".join(sorted(nodes[key].name for key in missed)[:EXAMPLES])
            raise AgewiseError(
                f"dbt left out {len(missed)} models and tests, such as {names}. Nothing was "
                "published."
            )
        tests = [x for x in results if x.node.resource_type == "test" and x.status != "skipped"]
        checks = [_check(connection, result) for result in tests]
        # After a failed test, the models that follow it were not built.
        has_failed = any(check.status == "fail" for check in checks)
        gaps = [] if has_failed else _gaps(connection, nodes, datasets)
        # dbt keeps the file open until this process is stopped.
        connection.execute("checkpoint agewise")
    timings = [
        (node.subject + " checks" * (node.kind == "test"), node.name, result.execution_time)
        for result in results
        for node in [nodes[result.node.unique_id]]
    ]
    return Transformed(checks, timings, gaps)


def _progress(nodes: Mapping[str, Node]) -> Callable[[Any], None]:
    """A listener to dbt's events, which says when each topic is done."""
    left, unsaid = Counter(node.subject for node in nodes.values()), {"staging"}
    # Each of dbt's threads calls the listener.
    one_at_a_time = Lock()

    def listen(event: Any) -> None:
        if event.info.name != "NodeFinished":
            return
        with one_at_a_time:
            finished = event.data.node_info
            topic = nodes[finished.unique_id].subject
            left[topic] -= 1
            log.debug("  %s: %s", finished.node_name, finished.node_status)
            if finished.node_status not in ("success", "pass", "warn"):
                unsaid.add(topic)
            is_done = not left[topic] and topic not in unsaid
            advance(len(nodes) - left.total(), len(nodes), topic if is_done else None)

    return listen


def _gaps(
    connection: DuckDBPyConnection, nodes: Mapping[str, Node], datasets: dict[str, list[str]]
) -> list[Any]:
    return [
        row
        for node in nodes.values()
        if node.schema == "gaps"
        for row in connection.execute(
            f"""select dataset, $topic, mart, location_id, location_name, reason
            from work.gaps.{node.name} left join marts.locations using (dataset, location_id)
            where list_contains($datasets, dataset) and dataset <> ''
            order by all""",
            {"topic": node.subject, "datasets": datasets[node.subject]},
        ).fetchall()
    ]


def _cause(message: str) -> str:
    """A message meant for users, without the traceback that dbt wraps it in."""
    _, marker, cause = message.rpartition("AgewiseError: ")
    return cause.splitlines()[0] if marker else message


def _check(connection: DuckDBPyConnection, result: Any) -> Check:
    node = result.node
    layer = next((part for part in node.fqn[1:3] if part in ("staging", "intermediate")), "marts")
    layer = "plausibility" if "plausibility" in node.tags else layer
    if result.status == "pass":
        return Check(layer, node.name, "pass")
    examples = _examples(connection, node.compiled_code)
    message = "\n  ".join(
        [" ".join(node.description.split()) or "These rows break the rule:", *examples]
    )
    return Check(
        layer, node.name, "warn" if result.status == "warn" else "fail", result.failures, message
    )


def _examples(connection: DuckDBPyConnection, query: str) -> list[str]:
    """A few of the rows that a test found, with places by name, or else its own messages."""
    rows = connection.sql(query).order("all")
    if rows.columns == ["message"]:
        return [message for (message,) in rows.limit(_MESSAGES).fetchall()]
    found = [dict(zip(rows.columns, row, strict=True)) for row in rows.limit(EXAMPLES).fetchall()]
    return [_example(connection, row) for row in found]


def _example(connection: DuckDBPyConnection, row: dict[str, Any]) -> str:
    """Such as: Sweden (hmd), year 1990, ex 300. Expected: life expectancy is possible."""
    rule, location_id = row.pop("broken_rule", None), row.pop("location_id", None)
    row.pop("iso3", None)
    parts = []
    if location_id is not None:
        place = row.pop("location_name", None) or _name(connection, location_id) or location_id
        parts.append(f"{place} ({row.pop('dataset')})" if "dataset" in row else str(place))
    parts += [f"{x} {y:.6g}" if isinstance(y, float) else f"{x} {y}" for x, y in row.items()]
    return ", ".join(parts) + (f". Expected: {rule}." if rule else "")


def _name(connection: DuckDBPyConnection, location_id: int) -> str | None:
    """From the raw tables, since a failed build may not have reached `marts.locations`."""
    tables = connection.execute("""
        select table_name from duckdb_columns()
        where schema_name = 'raw' and column_name in ('location_id', 'location_name')
        group by table_name, table_oid having count(*) = 2 order by table_oid
    """)
    for (table,) in tables.fetchall():
        query = f'select location_name from raw."{table}" where location_id = ? limit 1'
        for (name,) in connection.execute(query, [location_id]).fetchall():
            return str(name)
    return None
