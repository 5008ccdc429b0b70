"""Run dbt on a draft of the warehouse."""

import contextlib
import hashlib
import logging
import os
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.cli.main import dbtRunner
from duckdb import DuckDBPyConnection
from threadpoolctl import threadpool_limits

from agewise.errors import AgewiseError
from agewise.sources.download.cache import cache_home
from agewise.sources.formats import RAW_TABLES
from agewise.warehouse.checks import EXAMPLES, Check
from agewise.warehouse.project import PROJECT

log = logging.getLogger(__name__)

_PARSED = "partial_parse.msgpack"
_MESSAGES = 30


def invoke(folder: Path, arguments: Sequence[str], callbacks: Sequence[Any] = ()) -> Any:
    """Run a dbt command on `agewise.duckdb` in `folder`, and return its result.

    To run models, the caller holds a connection to that file, with the database `work` attached.
    """
    target = folder / "target"
    target.mkdir(exist_ok=True)
    with contextlib.suppress(OSError, RuntimeError):
        shutil.copyfile(_parse_cache(), target / _PARSED)
    options = {
        "--project-dir": PROJECT,
        "--profiles-dir": PROJECT / "profiles",
        "--target": "draft",
        "--target-path": target,
        "--log-path": target,
        "--log-level": "none",
        "--log-level-file": "none",
    }
    flags = ["--no-send-anonymous-usage-stats", "--no-write-json", "--no-version-check"]
    try:
        # Models run side by side. With one BLAS thread, their sums do not depend on the machine.
        with contextlib.chdir(folder), threadpool_limits(1):
            outcome: Any = dbtRunner(callbacks=list(callbacks)).invoke(
                [*arguments, *flags, *(str(part) for option in options.items() for part in option)]
            )
    finally:
        # The adapter would otherwise keep the file open for as long as the process lives.
        if DuckDBConnectionManager._ENV is not None:
            DuckDBConnectionManager._ENV.close()
        DuckDBConnectionManager.close_all_connections()
    if isinstance(outcome.exception, KeyboardInterrupt):
        raise outcome.exception
    if outcome.exception is not None:
        raise AgewiseError(f"dbt could not run: {outcome.exception}") from outcome.exception
    with contextlib.suppress(OSError, RuntimeError):
        _parse_cache().parent.mkdir(parents=True, exist_ok=True)
        copy = _parse_cache().with_suffix(f".{os.getpid()}")
        shutil.copyfile(target / _PARSED, copy)
        copy.replace(_parse_cache())
    return outcome.result


def parse() -> Any:
    """dbt's manifest of the project."""
    with tempfile.TemporaryDirectory(prefix="agewise-") as folder:
        return invoke(Path(folder), ["parse"])


def _parse_cache() -> Path:
    """dbt checks this against the project's files, so a stale or missing one only costs time."""
    return cache_home() / f"dbt-{hashlib.sha256(bytes(PROJECT)).hexdigest()[:16]}.msgpack"


def _show_progress(event: Any) -> None:
    if event.info.name == "LogStartLine" and event.data.node_info.resource_type == "model":
        node = event.data.node_info
        if node.materialized != "view":
            log.info("  [%d/%d] %s", event.data.index, event.data.total, node.node_name)


def transform(
    connection: DuckDBPyConnection, folder: Path, topics: Sequence[str]
) -> tuple[list[Check], list[tuple[str, str, float]]]:
    """Build and test the topics. Returns the checks, and the seconds that each node took."""
    # A test is selected by the folder of its own YAML file, never through the models it reads.
    selection = [f"fqn:agewise.{name}" for name in ("staging", *topics)]
    options = ["--exclude-resource-type", "unit_test", "--indirect-selection", "empty", "--select"]
    results = invoke(folder, ["build", *options, *selection], [_show_progress]).results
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
    examples = []
    for row in found:
        if "location_id" in row and "location_name" not in row:
            row = {"place": _name(connection, row["location_id"]), **row}
        examples.append(
            ", ".join(
                f"{name} {value:.6g}" if isinstance(value, float) else f"{name} {value}"
                for name, value in row.items()
            )
        )
    return examples


def _name(connection: DuckDBPyConnection, location_id: int) -> str | None:
    """From the raw tables, since a failed build may not have reached `marts.locations`."""
    for table in (each for each in RAW_TABLES if "location_name" in each.columns):
        query = f"select location_name from raw.{table.name} where location_id = ? limit 1"
        for (name,) in connection.execute(query, [location_id]).fetchall():
            return str(name)
    return None
