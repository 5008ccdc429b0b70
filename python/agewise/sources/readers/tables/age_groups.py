"""Settle the ages of `facts` that a label alone does not: open classes, widths and subtotals."""

from collections import defaultdict
from itertools import pairwise

from agewise.sources.parsing.statements import RATES
from agewise.sources.readers.tables.table import Table
from agewise.sources.readers.tables.totals import Totals, same

_SERIES = ("location_id", "measure", "year", "sex", "lexis")


def settle_age_groups(table: Table, totals: Totals) -> None:
    if table.run("select 1 from facts where form = 'rest' limit 1"):
        _start_open_classes(table)
    _widen_start_ages(table)
    groups = table.run("select distinct age, age_span from facts where age is not null")
    ends = {(age, span): age + span if span else 999 for age, span in groups}
    wide = [
        group
        for group, end in ends.items()
        if any(group != other and group[0] <= other[0] and ends[other] <= end for other in ends)
    ]
    if wide:
        table.store("wide_groups", {"age": "int32", "age_span": "int32"}, wide)
        _drop_covered_blanks(table)
        _choose_open_group(table, totals)
        _drop_subtotals(totals)


def _start_open_classes(table: Table) -> None:
    """An open class without an age starts where that year's other ages stop."""
    table.run("""
        update facts set age = stops.age
        from (
            select location_id, measure, year,
                coalesce(max(age + age_span) filter (value is not null), max(age + age_span)) as age
            from facts group by all
        ) as stops
        where form = 'rest' and (facts.location_id, facts.measure, facts.year)
            = (stops.location_id, stops.measure, stops.year)
    """)
    rest = "from facts where form = 'rest' and age is null"
    if line := table.run(f"select min(line) {rest} and value > 0")[0][0]:
        table.warn(
            "an open age class with no other ages, to say where it starts, is not used", line
        )
    table.run(f"delete {rest}")


def _step(ages: list[int]) -> int | None:
    """The width of groups that are named by their first ages, as 0, 1, 5, 10 are."""
    starts = [age for age in ages if age != 1]
    steps = {later - earlier for earlier, later in pairwise(starts)}
    is_regular = len(starts) > 2 and steps <= {5, 10} and starts[0] % 5 == 0
    return min(steps) if is_regular and len(steps) == 1 else None


def _widen_start_ages(table: Table) -> None:
    series = table.run("""
        select location_id, measure, list(distinct age order by age)
        from facts where age is not null group by all
        having bool_and(form <> 'range' or (age = 0 and age_span = 1))
    """)
    everywhere = defaultdict(set)
    for _, measure, ages in series:
        everywhere[measure].update(ages)
    rows = []
    for location_id, measure, own in series:
        # A small place may lack some groups, which the others show.
        ages = own if _step(own) else sorted(everywhere[measure])
        if step := _step(ages):
            rows.append((location_id, measure, step, 1 in ages))
    if not rows:
        return
    types = {"place": "int32", "name": "string", "step": "int32", "has_infants": "bool"}
    table.store("steps", types, rows)
    table.run("""
        update facts
        set age_span = case
            when age = 1 then step - 1 when age = 0 and has_infants then 1 else step end
        from steps where location_id = place and measure = name and form = 'single'
    """)
    table.loader.account["age groups"] = "named by their first ages"


def _within(outer: str, inner: str) -> str:
    def end(group: str) -> str:
        return f"coalesce({group}.age + {group}.age_span, 999)"

    return f"""{same(_SERIES, outer, inner)} and {inner}.age >= {outer}.age
        and {end(inner)} <= {end(outer)}
        and ({inner}.age > {outer}.age or {end(inner)} < {end(outer)})"""


_WIDE = f"""(
    select facts.rowid as id, facts.* from facts
    semi join wide_groups on {same(("age", "age_span"), "facts", "wide_groups")}
)"""


def _drop_covered_blanks(table: Table) -> None:
    """A table with room for several groupings marks as missing those that a place does not use."""
    table.run(f"""
        delete from facts where rowid in (
            select wide.id from {_WIDE} as wide semi join facts as part on {_within("wide", "part")}
            where wide.value is null
        );
        delete from facts where rowid in (
            select unnest(list(part.rowid))
            from {_WIDE} as wide join facts as part on {_within("wide", "part")}
            group by wide.id having count(part.value) = 0
        )
    """)


def _choose_open_group(table: Table, totals: Totals) -> None:
    """Ages within the last open group do not reach the end of life, so the group is read."""
    gone = table.run(f"""
        delete from facts where rowid in (
            select unnest(ids) from (
                select list(part.rowid) as ids, any_value(wide.value) as value, count(*) as terms,
                    any_value(wide.measure) as measure, sum(part.value) as parts
                from {_WIDE} as wide join facts as part on {_within("wide", "part")}
                where wide.age_span is null and wide.age > 0
                group by wide.id having count(part.value) filter (part.age_span is null) = 0
            )
            where measure in {RATES} or parts <= value + {totals.tolerance()}
        ) returning age, value
    """)
    if ages := [age for age, value in gone if value is not None]:
        table.warn(
            f"{len(ages):,} rows of ages from {min(ages)} lie within an open group and have none "
            "above them, so the open group is read instead"
        )


def _drop_subtotals(totals: Totals) -> None:
    totals.drop(
        "subtotals of ages",
        f"""with pairs as (
            select wide.id, part.rowid as part_id, part.age, part.age_span, part.value
            from {_WIDE} as wide join facts as part on {_within("wide", "part")}
        ),
        sums as (
            select id, sum(value) as parts, count(*) as terms, count(value) = count(*) as is_whole,
                sum(age_span) as width, bool_or(age_span is null) as is_open
            from pairs where part_id not in (select id from pairs) group by id
        )
        select wide.*, parts, terms, is_whole from {_WIDE} as wide join sums using (id)
        -- What neither is filled by its parts nor equals their sum is a fault, left for the checks.
        where is_open or width = age_span or (age = 0 and age_span is null) or not is_whole
            or (measure not in {RATES} and abs(value - parts) <= {totals.tolerance()})""",
    )
