"""Period tables of the Human Mortality Database. Counts are persons."""

from agewise.errors import AgewiseError
from agewise.sources.parsing.cells import Field
from agewise.sources.places import register_places
from agewise.sources.raw import Format, Loader, Range, RawTable
from agewise.sources.readers import hmd_files
from agewise.sources.readers.hmd_files import is_layout_folder as is_layout_folder
from agewise.sources.readers.life_tables import (
    LIFE_TABLE_RANGES,
    LIFE_TABLE_TYPES,
    life_table_fields,
    settle_survivors,
)

_OPEN_AGE = 110
_KEYS = {
    "location_id": "integer",
    "location_name": "varchar",
    "iso3": "varchar",
    "year": "integer",
    "age": "integer",
    "age_span": "integer",
}

TABLES = RawTable(
    "hmd_tables",
    {
        **_KEYS,
        "measure": "varchar",
        "is_before_change": "boolean",
        "female": "double",
        "male": "double",
    },
    ["location_name", "measure", "if(is_before_change, year, null)"],
    "year",
    "age",
    whole_life="measure <> 'births'",
    counts="if(measure = 'mx', null, female + male)",
    ranges=[
        rule
        for sex in ("female", "male")
        for rule in (
            Range(f"{sex} count", sex, 0, 3e8, "measure <> 'mx'"),
            # One death in a few days of exposure gives a rate in the hundreds.
            Range(f"{sex} death rate", sex, 0, 1000, "measure = 'mx'"),
            Range(f"{sex} death rate under age 60", sex, 0, 2, "measure = 'mx' and age < 60"),
        )
    ],
)
LIFE_TABLES = RawTable(
    "hmd_life_tables",
    {**_KEYS, "sex": "varchar", **LIFE_TABLE_TYPES},
    ["location_name", "sex"],
    "year",
    "age",
    ranges=LIFE_TABLE_RANGES,
)
# A life table gives its rates, as `table_mx`. The first and last groups of years may be short.
GROUPED_TABLES = RawTable(
    "hmd_grouped_tables",
    {
        **_KEYS,
        "year_span": "integer",
        "usual_year_span": "integer",
        "usual_age_span": "integer",
        "measure": "varchar",
        "is_before_change": "boolean",
        "sex": "varchar",
        "value": "double",
    },
    [
        *("location_name", "measure", "sex", "if(is_before_change, year, null)"),
        "(usual_year_span, usual_age_span)::varchar",
    ],
    # The last year of each group, so that it lies its own span after that of the group before.
    "year",
    "age",
    year_span="year_span",
    counts="if(measure like '%mx', null, value / year_span)",
    ranges=[
        Range("yearly count", "value / year_span", 0, 3e8, "measure not like '%mx'"),
        Range("death rate", "value", 0, 1000, "measure like '%mx'"),
        Range("death rate under age 60", "value", 0, 2, "measure like '%mx' and age < 60"),
    ],
)

_ROWS = "from parsed join places on coalesce(parsed.place, '') = places.place"
_PLACE_AND_AGE = (
    f"location_id, location_name, iso3, age, if(age = {_OPEN_AGE}, null, age_span) as age_span"
)
# `1959-` is the population before a change of territory, and `1959+` after it.
_YEAR_DIGITS = r"regexp_extract(year, '^(\d[,. ]?\d{3})([-+]|[.,]0)?$', 1)"
_YEAR = rf"try_cast(regexp_replace({_YEAR_DIGITS}, '\D', '') as integer)"
_FIRST_YEAR, _LAST_YEAR = (
    rf"coalesce({_YEAR}, try_cast(regexp_extract(year, '^(\d{{4}})[-–](\d{{4}})$', {end}) as int))"
    for end in (1, 2)
)


def _read(loader: Loader) -> None:
    header = loader.header
    is_life_table, content = header.has("qx"), hmd_files.content(header)
    is_grouped = hmd_files.grain(header) != hmd_files.SINGLE
    # A dot stands where there was no exposure, or no data for the year.
    values = (
        life_table_fields(header, optional=True)
        if is_life_table
        else {sex: Field(sex.title(), optional=True) for sex in ("female", "male")}
    )
    loader.parse(
        {
            "place": Field("PopName", "text", optional=not header.has("popname")),
            "year": Field("Year", "text" if is_grouped or content == "population" else "integer"),
            "age": Field("Age", "age", optional=content == "births"),
            **values,
        }
    )
    codes = loader.connection.execute("select distinct place from parsed").fetchall()
    register_places(
        loader,
        {
            code or "": hmd_files.place(code) if code else hmd_files.place_of_file(header)
            for (code,) in codes
        },
    )
    if is_grouped:
        _insert_grouped(loader, content, is_life_table)
        return
    if is_life_table:
        settle_survivors(loader)
        table, described = LIFE_TABLES, "? as sex, year"
    elif content == "population":
        _check_years(loader, f"{_YEAR} is null", "a year")
        table = TABLES
        described = f"? as measure, {_YEAR} as year, ends_with(year, '-') as is_before_change"
    else:
        table, described = TABLES, "? as measure, year, false as is_before_change"
    query = f"select {_PLACE_AND_AGE}, {described}, {', '.join(values)} {_ROWS}"
    loader.insert(table, query, [content])


def _insert_grouped(loader: Loader, content: str, is_life_table: bool) -> None:
    if content == "population":
        _check_years(loader, f"{_YEAR} is null", "a year")
    _check_years(loader, f"({_FIRST_YEAR} <= {_LAST_YEAR}) is not true", "a range of years")
    columns = {content: "mx"} if is_life_table else {"female": "female", "male": "male"}
    for sex, column in columns.items():
        loader.insert(
            GROUPED_TABLES,
            f"""select
                {_PLACE_AND_AGE}, {_LAST_YEAR} as year,
                {_LAST_YEAR} - {_FIRST_YEAR} + 1 as year_span,
                ? as usual_year_span, ? as usual_age_span, ? as measure,
                ends_with(year, '-') as is_before_change, ? as sex, {column} as value
            {_ROWS}""",
            [*hmd_files.grain(loader.header), "table_mx" if is_life_table else content, sex],
        )


def _check_years(loader: Loader, is_faulty: str, wanted: str) -> None:
    unread = loader.connection.execute(f"select year from parsed where {is_faulty} limit 1")
    for (year,) in unread.fetchall():
        raise AgewiseError(f"{loader.header.file.label}, column Year: '{year}' is not {wanted}.")


FORMAT = Format(
    "hmd",
    (TABLES, LIFE_TABLES, GROUPED_TABLES),
    hmd_files.recognise,
    _read,
    "Human Mortality Database (MPIDR, UC Berkeley, INED), CC BY 4.0, or the national database "
    "named in the file",
    superseded=hmd_files.superseded,
)
