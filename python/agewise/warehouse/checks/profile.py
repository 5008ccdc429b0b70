"""Reduce a raw table to one row for each series, keeping its worst value and where that is.

Great Expectations works on data frames, and a release is too large for one. Every raw row counts
towards this profile, so an expectation on the profile is an expectation on every row.
"""

import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.sources.formats import SIDE_TABLES
from agewise.sources.raw import Range, RawTable

_ONE = "1::hugeint"


def range_columns(values: Range) -> tuple[str, str]:
    """The profile's columns for the lowest and the highest of these values."""
    return f"lowest_{values.identifier}", f"highest_{values.identifier}"


def measures(table: RawTable) -> dict[str, tuple[str, str, str]]:
    """The profile's columns, each with its aggregate, its value in a year, and the age at fault."""
    found = {"repeated_rows": ("max", "row_count - bit_count(starts)", "null")}
    if table.year and table.needs_every_row and not table.allows_gaps:
        step = "coalesce(year - previous_year - year_span, 0)"
        found["year_gap"] = ("max", f"if(is_excerpt and {step} > 0, 0, abs({step}))", "null")
        if table.allows_excerpts:
            found["years_skipped"] = ("max", f"if(is_excerpt, {step}, 0)", "null")
    if table.age and not table.allows_gaps:
        found["overlapping_ages"] = (
            "max",
            "if(row_count > bit_count(starts), 0, spans - bit_count(covered))",
            "null",
        )
    if table.age and table.needs_every_row and not table.allows_gaps:
        first_hole = f"bit_count(xor(holes, holes - {_ONE})) - 1"
        found["missing_ages"] = ("max", "bit_count(holes)", f"if(holes > 0, {first_hole}, null)")
        found["no_open_group"] = ("max", "(whole_life and open_groups = 0)::integer", "null")
    if table.counts:
        jump = (
            "if(least(total, previous_total) > 0, greatest(total / previous_total, "
            "previous_total / total), 1)"
        )
        # The Emirates grow 350-fold from 1950 to 2100, so distant years say nothing of units.
        jump = f"if(is_excerpt and year - previous_year > 10, 1, {jump})"
        found["largest_jump"] = ("max", f"coalesce({jump}, 1)", "null")
    for index, values in enumerate(table.ranges):
        for side, column in zip(("min", "max"), range_columns(values), strict=True):
            found[column] = (side, f"{side}_{index}", "null")
    return found


def profile(connection: DuckDBPyConnection, table: RawTable, source_ids: list[int]) -> pd.DataFrame:
    """Each measure `x` comes with `x_at`: the file, the year and, if known, the age at fault."""
    series = [f"{part} as key_{index}" for index, part in enumerate(table.series)]
    keys = ", ".join(["dataset", *(f"key_{index}" for index in range(len(series)))])
    age, span = (table.age, f"coalesce({table.age}_span, 1)") if table.age else ("0", "1")
    # A set of ages is held as the bits of one number, which spares a sort of the whole table.
    start = f"least(greatest(coalesce({age}, 0), 0), 125)::hugeint"
    width = f"least(greatest({span}, 1), 126 - {start})::hugeint"
    by_year = {
        "source_id": "min(source_id)",
        "year_span": f"min({table.year_span})",
        "whole_life": f"bool_or({table.whole_life})",
        "row_count": "count(*)",
        "starts": f"bit_or({_ONE} << {start})",
        "covered": f"bit_or((({_ONE} << {width}) - {_ONE}) << {start})",
        "past_oldest": f"max({start} + {width})",
        "youngest": f"min({start})",
        "spans": f"sum({span})",
        "open_groups": f"count(*) filter ({table.age}_span is null)" if table.age else "1",
        "total": f"sum({table.counts})" if table.counts else "null::double",
    }
    for index, values in enumerate(table.ranges):
        for side in ("min", "max"):
            by_year[f"{side}_{index}"] = f"{side}({values.column}) filter ({values.where})"
    rows = f"from raw.{table.name} where source_id in ({', '.join(map(str, source_ids))})"
    if table in SIDE_TABLES and "source_id" not in table.key:
        # Each file keeps the rows that it shares with another, and staging counts them once.
        rows = f"select * exclude (source_id), min(source_id) as source_id {rows} group by all"
    summary = [
        f"{side}({value})::double as {name}, arg_{side}({{'source_id': source_id, 'year': year, "
        f"'previous_year': previous_year, 'age': {at}::integer}}, {value}) as {name}_at"
        for name, (side, value, at) in measures(table).items()
    ]
    return connection.execute(f"""
        with years as (
            select dataset, {", ".join(series)}, {table.year or "null::integer"} as year,
                {", ".join(f"{value} as {name}" for name, value in by_year.items())}
            from ({rows})
            group by all
        ),
        neighbours as (
            select *,
                lag(year) over (series order by year) as previous_year,
                lag(total) over (series order by year) as previous_total,
                {table.allows_excerpts} and 3 * sum(year_span) over series
                <= 2 * (max(year + year_span) over series - min(year) over series) as is_excerpt,
                ({_ONE} << max(past_oldest) over series)
                - ({_ONE} << if(whole_life, 0, min(youngest) over series)) as expected
            from years
            window series as (partition by {keys})
        ),
        gaps as (select *, expected & ~covered as holes from neighbours)
        select {keys}, {", ".join(summary)} from gaps group by all order by {keys}
    """).df()
