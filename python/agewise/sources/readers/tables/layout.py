"""Find where a table stands in a file: its separator, title, rows of headings and columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from agewise.sources.parsing.files import InputFile
from agewise.sources.parsing.numbers import looks_like_a_number
from agewise.sources.parsing.text import SPACES, Header, column_names, first_lines, split_line
from agewise.sources.parsing.vocabulary import Vocabulary
from agewise.sources.readers.tables.columns import Rows, is_value, own_names, value_columns
from agewise.sources.readers.tables.headings import (
    PARSERS,
    Facets,
    exact_role,
    fits,
    is_label,
    parses,
    roles_in,
)

_TITLE_LINES = 60
_HEADING_ROWS = 6
_SAMPLE_ROWS = 40
# A tab or a semicolon is seldom there by chance, as a comma or a space is.
_SEPARATORS = ("\t", ";", "|", ",", SPACES)


@dataclass(frozen=True)
class Layout(Header):
    """`line` is the last row of headings."""

    headings: Rows
    values: dict[int, Facets]
    is_packed: bool
    """The first column holds several labels between commas."""

    @property
    def names(self) -> list[str]:
        return own_names(self.headings)


def unpacked(cells: list[str]) -> list[str]:
    return [*(part.strip() for part in cells[0].split(",")), *cells[1:]] if cells else cells


def as_sentence(cells: Sequence[str], separator: str, words: Vocabulary) -> str:
    """A row of a title or note as text. A heading beside its value gives `heading: value`."""
    given = [cell for cell in cells if cell]
    if len(given) == 2 and separator != SPACES and exact_role(given[0], words):
        return f"{given[0].rstrip(':')}: {given[1]}"
    text = (" " if separator in (SPACES, "\t") else f"{separator} ").join(given)
    return re.sub(r"(?<=\d), (?=000)", ",", text)


def find_layout(file: InputFile, words: Vocabulary) -> Layout | None:
    """The first table by year or age in the file, if there is one."""
    encoding, lines = first_lines(file, 2**19)
    lines = lines[: _TITLE_LINES + 4 * _SAMPLE_ROWS]
    stated = re.fullmatch(r'"?sep ?=(.)"?\W*', lines[0], re.IGNORECASE) if lines else None
    if stated:
        lines[0] = ""
    tables = {
        separator: [split_line(line, separator) for line in lines]
        for separator in dict.fromkeys((stated[1], *_SEPARATORS) if stated else _SEPARATORS)
        if any(separator in line for line in lines)
    }
    # Commas within numbers must not make a table of a file that has tabs on most lines.
    filled = sum(bool(line.strip()) for line in lines)
    usual = [x for x in tables if x in "\t;|" and 2 * sum(len(r) > 1 for r in tables[x]) > filled]
    starts = range(min(len(lines), _TITLE_LINES))
    for start, separator in (*product(starts, usual), *product(starts, tables)):
        rows = tables[separator]
        # A title is words between spaces too, so the lines below it must be as well.
        if len(rows[start]) < 2 or (separator == SPACES and _is_delimited(lines[start:])):
            continue
        is_packed = bool(re.fullmatch(r"[^,]+(,[^,]+)+\\[^,]+", rows[start][0]))
        below = [unpacked(row) for row in rows[start:]] if is_packed else rows[start:]
        if found := _table(_without_footnotes(below, words), separator, words):
            headings, values, sample = found
            title = "\n".join(as_sentence(row, separator, words) for row in rows[:start])
            columns = column_names(own_names(headings))
            first_rows = tuple(dict(zip(columns, row, strict=True)) for row in sample)
            header = (file, encoding, separator, start + len(headings), title.strip())
            return Layout(*header, columns, first_rows, headings, values, is_packed)
    return None


def _without_footnotes(rows: list[list[str]], words: Vocabulary) -> list[list[str]]:
    """`Age group 3 5` is a heading with footnotes, where `Age 3` is a label like its neighbours."""
    top = rows[: _HEADING_ROWS + 1]
    stems = [re.sub(r"( \d\d?)+$", "", row[0]) if row else "" for row in top]
    return [
        [stem, *row[1:]] if stems.count(stem) == 1 and exact_role(stem, words) else row
        for stem, row in zip(stems, top, strict=True)
    ] + rows[len(top) :]


def _is_delimited(lines: list[str]) -> bool:
    """Whether the first lines have another separator than spaces. A comma may be decimal."""
    bare = [re.sub(r'"[^"]*"', "", line).strip() for line in lines[:5]]
    return "," in bare[0] or any(re.search(r"[;|]|\D,|,\D", line) for line in bare)


def _table(
    rows: Rows, separator: str, words: Vocabulary
) -> tuple[Rows, dict[int, Facets], Rows] | None:
    """The headings, the columns of numbers and some rows, if a table starts at the first row."""
    given = [cell for cell in rows[0] if cell]
    if all(map(looks_like_a_number, rows[0])):
        return None
    if not given or (len(given) == 1 and (rows[0][0] or not is_label(given[0], words))):
        return None
    count = 1
    while count < min(len(rows), _HEADING_ROWS) and _is_heading(rows[count], rows[0], words):
        count += 1
    width = max(len(row) for row in rows[:count])
    body = [row for row in rows[count:] if sum(map(bool, row)) > 1][:_SAMPLE_ROWS]
    if body and (any(body[0][width:]) or (separator == SPACES and len(body[0]) != width)):
        return None
    # Headings with nothing under them are taken only if they are plainly headings.
    is_named = sum(
        bool(words.meaning("headings", x) or words.meaning("measures", x)) for x in given
    )
    is_empty = is_named == len(given) and not any(map(any, rows[count:]))
    if not (body or is_empty) or _more_headings_follow(body, words):
        return None

    def padded(row: Sequence[str]) -> tuple[str, ...]:
        return (*(cell.replace("\ufeff", "") for cell in row), *[""] * width)[:width]

    headings = [padded(row) for row in rows[:count]]
    sample = [padded(row) for row in body if any(is_value(cell, words) for cell in row)]
    values = value_columns(headings, sample, words)
    # A title to the left of the numbers does not span them, as a sex or a year does.
    tops = [cell for i, cell in enumerate(headings[0]) if i in values or is_label(cell, words)]
    if not values or (body and not sample) or not any(tops):
        return None
    if _is_data(headings, values, sample, words):
        return None
    return (
        (headings, values, sample) if _has_years_or_ages(headings, values, sample, words) else None
    )


def _more_headings_follow(body: Rows, words: Vocabulary) -> bool:
    """Then what seemed to be headings were lines of a title."""
    for row, following in zip(body[:4], [*body[1:], ()], strict=False):
        if any(exact_role(x, words) in PARSERS and x not in following for x in row):
            return True
        if sum(is_value(cell, words) for cell in row) and any(is_label(x, words) for x in row[:-1]):
            break
    return False


def _is_data(headings: Rows, values: dict[int, Facets], sample: Rows, words: Vocabulary) -> bool:
    """A row with a sex or an age above a column of them is no heading, but the first of them."""
    return any(
        parses(role, name, words)
        and not exact_role(name, words)
        and fits(role, [row[index] for row in sample], words, 1)
        for index, name in enumerate(own_names(headings))
        if name and index not in values
        for role in ("sex", "age")
    )


def _is_heading(row: Sequence[str], first: Sequence[str], words: Vocabulary) -> bool:
    """Whether a row under the first row of headings is one too."""
    given = [cell for cell in row if cell]
    if not given:
        return False
    if all(exact_role(cell, words) for cell in given):
        return any(not exact_role(cell, words) for cell in first) and _has_room(row, first, words)
    if len(given) == 1 and not words.meaning("units", given[0]):
        return False
    if row[0] and not exact_role(row[0], words) and (first[0] or is_label(row[0], words)):
        return bool(words.meaning("units", row[0])) and not any(map(looks_like_a_number, row))
    rest = [cell for cell in row[1:] if cell and not exact_role(cell, words)]
    if not any(map(looks_like_a_number, rest)):
        return not any(cell in words.marks for cell in rest) and _has_room(row, first, words)
    # Numbers are headings if all are years, or all ages. A row of data has some label too.
    is_headed = not row[0] or bool(exact_role(row[0], words))
    is_headed &= _has_room(row, first, words)
    return is_headed and any(fits(role, rest, words, 1) for role in ("year", "age"))


def _has_room(row: Sequence[str], first: Sequence[str], words: Vocabulary) -> bool:
    """A title stands over the name of a column of labels, where a row of headings is empty."""
    return all(
        not above
        or exact_role(above, words)
        or is_label(above, words)
        or not exact_role(cell, words)
        for above, cell in zip(first, row, strict=False)
    )


def _has_years_or_ages(
    headings: Rows, values: dict[int, Facets], sample: Rows, words: Vocabulary
) -> bool:
    if any(facets.keys() & {"year", "age"} for facets in values.values()):
        return True
    for index, name in enumerate(own_names(headings)):
        cells = [row[index] for row in sample]
        if index in values:
            continue
        if exact_role(name, words) in ("year", "age"):
            return True
        roles = roles_in(name, words) if name else ("year", "age")
        is_dated = "year" in roles and not name
        if any(fits(role, cells, words) for role in roles if role == "age" or is_dated):
            return True
        is_worded = len(set(cells)) > 2 and not all(map(looks_like_a_number, cells))
        if is_worded and fits("age", cells, words, 0.9):
            return True
    return False
