"""Tables as statistics offices publish them, and as users keep their own: long, wide or stacked.

`layout` finds the headings, `body` and `blocks` load the rows, `dimensions` and `roles` say what
each label is, and `facts` joins every number to its meanings. The rest prune those facts.
"""

from agewise.errors import QuestionError
from agewise.sources.parsing.statements import RATES
from agewise.sources.parsing.vocabulary import vocabulary
from agewise.sources.raw import Format, Loader
from agewise.sources.readers.tables.age_groups import settle_age_groups
from agewise.sources.readers.tables.blocks import spread_labels
from agewise.sources.readers.tables.body import load_body
from agewise.sources.readers.tables.break_flags import keep_break_flags
from agewise.sources.readers.tables.contents import Content, find_contents
from agewise.sources.readers.tables.dimensions import find_dimensions
from agewise.sources.readers.tables.facts import make_facts
from agewise.sources.readers.tables.layout import Layout
from agewise.sources.readers.tables.other_dimensions import (
    other_dimensions,
    report_unused,
    settle_others,
)
from agewise.sources.readers.tables.places import UNNAMED_TOTAL, place_dimensions
from agewise.sources.readers.tables.raw_table import BREAK_FLAGS, TABLES
from agewise.sources.readers.tables.recognition import is_tidy
from agewise.sources.readers.tables.table import Dimension, Table
from agewise.sources.readers.tables.tidying import tidy_up
from agewise.sources.readers.tables.together import settle
from agewise.sources.readers.tables.totals import Totals

_NOTES_NAMED = 3


def _read(loader: Loader) -> None:
    layout = loader.header
    assert isinstance(layout, Layout)
    words = vocabulary(loader.answers.labels or ())
    titles = [text for text in (layout.file.sheet, *layout.title.splitlines()) if text]
    table = Table(loader, layout, words, titles, is_tidy=is_tidy(layout))
    find_dimensions(table, _load(table))
    places = place_dimensions(table)
    contents = find_contents(table)
    others = other_dimensions(table, places, contents)
    make_facts(table, contents, places, others)
    tidy_up(table, is_mixed=len({content.measure for content in contents.values()}) > 1)
    keep_break_flags(table)
    settle_others(table, others)
    report_unused(table, places)
    _leave_out_totals(table)
    _check_columns(table)
    _check_rates(table, [*contents.values()])
    _insert(table)
    _describe(table, [*contents.values()], places[0])
    if table.questions:
        raise QuestionError("\n".join(dict.fromkeys(table.questions)))


def _load(table: Table) -> list[str]:
    notes = load_body(table)
    sections, remarks = spread_labels(table)
    notes = sorted(notes + remarks)
    table.notes = [text for _, text in notes]
    table.loader.rows, last = table.run("select count(*), max(line) from body")[0]
    if not table.loader.rows:
        table.refuse(f"there are no rows under the header on line {table.layout.line}")
    below = [(line, text) for line, text in notes if line > last]
    for line, text in [note for note in notes if note[0] < last][:_NOTES_NAMED]:
        table.warn(f"passed over as a note: {text[:60].rstrip('.')}", line)
    if below:
        more = f", with the {len(below) - 1} lines below" if len(below) > 1 else ""
        table.warn(f"read as a note{more}: {below[0][1][:60].rstrip('.')}", below[0][0])
    return sections


def _leave_out_totals(table: Table) -> None:
    totals = Totals(table.loader.connection, "facts", "true", "place_names", table.warn)
    if table.run("select 1 from facts where lexis is not null limit 1"):
        totals.leave_out_shapes()
    settle_age_groups(table, totals)
    totals.leave_out_ages_and_sexes()
    is_total = f"location_id = {UNNAMED_TOTAL.location_id}"
    tops = "select location_id from place_names where parent_id is null"
    is_top = f"not {is_total} and location_id in ({tops})"
    across = ("measure", "year", "sex", "age", "age_span", "is_age_unknown", "lexis")
    totals.leave_out("all places, which --place can name,", is_total, is_top, across)
    table.run(f"delete from facts where {is_total}")


def _check_columns(table: Table) -> None:
    if table.one("sex") and table.one("age"):
        return
    repeats, by_age = table.run("""
        select median(times), bool_or(measure not in ('births', 'net_migration')) from (
            select measure, count(*) as times from facts
            group by location_id, measure, year, sex, age, age_span, lexis, is_age_unknown
        )
    """)[0]
    lacks_ages = not (table.one("age") or table.one("cohort"))
    if repeats and repeats > 1:
        name = "age" if lacks_ages and repeats > 2 else "sex" if not table.one("sex") else "age"
        table.refuse(f"the rows repeat, so the column {name} is missing or has no known name")
    if lacks_ages and by_age:
        table.warn("it has no column of ages, so its numbers are read as totals")


def _check_rates(table: Table, contents: list[Content]) -> None:
    """Rates per person are far below 1 at nearly all ages."""
    for measure in dict.fromkeys(
        x.measure for x in contents if x.measure in RATES and not x.has_unit
    ):
        for share, highest, name, year, age in table.run(
            """select avg((value > 1)::int), max(value), arg_max(location_name, value),
                arg_max(year, value), arg_max(age, value)
            from facts join place_names using (location_id)
            where measure = ? and age < 90 and value > 0 having count(*) > 0""",
            measure,
        ):
            if share > 0.1:
                unit = "100,000" if highest > 1000 else "1,000"
                table.ask(
                    f"{measure} is {highest:g} in {name or 'the table'}, {year}, age {age}, "
                    f"too high for a rate per person. If it is per {unit}, give --unit "
                    f"per-{unit.replace(',', '')}, or head the column '{measure} per {unit}'"
                )


def _insert(table: Table) -> None:
    table.loader.insert(
        TABLES,
        """with highest as (
            select location_id, measure, max(age) as age from facts
            where measure not in ('fertility_rate', 'births') group by all
        )
        select
            place_names.*, measure, year, year_fraction, sex, facts.age, age_span, is_age_unknown,
            lexis, value,
            coalesce(form = 'single' and facts.age = highest.age, false) as may_be_open
        from facts
        join place_names using (location_id)
        left join highest using (location_id, measure)""",
    )
    if not table.run("select 1 from facts where value is not null limit 1"):
        table.refuse("no cell holds a number")


def _describe(table: Table, contents: list[Content], place: Dimension | None) -> None:
    layout, account = table.layout, table.loader.account
    across = [x.role or x.name for x in table.dimensions if x.column.startswith("h_") and x.varies]
    across = [name for name in across if name != "measure"]
    shape = f"wide, with {' and '.join(across)} across the columns" if across else "long"
    account["layout"] = f"{'tidy' if table.is_tidy else shape}; headings end on line {layout.line}"
    roles = {role: table.one(role) for role in ("year", "sex", "age", "cohort", "triangle")}
    account["columns"] = ", ".join(
        f"{role}: {each.name}"
        for role, each in ({"place": place} | roles).items()
        if each and each.index is not None
    )
    table.loader.names = {
        content.measure: content.name for content in contents
    } | table.loader.names


FORMAT = Format(
    "tidy",
    (TABLES, BREAK_FLAGS),
    lambda header: isinstance(header, Layout),
    _read,
    "As the file's owner states",
    settle=settle,
    asks=(
        *("counted_at", "measure", "place", "unit", "year", "year_ends"),
        *("select", "sum_over", "labels", "is_for_one_file"),
    ),
)
