"""Choose the nodes that dbt is to run.

A model has no rows if none of those it takes rows from has: its parents, or those that `rows_from`
names. It is still built, since others read it, but its tests could not fail and are left out.
"""

from collections.abc import Collection, Mapping
from functools import cache

from duckdb import DuckDBPyConnection

from agewise.warehouse.dbt.graph import Node, graph


def nodes_to_run(connection: DuckDBPyConnection, topics: Collection[str]) -> dict[str, Node]:
    """The topics' models, the tests that have rows to read, and the staging and seeds they read."""
    if not topics:
        return {}
    nodes = graph()
    by_name = {node.name: key for key, node in nodes.items() if node.kind != "source"}

    @cache
    def has_rows(key: str) -> bool:
        node = nodes[key]
        if node.kind == "source":
            query = f"from raw.{node.name} limit 1"
            return node.schema == "raw" and bool(connection.execute(query).fetchall())
        named = [by_name[name] for name in node.meta.get("rows_from", ())]
        return any(map(has_rows, named or node.parents))

    def is_wanted(node: Node) -> bool:
        if node.kind == "test":
            return not node.tested or nodes[node.tested].kind == "seed" or has_rows(node.tested)
        return node.kind == "model" and node.subject != "staging"

    own = {key: node for key, node in nodes.items() if node.subject in {"staging", *topics}}
    wanted = {key for key, node in own.items() if is_wanted(node)}
    wanted |= {parent for key in wanted for parent in nodes[key].parents}
    return {key: node for key, node in own.items() if key in wanted and node.kind != "source"}


def selection_flags(chosen: Mapping[str, Node]) -> list[str]:
    """dbt's flags for exactly these nodes. It searches the project for each selector: use few."""
    topics = sorted({node.subject for node in chosen.values()} - {"staging"})
    staging = [node.selector for node in chosen.values() if node.subject == "staging"]
    unwanted = [
        x.selector for key, x in graph().items() if x.subject in topics and key not in chosen
    ]
    return [
        *("--select", *(f"fqn:agewise.{topic}" for topic in topics), *staging),
        *("--exclude", "resource_type:unit_test", *unwanted),
        *("--indirect-selection", "empty"),
    ]
