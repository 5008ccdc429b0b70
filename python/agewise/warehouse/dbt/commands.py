"""dbt's commands, through its documented `dbtRunner`. Call these only inside a `Worker`.

The worker's folder holds the draft, `agewise.duckdb`, and dbt's `target` folder.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from agewise.errors import AgewiseError
from agewise.warehouse.dbt.project import PROJECT

TARGET = Path("target")
PARTIAL_PARSE = TARGET / "partial_parse.msgpack"

_manifest: Any = None


def invoke(arguments: Sequence[str], callbacks: Sequence[Callable[[Any], None]] = ()) -> Any:
    """Run a command and return its result. Once parsed, the project is not parsed again."""
    from dbt.cli.main import dbtRunner

    options = {
        "--project-dir": PROJECT,
        "--profiles-dir": PROJECT,
        "--target": "draft",
        "--target-path": TARGET.absolute(),
        "--log-path": TARGET.absolute(),
        "--log-level": "none",
        "--log-level-file": "none",
    }
    flags = ["--no-send-anonymous-usage-stats", "--no-version-check"]
    outcome = dbtRunner(_manifest, list(callbacks)).invoke(
        [*arguments, *flags, *(str(part) for option in options.items() for part in option)]
    )
    if outcome.exception is not None:
        raise AgewiseError(f"dbt could not run: {outcome.exception}")
    return outcome.result


def parse(earlier: bytes | None, writes_manifest: bool = False) -> None:
    """Parse the project. With an `earlier` run's partial parse, dbt reads only what has changed."""
    global _manifest
    TARGET.mkdir(exist_ok=True)
    if earlier is not None:
        PARTIAL_PARSE.write_bytes(earlier)
    _manifest = invoke(["parse", "--write-json" if writes_manifest else "--no-write-json"])
