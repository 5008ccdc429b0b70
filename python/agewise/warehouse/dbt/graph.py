"""The project's models, tests, seeds and sources, from dbt's `manifest.json`.

Parsing the project takes seconds, so the graph is cached, with dbt's file for partial parsing.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from agewise.processes import Worker
from agewise.scratch import scratch_folder
from agewise.warehouse.dbt import commands
from agewise.warehouse.dbt.cache import cached, keep


class Node(NamedTuple):
    name: str
    selector: str
    """Selects it alone. A bare name would also select a folder of that name."""
    kind: str
    """`model`, `test`, `seed` or `source`."""
    subject: str
    """Its folder in `models` or `seeds`, which may also be `staging`."""
    schema: str
    parents: list[str]
    """The keys of the nodes that it reads."""
    macros: list[str]
    """The files of this project's macros that it calls."""
    meta: dict[str, Any]
    tested: str | None
    """The key of the model that a test belongs to."""


@cache
def graph() -> dict[str, Node]:
    """The nodes by dbt's unique ids."""
    stored = cached("graph") if cached("partial_parse") else None
    return {key: Node(*node) for key, node in json.loads(stored or _parse_anew()).items()}


def start_dbt(folder: Path) -> Worker:
    """A process in `folder` that has begun to load dbt and the project."""
    graph()
    # glibc would keep a heap for each model's thread, and each as large as it ever was.
    worker = Worker("dbt", folder, {"MALLOC_ARENA_MAX": "1"})
    worker.submit(commands.parse, cached("partial_parse"))
    return worker


def _parse_anew() -> bytes:
    with scratch_folder("parse") as folder, Worker("dbt", folder) as worker:
        worker.submit(commands.parse, None, True)
        worker.result()
        manifest = json.loads((folder / commands.TARGET / "manifest.json").read_bytes())
        keep("partial_parse", (folder / commands.PARTIAL_PARSE).read_bytes())
    nodes = manifest["nodes"] | manifest["sources"]
    content = json.dumps({key: _node(each, manifest) for key, each in nodes.items()}).encode()
    keep("graph", content)
    return content


def _node(node: dict[str, Any], manifest: dict[str, Any]) -> Node:
    needs = node.get("depends_on", {})
    macros = (manifest["macros"][key] for key in needs.get("macros", ()))
    return Node(
        name=node["name"],
        selector="fqn:" + ".".join(node["fqn"]),
        kind=node["resource_type"],
        subject=node["fqn"][1],
        schema=node["schema"],
        parents=needs.get("nodes", []),
        macros=[
            macro["original_file_path"].replace("\\", "/")
            for macro in macros
            if macro["package_name"] == "agewise"
        ],
        meta=node["config"].get("meta") or {},
        tested=node.get("attached_node"),
    )
