"""Keep the flags with which a file marks a break in a series."""

from agewise.sources.readers.tables.raw_table import BREAK_FLAGS
from agewise.sources.readers.tables.table import Table, listed, literal

# Eurostat's `b` among its other flags, as in `112 bp`, and the `[b]` of British statistics.
_IN_CELL = r"\d(b|\s+[cdefnprsuz]*b[cdefnprsuz]*|\s*\[b\])$"
# The same letters, SDMX's status `B`, or either with its label.
_IN_COLUMN = r"(?i)^[cdefnprsuz]{0,2}b[cdefnprsuz]{0,3}($|:)|\bbreak\b"


def is_break_sql(table: Table, has_flags_in_cells: bool) -> str:
    """SQL for whether a row of `cells` is flagged as a break."""
    tests = [f"regexp_matches(cell, {literal(_IN_CELL)})"] if has_flags_in_cells else []
    tests += [
        f"regexp_matches({each.column}, {literal(_IN_COLUMN)})"
        for each in table.with_role("ignored")
        if any(word in each.name.lower() for word in ("flag", "status"))
        and "conf" not in each.name.lower()
    ]
    return " or ".join(tests) or "false"


def keep_break_flags(table: Table) -> None:
    """Store a row for each place, measure and year with a flagged cell, totals among them."""
    flagged = "from facts join place_names using (location_id) where is_break"
    if not table.run(f"select 1 {flagged} limit 1"):
        return
    table.loader.insert(
        BREAK_FLAGS,
        f"select distinct location_id, location_name, measure, year, year_fraction {flagged}",
    )
    found = table.run(f"select distinct location_name, year {flagged} order by all")
    breaks = listed(f"{name} {year}".strip() for name, year in found)
    table.loader.account["breaks"] = f"the file flags a break in the series: {breaks}"
