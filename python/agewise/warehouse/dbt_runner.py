"""Call dbt in this process, with the parsed project kept between runs."""

import contextlib
import json
import pickle
import tempfile
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.cli.main import dbtRunner
from dbt.contracts.graph.manifest import Manifest
from dbt.version import __version__ as dbt_version
from threadpoolctl import threadpool_limits

from agewise.errors import AgewiseError
from agewise.warehouse.project import PROJECT
from agewise.warehouse.project_cache import cached, keep

_NOT_KEPT = ("files", "flat_graph")


def invoke(
    folder: Path,
    arguments: Sequence[str],
    callbacks: Sequence[Any] = (),
    manifest: Any = None,
    variables: dict[str, Any] | None = None,
) -> Any:
    """Run a dbt command on `agewise.duckdb` in `folder`, and return its result.

    To run models, the caller holds a connection to that file, with the database `work` attached.
    """
    options = {
        "--project-dir": PROJECT,
        "--profiles-dir": PROJECT,
        "--target": "draft",
        "--target-path": folder / "target",
        "--log-path": folder / "target",
        "--log-level": "none",
        "--log-level-file": "none",
        "--vars": json.dumps(variables or {}, ensure_ascii=False),
    }
    flags = ["--no-send-anonymous-usage-stats", "--no-write-json", "--no-version-check"]
    try:
        # Models run side by side. With one BLAS thread, their sums do not depend on the machine.
        with contextlib.chdir(folder), threadpool_limits(1):
            outcome: Any = dbtRunner(manifest, list(callbacks)).invoke(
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
    return outcome.result


def parse() -> Any:
    """dbt's manifest of the project. Each call gives a fresh one, since a run changes it."""
    name = f"manifest-{dbt_version}"
    if stored := cached(name):
        with contextlib.suppress(Exception):
            return _loaded(stored)
    with tempfile.TemporaryDirectory(prefix="agewise-") as folder:
        manifest = invoke(Path(folder), ["parse"])
    # A manifest pickled whole comes back with its indexes mixed up. Its files serve only parsing.
    parts = [x.name for x in fields(manifest) if x.name[0] != "_" and x.name not in _NOT_KEPT]
    stored = pickle.dumps({part: getattr(manifest, part) for part in parts})
    keep(name, stored)
    return _loaded(stored)


def _loaded(stored: bytes) -> Any:
    manifest = Manifest(**pickle.loads(stored))
    manifest.build_flat_graph()
    return manifest
