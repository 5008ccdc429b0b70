"""Reduce a raw table to one row for each series, keeping its worst value and where that is.

Great Expectations works on data frames, and a release is too large for one. Every raw row counts
towards this profile, so an expectation on the profile is an expectation on every row.
"""

import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.sources.raw import RawTable

_ONE = "1::hugeint"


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
    measures = {"repeated": ("max", "row_count - bit_count(starts)", "null")}
    if table.year and table.needs_every_row and not table.allows_gaps:
        step = "coalesce(year - previous_year - year_span, 0)"
        measures["year_gap"] = ("max", f"if(is_excerpt and {step} > 0, 0, abs({step}))", "null")
        if table.allows_excerpts:
            measures["years_skipped"] = ("max", f"if(is_excerpt, {step}, 0)", "null")
    if table.age and not table.allows_gaps:
        measures["overlap"] = (
            "max",
            "if(row_count > bit_count(starts), 0, spans - bit_count(covered))",
            "null",
        )
    if table.age and table.needs_every_row and not table.allows_gaps:
        first_hole = f"bit_count(xor(holes, holes - {_ONE})) - 1"
        measures["missing_ages"] = ("max", "bit_count(holes)", f"if(holes > 0, {first_hole}, null)")
        measures["no_open_group"] = ("max", "(whole_life and open_groups = 0)::integer", "null")
    if table.counts:
        jump = (
            "if(least(total, previous_total) > 0, greatest(total / previous_total, "
            "previous_total / total), 1)"
        )
        # The Emirates grow 350-fold from 1950 to 2100, so distant years say nothing of units.
        jump = f"if(is_excerpt and year - previous_year > 10, 1, {jump})"
        measures["jump"] = ("max", f"coalesce({jump}, 1)", "null")
    for index, rule in enumerate(table.ranges):
        for side in ("min", "max"):
            by_year[f"{side}_{index}"] = f"{side}({rule.column}) filter ({rule.where})"
            measures[f"{side}_{index}"] = (side, f"{side}_{index}", "null")
    summary = [
        f"{side}({value})::double as {name}, arg_{side}("
        f"{{'source_id': source_id, 'year': year, 'previous_year': previous_year, 'age': {at}:"
        f":integer}}, "
        f"{value}) as {name}_at"
        for name, (side, value, at) in measures.items()
    ]
    return connection.execute(f"""
        with years as (
            select dataset, {", ".join(series)}, {table.year or "null::integer"} as year,
                {", ".join(f"{value} as {name}" for name, value in by_year.items())}
            from raw.{table.name}
            where source_id in ({", ".join(map(str, source_ids))})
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
