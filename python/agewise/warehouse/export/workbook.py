"""Export to an xlsx workbook: a contents sheet, a data dictionary and a sheet per table."""

import logging
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from tempfile import gettempdir
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from agewise.errors import AgewiseError
from agewise.warehouse.export.files import staged
from agewise.warehouse.export.tables import DICTIONARY_HEADER, Table, dictionary

log = logging.getLogger(__name__)

SHEET_ROWS = 1_048_575
# Tables by single age take minutes to write and to open, so they go in only when asked for.
UNASKED_ROWS = 100_000
_TITLE_LENGTH = 31
# Its rows and its file. Closing a sheet stops at the first of them that fails.
_STREAMS_OF_A_SHEET = 2
_NARROW = "narrow it with --dataset or --country"


def export_workbook(tables: Sequence[Table], target: Path, asked_for: bool) -> dict[str, int]:
    """Write the workbook and return the row counts. `asked_for`: the user named these tables."""
    counts = {table.name: table.count() for table in tables}
    for name, count in counts.items():
        if asked_for and count > SHEET_ROWS:
            raise AgewiseError(
                f"{target}: {name} has {count:,} rows and a sheet holds {SHEET_ROWS:,}; "
                f"{_NARROW}, or export to CSV or Parquet."
            )
    kept = [table for table in tables if asked_for or counts[table.name] <= UNASKED_ROWS]
    titles = _titles(table.name for table in kept)
    if left_out := [name for name in counts if name not in titles]:
        log.warning(
            "Left out of the workbook, having over %s rows: %s. To get one, name it with "
            "--table, or %s.",
            f"{UNASKED_ROWS:,}",
            ", ".join(left_out),
            _NARROW,
        )
    contents = [
        (
            table.name,
            titles.get(table.name, "left out: too long"),
            counts[table.name],
            table.description,
        )
        for table in tables
    ]
    with staged(target.parent) as scratch, _workbook(scratch / target.name) as book:
        _add_sheet(book, "contents", ("table_name", "sheet", "rows", "description"), contents)
        _add_sheet(book, "data_dictionary", DICTIONARY_HEADER, dictionary(kept))
        for table in kept:
            log.info("Writing %s", table.name)
            _add_sheet(book, titles[table.name], table.rows.columns, _rows(table))
    return {name: counts[name] for name in titles}


@contextmanager
def _workbook(path: Path) -> Iterator[Workbook]:
    """A workbook that is saved at the end. Its sheets grow in the system's temporary folder."""
    book, content = Workbook(write_only=True), BytesIO()
    try:
        yield book
        # Into memory, since openpyxl leaves its archive open if the disk fills.
        book.save(content)
    except OSError as error:
        raise AgewiseError(
            f"{gettempdir()}: cannot write the workbook's sheets there: {error}. Set TMPDIR to a "
            "folder with more room."
        ) from None
    finally:
        # A sheet left open would try to write again when it is collected, and print a traceback.
        for sheet in book.worksheets:
            for _ in range(_STREAMS_OF_A_SHEET):
                with suppress(Exception):
                    sheet.close()
    path.write_bytes(content.getbuffer())


def _titles(names: Iterable[str]) -> dict[str, str]:
    """Distinct sheet names within Excel's rules."""
    titles, taken = {}, {"contents", "data_dictionary", "history"}
    for name in names:
        title = stem = re.sub(r"[\\/*?:\[\]']", "_", name)[:_TITLE_LENGTH]
        number = 1
        while title.lower() in taken:
            number += 1
            title = f"{stem[: _TITLE_LENGTH - 4]}_{number}"
        taken.add(title.lower())
        titles[name] = title
    return titles


def _rows(table: Table) -> Iterator[tuple[Any, ...]]:
    for batch in table.rows.to_arrow_reader(10_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _add_sheet(
    book: Workbook, title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for position, name in enumerate(header, start=1):
        is_long = name.endswith("_name") or name in ("sheet", "description", "file")
        width = 32 if is_long else max(12, len(name) + 2)
        sheet.column_dimensions[get_column_letter(position)].width = width
    headings = [_text(sheet, name) for name in header]
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for row in rows:
        sheet.append([value if _is_native(value) else _text(sheet, str(value)) for value in row])


def _is_native(value: Any) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    return value is None or isinstance(value, int | Decimal)


def _text(sheet: Any, text: str) -> Any:
    """A cell that stays text, even if it starts with = or reads like #N/A."""
    # XML cannot hold control characters; xlsx spells them _x0001_.
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(lambda c: f"_x{ord(c[0]):04X}_", text))
    cell.data_type = "s"
    return cell
