"""Turn the text of cells into numbers, and marks for missing or suppressed cells into nulls."""

import re

from agewise.sources.parsing.numbers import FLAG, decimal_mark, number_sql
from agewise.sources.readers.tables.table import Table, listed


def read_values(table: Table, cells: str, are_persons: bool) -> tuple[str, str]:
    """SQL for the value of `cell`, and the join that it needs. `cells` are those to be read."""
    # A point is decimal where commas part the cells. Elsewhere it may group thousands.
    odd = "[^-0-9.eE+]" if table.layout.separator == "," else "[^-0-9]"
    is_plain = f"isfinite(try_cast(cell as double)) and not regexp_matches(cell, '{odd}')"
    if not table.run(f"select 1 {cells} where cell <> '' and ({is_plain}) is not true limit 1"):
        return "try_cast(cell as double)", ""
    marks = _marks(table)
    table.store("marks", {"mark": "string", "meaning": "string"}, marks.items())
    table.run(
        rf"""create or replace temp table texts as
        with distinct_cells as (
            select cell, min(line) as line, arg_min(heading, line) as heading, count(*) as times
            {cells} where cell <> '' group by cell
        )
        select
            distinct_cells.*, regexp_replace(cell, ?, '') as digits,
            coalesce(meaning, if(regexp_full_match(cell, ': *[a-z]+|< ?\d+'), 'missing', null))
                as meaning
        from distinct_cells left join marks on lower(cell) = mark""",
        FLAG,
    )
    numbers = "select line, digits as cell from texts where meaning is null"
    decimal = decimal_mark(table.loader.connection, table.layout, numbers, are_persons)
    table.run(f"""
        create or replace temp table numbers as
        select *, case meaning when 'zero' then 0 when 'missing' then null
            else {number_sql("digits", decimal)} end as number
        from texts
    """)
    for line, heading, cell in table.run(
        "select line, heading, cell from numbers "
        "where meaning is null and isfinite(number) is not true order by line limit 1"
    ):
        table.refuse_cell(line, heading, cell, "is not a number")
    _report(table)
    return "number", "left join (select cell, number from numbers) using (cell)"


def _marks(table: Table) -> dict[str, str]:
    """A dash is nil in one office and missing in the next, so only a legend makes it a zero."""
    marks = dict(table.words.marks)
    for note in (*table.titles, *table.notes):
        match = re.fullmatch(r"""["']?([-–—.])["']?[\s=:,;]+(.+)""", note)
        if match and table.words.meanings("legend", match[2]):
            marks |= dict.fromkeys("-–—" if match[1] != "." else ".", "zero")
    return marks


def _report(table: Table) -> None:
    account = table.loader.account
    flagged = table.run("select sum(times) from numbers where meaning is null and digits <> cell")
    if count := flagged[0][0]:
        account["flags"] = f"{count:,} values have a flag, and are read without it"
    marks = table.run("select cell, meaning, times from numbers where meaning > '' order by all")
    if marks:
        account["marks"] = listed(
            f"'{cell}' is {meaning} ({times:,})" for cell, meaning, times in marks
        )
    if any(cell in "-–—" and meaning == "missing" for cell, meaning, _ in marks):
        table.warn(
            'a dash is read as missing. If it means nil, give --labels with [marks] zero = ["-"]'
        )
