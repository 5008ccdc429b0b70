"""Give every row the labels that a table prints once for a block of rows."""

from collections import defaultdict

from agewise.sources.readers.tables.body import Note
from agewise.sources.readers.tables.headings import exact_role, parses, roles_in, split_heading
from agewise.sources.readers.tables.table import Table

# Labels that are left out on purpose are empty on half the rows at least.
_EMPTY_SHARE = 0.45


def spread_labels(table: Table) -> tuple[list[str], list[Note]]:
    """Fill `body`'s labels downwards, and turn lines between blocks into columns of their own.

    Returns the facets that have such a column, `s_sex` for `sex`, and the lines that are notes.
    """
    layout = table.layout
    indexes = [index for index in range(len(layout.columns)) if index not in layout.values]
    if not indexes:
        return [], []
    ignored = [i for i in indexes if roles_in(layout.names[i], table.words)[:1] == ["ignored"]]
    _mark_totals(table, ignored, [index for index in indexes if index not in ignored])
    filled = " + ".join(f"(c{index} <> '')::int" for index in range(len(layout.columns)))
    has_values = f"concat({', '.join(f'c{index}' for index in layout.values)}) <> ''"
    lone = table.run(f"from body where not ({has_values}) and {filled} = 1 order by line")
    left = [index for index in indexes if index < min(layout.values) and index not in ignored]
    # A row with no label at all, and no number, gives units or rules a line.
    labels = ", ".join(f"c{index}" for index in indexes)
    cells = ", ".join(f"c{index}" for index in layout.values)
    table.run(f"delete from body where concat({labels}) = '' and concat({cells}) !~ '.*\\d.*'")
    sparse = _sparse(table, left, has_values)
    # Where a row needs only one label, that label alone is a row without values.
    texts = [
        (line, cell)
        for line, *cells in lone
        for index, cell in enumerate(cells)
        if cell and index not in sparse and not _is_own_label(table, index, cell, left, sparse)
    ]
    if sparse:
        fills = ", ".join(
            f"coalesce(last_value(nullif(c{index}, '') ignore nulls) over (order by line), '') "
            f"as c{index}"
            for index in sparse
        )
        table.run(f"create or replace temp table body as select * replace ({fills}) from body")
    heads = [line for line, *cells in lone if any(cells[index] for index in sparse)]
    if gone := heads + [line for line, _ in texts]:
        table.run("delete from body where line in (select unnest(?))", gone)
    return _add_sections(table, texts)


def _is_own_label(table: Table, index: int, cell: str, left: list[int], sparse: list[int]) -> bool:
    if [each for each in left if each not in sparse] != [index] or table.words.is_total(cell):
        return False
    labels = [list(row.values())[index] for row in table.layout.sample]
    return any(
        parses(role, cell, table.words) and all(parses(role, x, table.words) for x in labels)
        for role in ("age", "year", "sex")
    )


def _mark_totals(table: Table, ignored: list[int], others: list[int]) -> None:
    """A row that a column of notes calls a total is one over the labels that it leaves empty."""
    if len(others) > 1:
        _mark_grand_totals(table, others)
    for index in ignored:
        remarks = table.run(f"select distinct c{index} from body")
        if others and (totals := [text for (text,) in remarks if table.words.is_total(text)]):
            changes = ", ".join(f"c{i} = if(c{i} = '', c{index}, c{i})" for i in others)
            table.run(f"update body set {changes} where list_contains(?, c{index})", totals)


def _mark_grand_totals(table: Table, indexes: list[int]) -> None:
    """A row of numbers that has `Total` first and no other label is the total of all."""
    first, rest = f"c{indexes[0]}", [f"c{index}" for index in indexes[1:]]
    values = ", ".join(f"c{index}" for index in table.layout.values)
    is_bare = f"concat({', '.join(rest)}) = '' and concat({values}) <> ''"
    for (label,) in table.run(f"select distinct {first} from body where {is_bare}"):
        if table.words.is_total(label):
            changes = ", ".join(f"{column} = {first}" for column in rest)
            table.run(f"update body set {changes} where {is_bare} and {first} = ?", label)


def _sparse(table: Table, indexes: list[int], has_values: str) -> list[int]:
    if not indexes:
        return []
    tests = ", ".join(
        f"avg((c{index} = '')::int) filter ({has_values}) >= {_EMPTY_SHARE} "
        f"and min(line) filter (c{index} <> '') <= min(line) filter ({has_values})"
        for index in indexes
    )
    found = table.run(f"select {tests} from body")[0]
    return [index for index, is_sparse in zip(indexes, found, strict=True) if is_sparse]


def _add_sections(table: Table, texts: list[Note]) -> tuple[list[str], list[Note]]:
    if not texts:
        return [], []
    first, last = table.run("select coalesce(min(line), 0), coalesce(max(line), 0) from body")[0]
    sections: dict[str, list[Note]] = defaultdict(list)
    # The first block's label may stand above the headings.
    above = [(0, title) for title in table.titles[-1:] if texts[0][0] > first]
    for line, text in above + texts:
        if line < last and not exact_role(text, table.words):
            facets = split_heading(text, table.words)
            for facet, label in ({"rest": text} if "rest" in facets else facets).items():
                sections[facet].append((line, label))
    if totals := sections.pop("total", None):
        owner = next((facet for facet in ("sex", "age") if facet in sections), "rest")
        sections[owner] = sorted(sections[owner] + totals)
    # A remark between rows heads no block: blocks start with the first row.
    kept = {
        facet: labels
        for facet, labels in sections.items()
        if labels[0][0] < first and labels[-1][0] > 0 and (facet != "rest" or len(labels) > 1)
    }
    for facet, labels in kept.items():
        table.store("sections", {"line": "int64", "label": "string"}, labels)
        table.run(f"""
            create or replace temp table body as
            select body.*, label as s_{facet} from body asof join sections using (line)
        """)
    used = {line for labels in kept.values() for line, _ in labels}
    return list(kept), [(line, text) for line, text in texts if line not in used]
