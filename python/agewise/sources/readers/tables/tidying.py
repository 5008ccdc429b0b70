"""Take out of `facts` the cells that only fill a table's frame, and those of no use."""

from agewise.sources.parsing.periods import date_name
from agewise.sources.parsing.statements import RATES
from agewise.sources.readers.tables.table import Table

_TOTALS = ("births", "net_migration")


def tidy_up(table: Table, is_mixed: bool) -> None:
    """`is_mixed` says that the table holds several measures."""
    found = table.run("""
        select bool_or(is_empty), list(distinct sex), list(distinct form), list(distinct lexis),
            list(distinct measure), count(distinct year_fraction) filter (measure = 'population')
        from facts
    """)[0]
    has_empty, sexes, forms, shapes, measures, dates = found
    if not measures:
        table.refuse(f"there are no rows under the header on line {table.layout.line}")
    if has_empty and is_mixed:
        _drop_padding(table)
    elif has_empty and table.is_tidy and measures == ["population"]:
        # The row is there for this one number, so an empty cell is a slip and no suppression.
        line = table.run("select min(line) from facts where is_empty")[0][0]
        table.refuse_cell(line, "population", "", "is missing")
    if "fertility_rate" in measures:
        _leave_out(table, "measure = 'fertility_rate' and sex = 'male'", "of men's fertility")
    for role, column, labels in (("sex", "sex", sexes), ("age", "form", forms)):
        if "empty" in labels:
            _fill_empty_labels(table, role, column)
    if "fertility_rate" in measures:
        _leave_out(table, "measure = 'fertility_rate' and age is null", "of fertility at all ages")
        _of_women(table)
    if "unknown" in sexes:
        _leave_out(table, "sex = 'unknown'", "of unknown sex")
    if "unknown" in forms:
        _leave_out(table, f"form = 'unknown' and measure in {RATES}", "of rates at unknown ages")
        table.run("delete from facts where form = 'unknown' and coalesce(value, 0) = 0")
    if shapes != [None]:
        _settle_shapes(table, set(shapes))
    if dates > 1:
        _keep_one_count_a_year(table)


def _drop_padding(table: Table) -> None:
    """Measures side by side seldom have the same years and ages, and empty cells make up for it."""
    table.run(f"""
        delete from facts where is_empty and (
            measure in {(*_TOTALS, "fertility_rate")} or rowid in (
                select rowid from facts qualify
                bool_and(is_empty) over (partition by location_id, measure, year, sex, age is null)
            )
        )
    """)


def _leave_out(table: Table, condition: str, what: str) -> None:
    gone = table.run(f"delete from facts where {condition} returning value")
    if count := sum(bool(value) for (value,) in gone):
        table.warn(f"{count:,} values {what} are not used")


def _fill_empty_labels(table: Table, role: str, column: str) -> None:
    exempt = (*_TOTALS, "fertility_rate") if role == "sex" else _TOTALS
    query = f"select min(line) from facts where {column} = 'empty' and measure not in {exempt}"
    if line := table.run(query)[0][0]:
        table.refuse_cell(line, table.with_role(role)[0].name, "", "is missing")
    total = "both" if role == "sex" else "total"
    table.run(f"update facts set {column} = '{total}' where {column} = 'empty'")


def _of_women(table: Table) -> None:
    table.run("""
        delete from facts where rowid in (
            select rowid from facts where measure = 'fertility_rate' qualify
            sex = 'both' and bool_or(sex = 'female') over (partition by location_id, year)
        );
        update facts set sex = 'female' where measure = 'fertility_rate'
    """)


def _settle_shapes(table: Table, shapes: set[str]) -> None:
    if table.one("cohort") and table.one("age") and "upper" not in shapes:
        # Each age has one year of birth, so it is the age reached in the year. In agewise's own
        # layout the age is that at the event, whatever stands beside it.
        shape = None if table.is_tidy else "cohort"
        table.run("update facts set lexis = ? where lexis = 'lower'", shape)
    if table.one("cohort") and not table.one("age"):
        # On 1 January nobody has had the year's birthday.
        stock = "measure = 'population' and year_fraction = 0"
        table.run(f"update facts set age = age - 1, lexis = null where {stock}")
        _leave_out(table, f"{stock} and age < 0", "of those not yet born")
    table.run("""
        update facts set lexis = null where measure = 'population'
            and year_fraction in (0, 1) and lexis <> 'total'
    """)


def _keep_one_count_a_year(table: Table) -> None:
    gone = table.run("""
        delete from facts where rowid in (
            select rowid from facts where measure = 'population' qualify
            year_fraction > min(year_fraction) over (partition by location_id, year)
        ) returning year_fraction
    """)
    if days := sorted({fraction for (fraction,) in gone}):
        names = ", ".join(map(date_name, days))
        table.warn(f"the first count of each year is read, and not those at {names}")
