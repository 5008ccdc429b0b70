"""A table held as dimensions and a list of values, as PC-Axis and JSON-stat hold it."""

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import IO

from agewise.sources.parsing import limits
from agewise.sources.parsing.vocabulary import vocabulary


@dataclass
class Axis:
    name: str
    labels: Sequence[str]
    codes: Sequence[str] = ()


@dataclass
class Cube:
    """`cells` gives each value with its position on every axis."""

    titles: list[str]
    axes: list[Axis]
    cells: Iterable[tuple[Sequence[int], object]] = ()
    notes: list[str] = field(default_factory=list)

    @property
    def size(self) -> int:
        return math.prod(len(axis.labels) for axis in self.axes)

    def positions(self) -> Iterator[tuple[int, ...]]:
        return product(*(range(len(axis.labels)) for axis in self.axes))

    def check_size(self, file_bytes: int) -> None:
        """A few labels can promise any number of cells. Raises ValueError."""
        if self.size > limits.ROWS:
            raise ValueError(f"it has more than {limits.ROWS:,} cells, the limit")
        if self.size > max(limits.EXPANSION_RATIO * file_bytes, limits.EXPANSION_EXEMPT_CELLS):
            raise ValueError(
                f"it has more cells than the limit of {limits.EXPANSION_RATIO} to a byte"
            )


def with_details(label: str, *details: str | None) -> str:
    """A measure's label, with its own unit and date."""
    given = "; ".join(filter(None, details))
    return f"{label} ({given})" if given else label


def csv_rows(cube: Cube) -> Iterator[Sequence[object]]:
    """The cube as a long table under its title."""

    def line(text: str) -> str:
        return " ".join(text.split())

    # The codes of places tell which lies in which.
    coded = [
        (index, axis)
        for index, axis in enumerate(cube.axes)
        if axis.codes and {"place", "part"} & set(vocabulary().meanings("headings", axis.name))
    ]
    columns = [(index, [*map(line, axis.labels)]) for index, axis in enumerate(cube.axes)]
    columns += [(index, [*map(line, axis.codes)]) for index, axis in coded]
    yield from ([line(title)] for title in cube.titles if title)
    yield []
    yield [*(line(axis.name) for axis in cube.axes), *(f"{x.name} code" for _, x in coded), "value"]
    for position, value in cube.cells:
        yield [*(labels[position[index]] for index, labels in columns), value]
    yield from ([f"Note: {line(note)[:2000]}"] for note in cube.notes)


def write_cube(cube: Cube, target: IO[str]) -> None:
    csv.writer(target, lineterminator="\n").writerows(csv_rows(cube))
