"""Run dbt on a draft of the warehouse."""

import logging
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError
from agewise.sources.formats import RAW_TABLES
from agewise.warehouse.checks import EXAMPLES, Check
from agewise.warehouse.dbt_runner import invoke, parse
from agewise.warehouse.idle import learn_shapes, nodes_to_run
from agewise.warehouse.progress import advance

log = logging.getLogger(__name__)

_MESSAGES = 30


def transform(
    connection: DuckDBPyConnection, folder: Path, scope: Sequence[tuple[str, str]]
) -> tuple[list[Check], list[tuple[str, str, float]]]:
    """Build and test each topic for its datasets. Returns the checks, and each node's seconds."""
    manifest = parse()
    nodes = nodes_to_run(connection, manifest, {topic for topic, _ in scope})
    topics = {node.unique_id: node.fqn[1] for node in nodes}
    left, unsaid = Counter(topics.values()), {"staging"}

    def show_progress(event: Any) -> None:
        if event.info.name == "NodeFinished":
            node = event.data.node_info
            topic = topics[node.unique_id]
            left[topic] -= 1
            log.debug("  %s: %s", node.node_name, node.node_status)
            if node.node_status not in ("success", "pass", "warn"):
                unsaid.add(topic)
            is_done = not left[topic] and topic not in unsaid
            advance(len(nodes) - left.total(), len(nodes), topic if is_done else None)

    for node in nodes:
        node.tags = [*node.tags, "wanted"]
    options = ["--select", "tag:wanted", "--indirect-selection", "empty"]
    options += ["--exclude-resource-type", "unit_test"]
    results = invoke(
        folder, ["build", *options], [show_progress], manifest, {"scope": scope}
    ).results
    learn_shapes(connection, [result.node for result in results if result.status == "success"])
    checks, timings = [], []
    for result in results:
        node = result.node
        if result.status == "error":
            raise AgewiseError(
                f"{node.name} could not be built. Nothing was published.\n{_cause(result.message)}"
            )
        if node.resource_type == "test" and result.status != "skipped":
            checks.append(_check(connection, result))
        stage = node.fqn[1]
        timings.append(
            (
                f"{stage} checks" if node.resource_type == "test" else stage,
                node.name,
                result.execution_time,
            )
        )
    return checks, timings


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
    for table in (each for each in RAW_TABLES if "location_name" in each.columns):
        query = f"select location_name from raw.{table.name} where location_id = ? limit 1"
        for (name,) in connection.execute(query, [location_id]).fetchall():
            return str(name)
    return None
