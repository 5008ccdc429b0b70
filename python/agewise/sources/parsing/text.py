"""Turn bytes into rows of cells, whatever the encoding, separator, line ending or title."""

import csv
import io
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice

from agewise.errors import AgewiseError
from agewise.sources.parsing import limits
from agewise.sources.parsing.encodings import NOT_UTF_8, UTF_8, decode, encoding_of, mended
from agewise.sources.parsing.files import InputFile

log = logging.getLogger(__name__)

SPACES = " "
SEPARATORS = (",", "\t", ";", "|", SPACES)
_TITLE_LINES = 30
_SAMPLE_ROWS = 30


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


def first_lines(file: InputFile, size: int = 2**17) -> tuple[str, list[str]]:
    """The encoding, and the lines in the first bytes. There are none if it is not text."""
    with file.open() as stream:
        start = stream.read(size)
    encoding = encoding_of(start, file.encoding)
    text = decode(start, encoding)
    return encoding, [] if "\0" in text else re.split(r"\r\n|\r|\n", text)


def candidate_headers(file: InputFile) -> Iterator[Header]:
    """Each way to read one of the file's first lines as a header, earliest line first."""
    encoding, lines = first_lines(file)
    split = cache(split_line)
    for index, line in enumerate(lines[:_TITLE_LINES]):
        below = [line for line in lines[index + 1 : index + 3 * _SAMPLE_ROWS] if line.strip()]
        for separator in SEPARATORS:
            columns = column_names(split(line, separator))
            if len(columns) < 2:
                continue
            rows = (split(row, separator) for row in below)
            sample = (dict(zip(columns, row, strict=False)) for row in rows if any(row))
            title = "\n".join(lines[:index]).strip()
            first_rows = tuple(islice(sample, _SAMPLE_ROWS))
            yield Header(file, encoding, separator, index + 1, title, columns, first_rows)


def split_line(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        if '"' not in line:
            return line.split()
        cells = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s"]+)', line)]
        # A spreadsheet holds such a line in one cell, and may save it in quotes.
        return cells[0].split() if len(cells) == 1 else [cell.strip() for cell in cells]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def column_names(cells: Iterable[str]) -> tuple[str, ...]:
    seen: Counter[str] = Counter()
    names = []
    for cell in cells:
        name = re.sub(r"\s+", "_", cell.replace("\ufeff", "").strip().lower().replace("–", "-"))
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name}#{seen[name]}")
    return tuple(names)


def all_lines(header: Header) -> Iterator[str]:
    file, warned = header.file, False
    with file.open() as stream:
        errors = "surrogateescape" if header.encoding == UTF_8 else "strict"
        text = io.TextIOWrapper(stream, header.encoding, errors)
        number = 0
        try:
            while line := text.readline(limits.LINE_CHARACTERS):
                number += 1
                if len(line) == limits.LINE_CHARACTERS:
                    raise AgewiseError(
                        f"{file.label}, line {number}: longer than the limit of "
                        f"{limits.LINE_CHARACTERS:,} characters."
                    )
                if not line.isascii() and NOT_UTF_8.search(line):
                    line = mended(line)
                    if not warned:
                        log.warning(
                            "%s, line %d: not UTF-8, so read as Windows-1252. Check names with "
                            "accents; --encoding names another.",
                            *(file.label, number),
                        )
                    warned = True
                yield line
        except UnicodeError as error:
            raise AgewiseError(
                f"{file.label}: the text is damaged, or in another encoding ({error})."
            ) from None


def records(header: Header) -> Iterator[tuple[int, list[str]]]:
    """Every row under the header as it stands, with its line number."""
    lines = islice(all_lines(header), header.line, None)
    if header.separator == SPACES:
        yield from enumerate((split_line(line, SPACES) for line in lines), header.line + 1)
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
    for line, cells in records(header):
        if not any(cells) or cells == ["\x1a"]:
            continue
        if cells[0].lower() == first and column_names(cells) == header.columns:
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
