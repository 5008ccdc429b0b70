"""Join every cell to the meanings of its labels, in the temporary table `facts`."""

from agewise.sources.parsing.statements import RATES
from agewise.sources.readers.tables import people
from agewise.sources.readers.tables.break_flags import is_break_sql
from agewise.sources.readers.tables.contents import Contents, content_dimensions
from agewise.sources.readers.tables.dates import fractions, read_periods
from agewise.sources.readers.tables.places import find_places
from agewise.sources.readers.tables.subgroups import of_subgroups, subgroups
from agewise.sources.readers.tables.table import JOINT, Dimension, Table, key_of
from agewise.sources.readers.tables.values import read_values

_TIMINGS = {
    "content": "string",
    "period": "string",
    "measure": "string",
    "scale": "double",
    "is_by_cohort": "bool",
    "year": "int32",
    "year_fraction": "double",
}
_PLACES = {
    "label": "string",
    "location_id": "int32",
    "location_name": "string",
    "iso3": "string",
    "parent_id": "int32",
    "parent_name": "string",
    "is_part": "bool",
}


def make_facts(
    table: Table, contents: Contents, places: list[Dimension | None], others: list[Dimension]
) -> None:
    describing = content_dimensions(table)
    periods = read_periods(table)
    rows = [
        (
            JOINT.join(key),
            label,
            each.measure,
            each.scale,
            each.is_by_cohort,
            periods[label].year,
            at,
        )
        for key, each in contents.items()
        for label, at in fractions(table, each, periods).items()
    ]
    table.store("timings", _TIMINGS, rows)
    cells = (
        f"from cells join timings on {key_of(describing)} = content "
        f"and {key_of(table.with_role('year'))} = period"
    )
    # A row of totals over years has no other labels.
    if table.one("year") and len(periods) < len(table.with_role("year")[0].labels):
        _forget_labels_outside(table, cells)
    _store_places(table, places)
    are_persons = all(x.measure not in RATES and x.scale == 1 for x in contents.values())
    cells += f" join ages on {people.store_ages(table)} = ages.label"
    value, numbers = read_values(table, cells, are_persons)
    age, form = "ages.age, age_span, form", "form"
    if table.one("cohort") and not table.one("age"):
        age = """timings.year - birth_year as age,
            if(birth_form = 'single', 1, null) as age_span, birth_form as form"""
        form = "birth_form"
    table.run(f"""
        create or replace temp table facts as
        select
            line, location_id, measure, timings.year, year_fraction, sex, {age},
            nullif({people.lexis_sql(table)}, 'square') as lexis, cell = '' as is_empty,
            {is_break_sql(table, bool(numbers))} as is_break,
            {form} = 'unknown' as is_age_unknown,
            -- Dividing by 1,000 is exact where multiplying by its inverse is not.
            case when scale < 1 then {value} / round(1 / scale)
                when scale > 1 then round({value} * scale, 6) else {value} end as value
            {"".join(f", {each.column} as x{index}" for index, each in enumerate(others))}
        {cells}
        join located on {key_of([each for each in places if each])} = located.label
        join sexes on {people.store_sexes(table)} = sexes.label
        join cohorts on {people.store_cohorts(table)} = cohorts.label
        {numbers}
    """)


def _forget_labels_outside(table: Table, cells: str) -> None:
    for each in table.with_role("place", "part", "sex", "age"):
        each.labels = [x for (x,) in table.run(f"select distinct {each.column} {cells} order by 1")]


def _store_places(table: Table, dimensions: list[Dimension | None]) -> None:
    groups, rows = subgroups(table), []
    for key, found in find_places(table, dimensions).items():
        place, parent, is_part = of_subgroups(table, found, groups)
        rows.append((JOINT.join(key), *place, *(parent[:2] if parent else (None, None)), is_part))
    table.store("located", _PLACES, rows)
    names: dict[object, object] = {}
    for _, location_id, name, *_ in rows:
        if names.setdefault(location_id, name) != name:
            table.refuse(f"{name} and {names[location_id]} would get the same id: rename one")
    table.run("""
        create or replace temp table place_names as
        select distinct on (location_id) * exclude (label) from located order by all
    """)
