"""What a reader declares: the raw tables it fills, and how it knows and reads its files."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from duckdb import DuckDBPyConnection

from agewise.sources.answers import NO_ANSWERS, Answers
from agewise.sources.parsing import cells
from agewise.sources.parsing.text import Header


class PassedOverError(Exception):
    """Raised by a format that knows a file as its own, and has no use for it. Says why."""


@dataclass(frozen=True)
class Range:
    """The values that a column can take. Leaving the bounds fails a build, unless `warns`."""

    name: str
    column: str
    lowest: float
    highest: float
    where: str = "true"
    warns: bool = False

    @property
    def identifier(self) -> str:
        return re.sub(r"\W+", "_", self.name.replace(",", ""))


@dataclass(frozen=True)
class RawTable:
    """A table of schema `raw`. Each also has `dataset` (null for side inputs) and `source_id`.

    A row's key is its `series`, `year` and `age`. Where there is a `year`, the years of a series
    must follow on, `year_span` apart. Where there is an `age`, the table has an `age_span` too
    (null for an open group) and the ages must follow on; in the rows that meet `whole_life`,
    from 0 to an open group. `allows_gaps` lifts both demands. `counts` is an expression whose
    yearly sum cannot jump a hundredfold, as it does where thousands are mixed with persons.
    With `allows_excerpts`, a series that skips a third of its years or more is a choice of years,
    and gets a warning. Without `needs_every_row`, ages and years may be absent but not overlap.
    """

    name: str
    columns: Mapping[str, str]
    series: Sequence[str]
    year: str | None = None
    age: str | None = None
    year_span: str = "1"
    whole_life: str = "true"
    allows_gaps: bool = False
    allows_excerpts: bool = False
    needs_every_row: bool = True
    counts: str | None = None
    ranges: Sequence[Range] = field(default=())

    @property
    def key(self) -> list[str]:
        return [*self.series, *filter(None, (self.year, self.age))]

    @property
    def types(self) -> dict[str, str]:
        return {"dataset": "varchar", "source_id": "bigint", **self.columns}


@dataclass
class Loader:
    """A reader's way from one file into the raw tables."""

    connection: DuckDBPyConnection
    header: Header
    dataset: str | None
    source_id: int
    scratch: Path
    licence: str
    rows: int = 0
    answers: Answers = NO_ANSWERS
    account: dict[str, str] = field(default_factory=dict)
    """How the file was read, for `agewise inspect`."""
    names: dict[str, str] = field(default_factory=dict)
    """What the file calls each measure, where that says more than the measure's name."""

    def parse(self, fields: Mapping[str, cells.Field]) -> None:
        """Read these columns of the file into the temporary view `parsed`."""
        cells.parse(self.connection, self.header, fields, self.scratch)
        self.rows = self.connection.execute("select count(*) from typed").fetchall()[0][0]

    def insert(self, table: RawTable, query: str, parameters: Sequence[object] = ()) -> int:
        """Add a query's rows to a raw table, matching columns by name. Returns their number."""
        return int(
            self.connection.execute(
                f"insert into raw.{table.name} by name "
                f"select ?::varchar as dataset, ?::bigint as source_id, * from ({query})",
                [self.dataset, self.source_id, *parameters],
            ).fetchall()[0][0]
        )


@dataclass(frozen=True)
class Format:
    """A layout of file. A side input belongs to no dataset, and all datasets share it.

    `recognise` claims a file, leaves it to other formats, or raises `PassedOverError`. Formats of
    one `family` are layouts of the same source, and share a dataset. `superseded` sees all this
    format's files in a dataset, and gives the label of each that need not be read, with why.
    `settle` runs when all files have been read, on this format's of one dataset. `asks` names the
    fields of `Answers` that the format heeds.
    """

    name: str
    tables: Sequence[RawTable]
    recognise: Callable[[Header], bool]
    read: Callable[[Loader], None]
    licence: str
    is_side_input: bool = False
    family: str | None = None
    superseded: Callable[[Sequence[Header]], Mapping[str, str]] | None = None
    settle: Callable[[Sequence[Loader]], None] | None = None
    asks: Sequence[str] = ()
