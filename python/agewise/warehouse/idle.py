"""Find the nodes that have no rows to work on, and put empty tables in their models' place.

A model is idle if all that it takes rows from is: its parents, or those that `rows_from` names.
What an empty one looks like is learnt the first time that it runs.
"""

import contextlib
import json
from collections.abc import Iterable
from functools import cache
from typing import Any

from duckdb import DuckDBPyConnection

from agewise.frames.places import text_literal
from agewise.warehouse.project_cache import cached, keep


def idle_models(connection: DuckDBPyConnection, manifest: Any) -> set[str]:
    """Their unique ids."""
    by_name = {node.name: key for key, node in manifest.nodes.items()}

    @cache
    def has_rows(key: str) -> bool:
        if source := manifest.sources.get(key):
            query = f"from raw.{source.name} limit 1"
            return source.schema == "raw" and bool(connection.execute(query).fetchall())
        node = manifest.nodes[key]
        named = [by_name[name] for name in node.config.meta.get("rows_from", ())]
        return any(map(has_rows, named or node.depends_on_nodes))

    models = (key for key, node in manifest.nodes.items() if node.resource_type == "model")
    return {key for key in models if not has_rows(key)}


def nodes_to_run(connection: DuckDBPyConnection, manifest: Any, topics: Iterable[str]) -> list[Any]:
    """The topics' models and tests that have work, and the staging and seeds that these read."""
    idle, shapes, nodes = idle_models(connection, manifest), _shapes(), manifest.nodes
    # A hook makes a function, and a published view is its query, even over no rows.
    skipped = {
        key
        for key in idle & shapes.keys()
        if not nodes[key].config.post_hook and nodes[key].config.materialized != "published_view"
    }
    own = [node for node in nodes.values() if node.fqn[1] in {"staging", *topics}]
    tests = [x for x in own if x.resource_type == "test" and x.attached_node not in idle]
    models = [x for x in own if x.resource_type == "model" and x.unique_id not in skipped]
    wanted = [*tests, *(model for model in models if model.fqn[1] != "staging")]
    read = {key for node in wanted for key in node.depends_on_nodes}
    wanted += [x for x in models if x.fqn[1] == "staging" and x.unique_id in read]
    wanted += [x for x in own if x.resource_type == "seed" and x.unique_id in read]
    stand_ins = [x for x in own if x.unique_id in skipped]
    schemas = {f'create schema if not exists "{x.database}"."{x.schema}"' for x in stand_ins}
    if stand_ins:
        connection.execute(";".join([*schemas, *(shapes[x.unique_id] for x in stand_ins)]))
    return wanted


def learn_shapes(connection: DuckDBPyConnection, built: Iterable[Any]) -> None:
    shapes = _shapes()
    new = [x for x in built if x.resource_type == "model" and x.unique_id not in shapes]
    if not new:
        return
    found = connection.execute("""
        select table_name, list((column_name, data_type, comment) order by column_index)
        from duckdb_columns()
        where schema_name in ('staging', 'intermediate', 'gaps', 'stored', 'marts')
        group by table_name
    """)
    columns = dict(found.fetchall())
    for node in new:
        table, own = node.relation_name, columns[node.name]
        typed = ", ".join(f'"{name}" {kind}' for name, kind, _ in own)
        comments = [(f"table {table}", node.description.strip())]
        comments += [(f'column {table}."{name}"', text) for name, _, text in own]
        shapes[node.unique_id] = ";".join(
            [f"create or replace table {table} ({typed})"]
            + [f"comment on {what} is {text_literal(text)}" for what, text in comments if text]
        )
    keep("shapes", json.dumps(shapes).encode())


def _shapes() -> dict[str, str]:
    with contextlib.suppress(ValueError):
        return dict(json.loads(cached("shapes") or ""))
    return {}
