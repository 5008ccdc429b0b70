"""Make the view `cells`, with a row for each number, and list its dimensions."""

from agewise.sources.parsing.numbers import looks_like_a_number
from agewise.sources.readers.tables.columns import stacks_of
from agewise.sources.readers.tables.headings import exact_role, roles_in
from agewise.sources.readers.tables.other_dimensions import select_rows
from agewise.sources.readers.tables.roles import ENOUGH_NUMBERS, assign_roles
from agewise.sources.readers.tables.table import Dimension, Table

_FACETS = ("year", "sex", "age", "measure", "rest")


def find_dimensions(table: Table, sections: list[str]) -> None:
    layout = table.layout
    headings = _heading_labels(table)
    names = [" ".join(filter(None, stack)) for stack in stacks_of(layout.headings)]
    table.store(
        "headings",
        {"position": "int32", "heading": "string", **{f"h_{x}": "string" for x in headings}},
        zip(layout.values, (names[i] for i in layout.values), *headings.values(), strict=True),
    )
    values = ", ".join(f"c{index}" for index in layout.values)
    table.run(f"""
        create or replace temp view every_cell as
        from (
            select * exclude ({values}), unnest({list(layout.values)}) as position,
                unnest([{values}]) as cell
            from body
        ) join headings using (position)
    """)
    for facet, labels in headings.items():
        name = _name_of_rest(table) if facet == "rest" else facet
        role = None if facet == "rest" else facet
        table.dimensions.append(Dimension(name, f"h_{facet}", list(dict.fromkeys(labels)), role))
    for facet in sections:
        labels, role = _labels(table, f"s_{facet}"), None if facet == "rest" else facet
        table.dimensions.append(Dimension(role or "blocks", f"s_{facet}", labels, role))
    for index, name in enumerate(layout.names):
        if index not in layout.values:
            cells = [row[layout.columns[index]] for row in layout.sample]
            is_figures = all(map(looks_like_a_number, cells)) and not roles_in(name, table.words)
            labels = _labels(table, f"c{index}", ENOUGH_NUMBERS if is_figures else None)
            name = name.partition("\\")[0] or str(index + 1)
            if any(labels):
                table.dimensions.append(Dimension(name, f"c{index}", labels, index=index))
    select_rows(table)
    assign_roles(table)


def _labels(table: Table, column: str, most: int | None = None) -> list[str]:
    limit = f"limit {most}" if most else ""
    return sorted(label for (label,) in table.run(f"select distinct {column} from body {limit}"))


def _heading_labels(table: Table) -> dict[str, list[str]]:
    """Each facet's label for each column of numbers. One that lacks a facet is its total."""
    columns = list(table.layout.values.values())
    facets = [facet for facet in _FACETS if any(column.get(facet) for column in columns)]
    # "Total" beside "Men" is a sex. With nothing of that kind beside it, it is a total of places.
    if "rest" not in facets and all("total" in column for column in columns) and "year" in facets:
        facets.append("rest")

    def label(column: dict[str, str], facet: str) -> str:
        if facet in column or facet == "measure":
            return column.get(facet, "")
        return column.get("total", "") if facet == "rest" else "Total"

    return {facet: [label(column, facet) for column in columns] for facet in facets}


def _name_of_rest(table: Table) -> str:
    """The name of what runs across the columns, which may stand above them or before a `\\`."""
    layout = table.layout
    stack = stacks_of(layout.headings)[min(layout.values)]
    names = [name.partition("\\")[2] for name in layout.names] + stack
    is_place = (name for name in names if exact_role(name, table.words) in ("place", "part"))
    return next(is_place, "headings")
