"""A table as it is being read: its file, and what has been learnt and said of it so far."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NoReturn

import pyarrow as pa

from agewise.errors import AgewiseError
from agewise.sources.answers import Answers
from agewise.sources.parsing.vocabulary import Vocabulary
from agewise.sources.raw import Loader
from agewise.sources.readers.tables.layout import Layout

log = logging.getLogger(__name__)

JOINT = "\x1f"


@dataclass
class Dimension:
    """Labels that tell cells apart: a column's, the headings', or one that a title gives."""

    name: str
    column: str
    """SQL for the label in the view `cells`. An empty label is ''."""
    labels: list[str]
    role: str | None = None
    index: int | None = None
    """Which column of the file it is, if any."""

    @property
    def varies(self) -> bool:
        return len(self.labels) > 1


@dataclass
class Table:
    loader: Loader
    layout: Layout
    words: Vocabulary
    titles: list[str]
    notes: list[str] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    warnings: set[str] = field(default_factory=set)
    is_tidy: bool = False
    """It has agewise's own column names, which carry their own meaning."""

    @property
    def answers(self) -> Answers:
        return self.loader.answers

    def run(self, query: str, *parameters: object) -> list[Any]:
        return self.loader.connection.execute(query, parameters or None).fetchall()

    def store(self, name: str, types: Mapping[str, str], rows: Iterable[Sequence[object]]) -> None:
        """Offer SQL a small table. The types are Arrow's."""
        columns = list(zip(*rows, strict=True)) or [()] * len(types)
        arrays = [pa.array(x, kind) for x, kind in zip(columns, types.values(), strict=True)]
        self.loader.connection.register(name, pa.table(arrays, list(types)))

    def combinations(self, dimensions: Sequence[Dimension]) -> list[tuple[str, ...]]:
        """The sets of labels that these dimensions have together."""
        if sum(each.varies for each in dimensions) < 2:
            return list(product(*(each.labels for each in dimensions)))
        columns = ", ".join(each.column for each in dimensions)
        return self.run(f"select distinct {columns} from cells order by all")

    def with_role(self, *roles: str | None) -> list[Dimension]:
        return [each for each in self.dimensions if each.role in roles]

    def one(self, role: str) -> Dimension | None:
        return next(iter(self.with_role(role)), None)

    def warn(self, message: str, line: int | None = None) -> None:
        text = f"{self.layout.file.label}{f', line {line}' if line else ''}: {message}."
        if text not in self.warnings:
            self.warnings.add(text)
            log.warning("%s", text)

    def ask(self, question: str) -> None:
        """Note a question, and read on as far as is possible without its answer."""
        self.questions.append(f"{self.layout.file.label}: {question}.")

    def refuse(self, cause: str) -> NoReturn:
        raise AgewiseError(f"{self.layout.file.label}: {cause}.")

    def refuse_cell(self, line: int, column: str, cell: str, cause: str) -> NoReturn:
        value = f"'{' '.join(cell.split())[:60]}'" if cell else "the value"
        where = f"{self.layout.file.label}, line {line}, column {column}"
        raise AgewiseError(f"{where}: {value} {cause}.")

    def refuse_label(self, dimension: Dimension, faults: Mapping[str, str]) -> NoReturn:
        """Refuse the first of these labels in the file, each given with its cause."""
        line, label = self.run(
            f"select line, {dimension.column} from cells "
            f"where list_contains(?, {dimension.column}) order by line limit 1",
            list(faults),
        )[0]
        self.refuse_cell(line, dimension.name, label, faults[label])


def literal(text: str) -> str:
    """A text as SQL."""
    return "'" + text.replace("'", "''") + "'"


def listed(labels: Iterable[object], most: int = 5) -> str:
    texts = [str(label)[:60] or "(empty)" for label in labels]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")


def key_of(dimensions: Sequence[Dimension]) -> str:
    """SQL for the labels of these dimensions as one text, joined as `JOINT.join` would."""
    columns = [each.column for each in dimensions] or ["''"]
    return f" || {literal(JOINT)} || ".join(columns)
