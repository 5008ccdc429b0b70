"""Dimensions that agewise has no use for. None is summed or picked from without a word."""

from agewise.sources.parsing.numbers import looks_like_a_number
from agewise.sources.parsing.statements import RATES, read_statement
from agewise.sources.readers.tables.contents import Contents
from agewise.sources.readers.tables.headings import is_code, roles_in
from agewise.sources.readers.tables.place_names import same_spelling
from agewise.sources.readers.tables.table import Dimension, Table, listed, literal

_KEY = "location_id, measure, year, year_fraction, sex, age, age_span, form, lexis"


def _named(table: Table, name: str) -> Dimension | None:
    return next((x for x in table.dimensions if same_spelling(x.name) == same_spelling(name)), None)


def select_rows(table: Table) -> None:
    """Make the view `cells`, of those that `--select` leaves."""
    conditions = []
    for name, _, wanted in (choice.partition("=") for choice in table.answers.select or ()):
        if dimension := _named(table, name):
            found = [x for x in dimension.labels if same_spelling(x) == same_spelling(wanted)]
            if not found:
                table.refuse(f"{dimension.name} has no '{wanted}', only {listed(dimension.labels)}")
            conditions.append(f"{dimension.column} in ({', '.join(map(literal, found))})")
            table.loader.account[f"selected {dimension.name}"] = found[0]
    where = " and ".join(conditions) or "true"
    table.run(f"create or replace temp view cells as from every_cell where {where}")
    for each in table.dimensions if conditions else ():
        each.labels = [
            x for (x,) in table.run(f"select distinct {each.column} from cells order by 1")
        ]
        if not each.labels:
            table.refuse("no row has all that --select asks for")


def other_dimensions(
    table: Table, places: list[Dimension | None], contents: Contents
) -> list[Dimension]:
    """Those that might tell apart two cells of one place, measure, year, sex and age."""
    roles = [None, "subgroup", "date", "place", "part"]
    if len({content.measure for content in contents.values()}) < len(contents):
        roles += ["measure", "unit"]
    found = [x for x in table.with_role(*roles) if x.varies and not any(x is y for y in places)]
    # Labels before codes, as messages should name those.
    return sorted(found, key=lambda each: sum(map(_has_digits, each.labels)) / len(each.labels))


def _has_digits(label: str) -> bool:
    return label.isupper() or any(map(str.isdigit, label))


def _is_figures(dimension: Dimension) -> bool:
    return 2 * sum(map(looks_like_a_number, dimension.labels)) > len(dimension.labels)


def settle_others(table: Table, others: list[Dimension]) -> None:
    """Leave one row of `facts` for each key. Column `x0` holds the label of the first dimension."""
    columns = {f"x{index}": each for index, each in enumerate(others)}
    summed = [_named(table, name) for name in table.answers.sum_over or ()]
    for column, dimension in columns.items():
        totals = [x for x in dimension.labels if _is_total(table, x)]
        if len(totals) == 1 and _splits(table, column):
            # A key that lacks its total is absent, as its parts may be only some of them.
            table.run(f"delete from facts where {column} <> ?", totals[0])
            rest = listed(label for label in dimension.labels if label != totals[0])
            table.warn(f"of {dimension.name}, '{totals[0]}' is read and not {rest}")
    if to_sum := [name for name, each in columns.items() if any(each is x for x in summed)]:
        _sum_over(table, to_sum, columns)
    for column, dimension in columns.items():
        if _splits(table, column) and not _counts_rows(table, dimension):
            table.refuse(
                f"it is also by {dimension.name} ({listed(dimension.labels)}), which agewise does "
                f"not know. Give --select '{dimension.name}={dimension.labels[-1][:60]}' to read "
                f"one, or --sum-over '{dimension.name}' to add them up. If they are places, "
                f'give --labels with [headings] part = ["{dimension.name}"]'
            )


def _is_total(table: Table, label: str) -> bool:
    found = list(table.words.meanings("general", label))
    starts_so = table.words.is_total(label.replace(":", " ").partition(" ")[0]) and len(label) > 1
    return table.words.is_total(label) or starts_so or (found == ["total"] and "," in label)


def _splits(table: Table, column: str) -> bool:
    query = f"select 1 from facts group by {_KEY} having min({column}) <> max({column}) limit 1"
    return bool(table.run(query))


def _counts_rows(table: Table, dimension: Dimension) -> bool:
    """A row's number, or another measure, differs between duplicates without explaining them."""
    return _is_figures(dimension) and len(dimension.labels) > min(table.loader.rows / 2, 500)


def _sum_over(table: Table, names: list[str], columns: dict[str, Dimension]) -> None:
    if table.run(f"from facts where measure in {RATES} limit 1"):
        table.refuse("rates cannot be added up: give --select in place of --sum-over")
    # A code goes with its label.
    twins = [
        column
        for column in columns
        if not table.run(
            f"select 1 from facts group by {', '.join(names)} "
            f"having min({column}) <> max({column}) limit 1"
        )
    ]
    table.run(f"""
        create or replace temp table facts as
        select
            * exclude (line, value, is_empty, {", ".join(twins)}),
            min(line) as line, bool_and(is_empty) as is_empty,
            if(count(value) = count(*), sum(value), null) as value,
            {", ".join(f"'' as {column}" for column in twins)}
        from facts group by all
    """)
    table.loader.account["summed over"] = listed(columns[name].name for name in names)


def report_unused(table: Table, places: list[Dimension | None]) -> None:
    """Name the columns that were not read, with a warning for those that look like measures."""
    unused = [x for x in table.with_role(None, "subgroup", "ignored") if x.index is not None]
    if unused:
        table.loader.account["columns not used"] = listed((each.name for each in unused), 40)
    codes = len(places[0].labels) if places[0] else 0
    suspects = []
    for each in unused:
        said = read_statement(each.name, table.words)
        is_label = bool(roles_in(each.name, table.words)) or is_code(each.name, table.words)
        is_unnamed = not table.layout.names[each.index or 0]
        # A code stands before its label.
        is_label = is_label or any(
            other.role
            and other.index == (each.index or 0) + 1
            and len(other.labels) == len(each.labels)
            for other in table.dimensions
        )
        is_free = not (is_label or is_unnamed) and each.varies and len(each.labels) != codes
        if _is_figures(each) and (is_free or said.measures or said.is_other):
            suspects.append(each.name)
    if suspects:
        table.warn(f"columns not used, as no measure of agewise's: {listed(suspects, 20)}")
