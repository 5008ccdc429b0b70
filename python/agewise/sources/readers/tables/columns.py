"""Tell a table's columns of numbers from its columns of labels, by the headings and first rows."""

from collections.abc import Sequence

from agewise.sources.parsing.numbers import looks_like_a_number
from agewise.sources.parsing.statements import COUNTS, RATES, read_statement
from agewise.sources.parsing.vocabulary import Vocabulary
from agewise.sources.readers.tables.headings import (
    Facets,
    exact_role,
    fits,
    is_code,
    roles_in,
    split_heading,
)

Rows = Sequence[Sequence[str]]


def is_value(cell: str, words: Vocabulary) -> bool:
    """A number, or a mark in place of one."""
    mark = cell.lower()
    return looks_like_a_number(cell) or mark in words.marks or mark.startswith(": ")


def own_names(headings: Rows) -> list[str]:
    """The lowest heading over each column."""
    return [next(filter(None, reversed(stack)), "") for stack in zip(*headings, strict=True)]


def stacks_of(headings: Rows) -> list[list[str]]:
    """The headings over each column. An upper one spans the empty cells to its right."""
    stacks: list[list[str]] = []
    before: Sequence[str] = [""] * len(headings)
    for cells in zip(*headings, strict=True):
        first = next((row for row, cell in enumerate(cells) if cell), 0)
        stacks.append([*before[:first], *cells[first:]])
        # An empty column between two others leaves the span as it is.
        before = stacks[-1] if any(cells) else before
    return stacks


def _facets(stack: Sequence[str], words: Vocabulary) -> Facets:
    merged: Facets = {}
    for cell in stack:
        # A cell such as "Sex" over "Men" and "Women" only names the row below.
        if cell and not exact_role(cell, words):
            for facet, label in split_heading(cell, words).items():
                is_joined = facet in ("measure", "rest") and merged.get(facet)
                merged[facet] = f"{merged[facet]} {label}".strip() if is_joined else label
    return merged


def _holds_labels(name: str, facets: Facets, cells: list[str], words: Vocabulary) -> bool:
    if exact_role(name, words):
        return True
    if words.is_total(name):
        return False
    if "year" in facets or "age" in facets:
        # As in age5, over 0, 5, 10.
        is_first_age = cells[:1] == ["0"] and len(set(cells)) > 2 and "year" not in facets
        return is_first_age and all(cell.isdigit() and int(cell) % 5 == 0 for cell in cells)
    said = read_statement(name, words)
    if said.measures and said.has_by:
        return False
    return is_code(name, words) or any(
        fits(role, cells, words) and not (said.measures and role in ("place", "part", "subgroup"))
        for role in roles_in(name, words)
    )


def value_columns(headings: Rows, rows: Rows, words: Vocabulary) -> dict[int, Facets]:
    """The columns to read numbers from, each with what its headings say."""
    names, numeric = own_names(headings), {}
    for index, stack in enumerate(stacks_of(headings)):
        cells = [row[index] for row in rows if row[index]]
        facets = _facets(stack, words)
        # A column named for a measure is one, even if its first cells are at fault.
        is_named = index > 0 and bool(words.meaning("measures", names[index]))
        is_numeric = 2 * sum(is_value(cell, words) for cell in cells) >= len(cells)
        is_numeric &= not cells or "rest" not in facets or any(map(looks_like_a_number, cells))
        if facets and (is_named or is_numeric):
            is_other = read_statement(facets.get("measure", ""), words).is_other
            if not is_other and not _holds_labels(names[index], facets, cells, words):
                numeric[index] = facets
    numeric = _without_rivals(numeric, names, words)
    # SDMX has a column for the label of each value, and leaves it empty.
    filled = {i: x for i, x in numeric.items() if x != {"measure": ""} or any(r[i] for r in rows)}
    numeric = filled or numeric
    if all(facets.keys() <= {"rest", "total"} for facets in numeric.values()):
        # Places, say, across the top. Codes stand among the labels, to the left.
        last_label = max(
            (i for i, name in enumerate(names) if name and i not in numeric), default=0
        )
        return {i: each for i, each in numeric.items() if i > last_label or "total" in each}
    plain = [facets for facets in numeric.values() if not facets.keys() & {"rest", "total"}]
    return {index: each for index, each in numeric.items() if _is_wanted(each, plain, words)}


def _without_rivals(
    numeric: dict[int, Facets], names: list[str], words: Vocabulary
) -> dict[int, Facets]:
    """Leave out the columns that only seem to say what another says plainly."""
    roles = {exact_role(name, words) for name in names}
    # Beside a column of ages and one of deaths, a column `Unnamed: 0` is not of age 0.
    plain = {i: facets for i, facets in numeric.items() if not facets.keys() & roles - {"measure"}}
    numeric = plain if any("measure" in facets for facets in plain.values()) else numeric
    own = {names[index].lower() for index in numeric} & {*COUNTS, *RATES}
    return {
        index: facets
        for index, facets in numeric.items()
        if not names[index].lower().startswith("unnamed")
        and (
            names[index].lower() in own
            or facets.keys() != {"measure"}
            or words.meaning("measures", names[index]) not in own
        )
    }


def _is_wanted(facets: Facets, plain: list[Facets], words: Vocabulary) -> bool:
    """Beside `deaths`, a column `deaths_in_hospital` is something else."""
    if "rest" not in facets:
        return True
    measures = read_statement(facets.get("measure", ""), words).measures
    if not (measures or facets.keys() & {"year", "age", "sex"}):
        return False
    return not any(
        not measures or read_statement(other.get("measure", ""), words).measures == measures
        for other in plain
    )
