"""Turn bytes into rows of cells, whatever the encoding, separator, line ending or title."""

import codecs
import csv
import io
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from agewise.errors import AgewiseError
from agewise.sources.parsing import limits
from agewise.sources.parsing.files import InputFile

log = logging.getLogger(__name__)

SPACES = " "
_SEPARATORS = (",", "\t", ";", "|", SPACES)
_TITLE_LINES = 30
_SAMPLE_ROWS = 30
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Header:
    """A line of a file read as column names, with what stands above and just below it."""

    file: InputFile
    encoding: str
    separator: str
    line: int
    title: str
    columns: tuple[str, ...]
    """Lower case, with `_` for spaces. A repeated name gets `#2`, `#3`."""
    sample: tuple[dict[str, str], ...]

    def has(self, *columns: str) -> bool:
        return all(column in self.columns for column in columns)

    def first_of(self, *columns: str) -> str | None:
        return next((column for column in columns if column in self.columns), None)


def candidate_headers(file: InputFile) -> Iterator[Header]:
    """Each way to read one of the file's first lines as a header, earliest line first."""
    with file.open() as stream:
        start = stream.read(2**17)
    encoding = _encoding(start)
    text = start.decode(encoding, "replace")
    if "\0" in text:
        return
    lines = re.split(r"\r\n|\r|\n", text)
    for index, line in enumerate(lines[:_TITLE_LINES]):
        below = [line for line in lines[index + 1 : index + 3 * _SAMPLE_ROWS] if line.strip()]
        for separator in _SEPARATORS:
            columns = _column_names(_split(line, separator))
            if len(columns) < 2:
                continue
            rows = (_split(row, separator) for row in below)
            sample = (dict(zip(columns, row, strict=False)) for row in rows if any(row))
            title = "\n".join(lines[:index]).strip()
            first_rows = tuple(islice(sample, _SAMPLE_ROWS))
            yield Header(file, encoding, separator, index + 1, title, columns, first_rows)


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark: Latin text has a zero in every other byte.
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset:200:2].count(0) > 0.4 * len(start[:200]):
            return encoding
    return "utf-8-sig"


def _split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return line.replace('"', "").split()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _column_names(cells: Iterable[str]) -> tuple[str, ...]:
    seen: Counter[str] = Counter()
    names = []
    for cell in cells:
        name = re.sub(r"\s+", "_", cell.replace("\ufeff", "").strip().lower().replace("–", "-"))
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name}#{seen[name]}")
    return tuple(names)


def _lines(header: Header) -> Iterator[str]:
    file, warned = header.file, False
    with file.open() as stream:
        text = io.TextIOWrapper(stream, header.encoding, "surrogateescape")
        number = 0
        try:
            while line := text.readline(limits.LINE_CHARACTERS):
                number += 1
                if len(line) == limits.LINE_CHARACTERS:
                    raise AgewiseError(
                        f"{file.label}, line {number}: longer than the limit of "
                        f"{limits.LINE_CHARACTERS:,} characters."
                    )
                if not line.isascii() and _NOT_UTF8.search(line):
                    line = _NOT_UTF8.sub(_as_windows_1252, line)
                    if not warned:
                        log.warning(
                            "%s, line %d: not UTF-8, so read as Windows-1252. Check names with "
                            "accents.",
                            *(file.label, number),
                        )
                    warned = True
                yield line
        except UnicodeError as error:
            raise AgewiseError(f"{file.label}: the text is damaged ({error}).") from None


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _records(header: Header) -> Iterator[tuple[int, list[str]]]:
    lines = islice(_lines(header), header.line, None)
    if header.separator == SPACES:
        yield from enumerate((_split(line, SPACES) for line in lines), header.line + 1)
        return
    reader = csv.reader(lines, delimiter=header.separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield header.line + reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        line = header.line + reader.line_num
        raise AgewiseError(f"{header.file.label}, line {line}: not CSV ({error}).") from None


def data_rows(header: Header) -> Iterator[tuple[int, list[str]]]:
    """The rows under the header with their line numbers, each as wide as the header."""
    width, label, first = len(header.columns), header.file.label, header.columns[0]
    for line, cells in _records(header):
        if not any(cells) or cells == ["\x1a"]:
            continue
        if cells[0].lower() == first and _column_names(cells) == header.columns:
            continue
        if _is_note(cells, header):
            log.warning("%s, line %d: passed over as a note: %s", label, line, cells[0][:60])
            continue
        if len(cells) != width:
            # Spaces leave no trace of an empty cell, so a short row could put values anywhere.
            if any(cells[width:]) or (header.separator == SPACES):
                raise AgewiseError(
                    f"{label}, line {line}: {len(cells)} cells under {width} column names."
                )
            cells = (cells + [""] * width)[:width]
        yield line, cells


def _is_note(cells: list[str], header: Header) -> bool:
    """A remark or a line of sums."""
    first = cells[0].lower()
    if first.startswith(("# ", "source:", "note:", "notes:")):
        return True
    if len(cells) == len(header.columns) and all(cells):
        return False
    is_alone = not any(cells[1:]) and not first.replace(".", "").isdigit()
    return is_alone or first.startswith("#") or (first == "total" and header.columns[0] == "year")
