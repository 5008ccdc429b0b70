"""Load the rows under a table's headings into the temporary table `body`, all as text."""

import glob
import logging
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

import duckdb
import pyarrow as pa

from agewise.errors import AgewiseError
from agewise.sources.parsing import limits
from agewise.sources.parsing.encodings import UTF_8
from agewise.sources.parsing.numbers import looks_like_a_number
from agewise.sources.parsing.text import SPACES, records
from agewise.sources.readers.tables.columns import is_value
from agewise.sources.readers.tables.headings import is_label
from agewise.sources.readers.tables.layout import as_sentence, unpacked
from agewise.sources.readers.tables.table import Table

log = logging.getLogger(__name__)

_BATCH_CELLS = 500_000
_NOTE = r"(?i)#( .*)?|(source|notes?):.*"
Note = tuple[int, str]


def load_body(table: Table) -> list[Note]:
    """Fill `body` (line, c0, c1, …). Returns the rows that are plainly notes."""
    notes: list[Note] = []
    if not _load_regular(table):
        _load_as_saved(table, notes)
    if table.run("select count(*) from body")[0][0] > limits.ROWS:
        table.refuse(f"more than {limits.ROWS:,} rows, the limit")
    return notes + _take_footer(table)


def _count_lines(path: Path) -> int | None:
    """None if a line is longer than the limit may be."""
    count, last = 0, b""
    with path.open("rb") as stream:
        while block := stream.read(max(limits.LINE_CHARACTERS // 2, 1)):
            found = block.count(b"\n")
            if not found and len(block) >= limits.LINE_CHARACTERS // 2:
                return None
            count, last = count + found, last[-100:] + block
    return count - last[len(last.rstrip()) :].count(b"\n") + 1


def _load_regular(table: Table) -> bool:
    """The fast way, for UTF-8 with a full row on each line. False if it needs a closer look."""
    layout = table.layout
    if layout.encoding != UTF_8 or layout.separator == SPACES or layout.is_packed:
        return False
    columns = [f"c{index}" for index in range(len(layout.columns))]
    cells = ", ".join(f"coalesce({name}, '') as {name}" for name in columns)
    with layout.file.on_disk(table.loader.scratch) as path:
        try:
            table.run(
                f"""create or replace temp table body as
                select row_number() over () + {layout.line} as line, {cells}
                from read_csv(?, columns = {dict.fromkeys(columns, "varchar")},
                    skip = {layout.line}, header = false, auto_detect = false, delim = ?,
                    quote = '"', escape = '"', compression = 'none', hive_partitioning = false)
                limit {limits.ROWS + 1}""",
                glob.escape(str(path)),
                layout.separator,
            )
        except (duckdb.InvalidInputException, duckdb.ConversionException):
            return False
        lines = _count_lines(path)
    # Padding, notes and repeated headings are for the tolerant way.
    padded = " or ".join(
        f"{name} like ' %' or {name} like '% ' or {name} like '%\u00a0'" for name in columns
    )
    rows, is_odd = table.run(
        f"""select count(*), bool_or({padded} or lower(c0) = ? or c0 like '#%' or c0 like '%:%'
            and regexp_full_match(c0, '{_NOTE}') or concat({", ".join(columns)}) = '')
        from body""",
        layout.headings[-1][0].lower() or "#",
    )[0]
    return bool(rows > limits.ROWS or (not is_odd and lines == rows + layout.line))


def _load_as_saved(table: Table, notes: list[Note]) -> None:
    columns = [f"c{index}" for index in range(len(table.layout.columns))]
    types = ", ".join(f"{name} varchar" for name in columns)
    table.run(f"create or replace temp table body (line bigint, {types})")
    rows = islice(_rows(table, notes), limits.ROWS + 1)
    while batch := list(islice(rows, _BATCH_CELLS // len(columns) + 1)):
        arrays = [pa.array(column) for column in zip(*batch, strict=True)]
        table.loader.connection.register("batch", pa.table(arrays, ["line", *columns]))
        table.run("insert into body from batch")


def _rows(table: Table, notes: list[Note]) -> Iterator[Sequence[object]]:
    layout = table.layout
    width = len(layout.columns)
    headings = {tuple(cell.lower() for cell in row) for row in layout.headings}
    firsts = {row[0] for row in headings}
    for line, cells in records(layout):
        if not any(cells) or cells == ["\x1a"]:
            continue
        row = unpacked(cells) if layout.is_packed and any(cells[1:]) else cells
        # Spaces leave no trace of an empty cell, so a short row could put values anywhere.
        is_misfit = any(row[width:]) or (layout.separator == SPACES and len(row) != width)
        if is_misfit and 2 * sum(map(looks_like_a_number, row)) >= max(min(len(row), width), 3):
            raise AgewiseError(
                f"{layout.file.label}, line {line}: {len(row)} cells under {width} column names."
            )
        if is_misfit and len(row) > 2 and _could_be_data(table, row):
            raise AgewiseError(
                f"{layout.file.label}, line {line}: {len(row)} cells under {width} column names. "
                "A label or a number that holds the separator needs quotes."
            )
        if is_misfit or re.fullmatch(_NOTE, row[0]):
            notes.append((line, as_sentence(cells, layout.separator, table.words)))
            continue
        row = row if len(row) == width else (row + [""] * width)[:width]
        if row[0].lower() not in firsts or tuple(cell.lower() for cell in row) not in headings:
            yield line, *row


def _could_be_data(table: Table, row: Sequence[str]) -> bool:
    given = [cell for cell in row if cell]
    labels = sum(is_label(cell, table.words) for cell in given[:-1])
    return (
        is_value(given[-1], table.words)
        and labels > 0
        and len(given) < len(table.layout.columns) + 4
    )


def _take_footer(table: Table) -> list[Note]:
    """Take out the rows after the last that is data."""
    layout = table.layout
    has_number = " or ".join(
        f"regexp_matches(c{index}, '^[-+−]?[.,]?\\d')" for index in layout.values
    )
    last = table.run(f"select coalesce(max(line), 0) from body where {has_number}")[0][0]
    rows = table.run("from body where line >= ? order by line", last - 5)
    while rows and not _is_data(table, rows[-1][1:]):
        rows.pop()
    end = rows[-1][0] if rows else max(last - 6, 0)
    footer = table.run("delete from body where line > ? returning *", end)
    return [(row[0], as_sentence(row[1:], layout.separator, table.words)) for row in footer]


def _is_data(table: Table, row: Sequence[str]) -> bool:
    values = [row[index] for index in table.layout.values]
    labels = [cell for index, cell in enumerate(row) if cell and index not in table.layout.values]
    if any(map(looks_like_a_number, values)):
        return not row[0].endswith(":")
    # A row of marks or of empty cells is data if it is labelled as the first rows are.
    usual = min(
        (
            sum(bool(cell) and index not in table.layout.values for index, cell in enumerate(cells))
            for cells in (list(each.values()) for each in table.layout.sample)
        ),
        default=1,
    )
    is_labelled = len(labels) >= usual and any(is_label(cell, table.words) for cell in labels)
    is_short = all(len(cell) < 12 or is_value(cell, table.words) for cell in (*values,))
    is_marked = any(values) and all(is_value(cell, table.words) or not cell for cell in values)
    if is_marked and labels and not any(cell in table.words.marks for cell in labels):
        return True
    return is_labelled and is_short and all(len(cell) < 60 for cell in labels)
