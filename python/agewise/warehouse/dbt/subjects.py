"""What each subject is made of and depends on, read from dbt's graph."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter

from agewise.settings import Settings
from agewise.warehouse.dbt.graph import Node, graph
from agewise.warehouse.dbt.project import subject_names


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

    @property
    def relations(self) -> list[tuple[str, str]]:
        """The schema and name of each table and view that it keeps in the warehouse."""
        return [*(("marts", x) for x in self.marts), *(("stored", x) for x in self.stored)]


@cache
def subjects() -> dict[str, Subject]:
    """A subject comes after those it needs."""
    found = {name: _subject(name) for name in subject_names()}
    sorter = TopologicalSorter({name: each.needs for name, each in found.items()})
    return {name: found[name] for name in sorter.static_order()}


def settings_of(name: str) -> list[str]:
    """The sections that a subject reads: those in its `settings.py`, and any its models name."""
    own = [
        section
        for section, field in Settings.model_fields.items()
        if field.annotation.__module__ == f"agewise.{name}.settings"
    ]
    return own + subjects()[name].other_settings


def _subject(name: str) -> Subject:
    nodes = sorted((x for x in graph().values() if x.subject == name), key=lambda x: x.name)
    models = [node for node in nodes if node.kind == "model"]
    parents = [parent for node in nodes for parent in _parents(node)]
    notes = [model.meta for model in models]
    return Subject(
        needs=sorted({x.subject for x in parents if x.kind != "source"} - {name}),
        side_inputs=sorted({x.name for x in parents if x.kind == "source" and name != "core"}),
        other_settings=sorted({each for note in notes for each in note.get("other_settings", ())}),
        reads_other_datasets=sorted({x.get("reads_other_datasets", "") for x in notes} - {""}),
        marts={x.name: x.meta.get("needs") for x in models if x.schema == "marts"},
        stored=[x.name for x in models if x.schema == "stored"],
        gaps=[x.name for x in models if x.schema == "gaps"],
    )


def _parents(node: Node) -> Iterator[Node]:
    """What a node reads, looking through staging to the raw tables."""
    for parent in (graph()[key] for key in node.parents):
        if parent.kind == "model" and parent.subject == "staging":
            yield from _parents(parent)
        else:
            yield parent
