"""What each subject is made of and depends on, read from dbt's manifest.

Parsing the project takes seconds, so the result is cached until the project's files change.
"""

import contextlib
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cache
from graphlib import TopologicalSorter
from typing import Any

from agewise.settings import Settings
from agewise.warehouse.project import subject_names
from agewise.warehouse.project_cache import cached, keep


@dataclass(frozen=True)
class Subject:
    """What a subject's rows for one dataset depend on, beside that dataset's own files."""

    needs: list[str]
    """The subjects whose tables it reads."""
    side_inputs: list[str]
    """The raw tables that it reads without the core."""
    other_settings: list[str]
    """Sections that it reads, beside its own and those of the subjects it needs."""
    reads_other_datasets: list[str]
    """`always`, or `to_borrow` where a dataset without fertility takes it from WPP."""
    marts: dict[str, str | None]
    """Each with what a dataset needs to have rows in it, or None if having none is no lack."""
    stored: list[str]
    gaps: list[str]


@cache
def subjects() -> dict[str, Subject]:
    """A subject comes after those it needs."""
    with contextlib.suppress(ValueError, TypeError):
        stored = json.loads(cached("subjects") or "")
        return {name: Subject(**facts) for name, facts in stored.items()}

    from agewise.warehouse.dbt_runner import parse

    found = from_manifest(parse())
    keep("subjects", json.dumps({name: asdict(each) for name, each in found.items()}).encode())
    return found


def settings_of(name: str) -> list[str]:
    """The sections that a subject reads: those in its `settings.py`, and any its models name."""
    own = [
        section
        for section, field in Settings.model_fields.items()
        if field.annotation.__module__ == f"agewise.{name}.settings"
    ]
    return own + subjects()[name].other_settings


def from_manifest(manifest: Any) -> dict[str, Subject]:
    found = {name: _subject(manifest, name) for name in subject_names()}
    sorter = TopologicalSorter({name: each.needs for name, each in found.items()})
    return {name: found[name] for name in sorter.static_order()}


def _subject(manifest: Any, name: str) -> Subject:
    nodes = sorted(
        (node for node in manifest.nodes.values() if node.fqn[1] == name), key=lambda x: x.name
    )
    models = [node for node in nodes if node.resource_type == "model"]
    parents = [parent for node in nodes for parent in _parents(manifest, node)]
    notes = [model.config.meta for model in models]
    return Subject(
        needs=sorted({x.fqn[1] for x in parents if x.resource_type != "source"} - {name}),
        side_inputs=sorted(
            {x.name for x in parents if x.resource_type == "source" and name != "core"}
        ),
        other_settings=sorted({each for note in notes for each in note.get("other_settings", ())}),
        reads_other_datasets=sorted({x.get("reads_other_datasets", "") for x in notes} - {""}),
        marts={x.name: x.config.meta.get("needs") for x in models if x.schema == "marts"},
        stored=[x.name for x in models if x.schema == "stored"],
        gaps=[x.name for x in models if x.schema == "gaps"],
    )


def _parents(manifest: Any, node: Any) -> Iterator[Any]:
    """What a node reads, looking through staging to the raw tables."""
    for key in node.depends_on_nodes:
        parent = manifest.sources.get(key) or manifest.nodes[key]
        if parent.resource_type == "model" and parent.fqn[1] == "staging":
            yield from _parents(manifest, parent)
        else:
            yield parent
