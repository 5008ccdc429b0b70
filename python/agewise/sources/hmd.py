"""Period tables of the Human Mortality Database by single age and year. Counts are persons."""

import re

from agewise.errors import AgewiseError
from agewise.sources.cells import Field
from agewise.sources.life_tables import (
    LIFE_TABLE_RANGES,
    LIFE_TABLE_TYPES,
    life_table_fields,
    settle_survivors,
)
from agewise.sources.places import Place, find_country, own_place, register_places
from agewise.sources.raw import Format, Loader, Range, RawTable
from agewise.sources.text import Header

# What a title or a file name calls each table. `death rates` must come before `deaths`.
_MEASURES = {
    "mx": r"death.?rates?|(?<![a-z])mx",
    "deaths": "deaths",
    "exposure": "exposure",
    "population": "population",
    "births": "births",
}
_LIFE_TABLE_SEXES = {
    "female": "females|fltper",
    "male": "males|mltper",
    "both": "total|both|bltper",
}
_CODE = re.compile(r"[A-Z]{3}(_[A-Z]{2,3}|[A-Z]{1,4})?")
_PARTS = {
    "DEUTE": "East Germany",
    "DEUTW": "West Germany",
    "FRACNP": "France, civilians",
    "GBRCENW": "England and Wales, civilians",
    "GBRTENW": "England and Wales",
    "GBR_NIR": "Northern Ireland",
    "GBR_SCO": "Scotland",
    "NZL_MA": "New Zealand, Maori",
    "NZL_NM": "New Zealand, non-Maori",
}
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


def is_layout_folder(name: str) -> bool:
    """Whether a folder is one of those that the HMD's own downloads sort their files into."""
    tables = r"stats|deaths|exposures|death_rates|mx|population|births|lt_\w+|[fmb]ltper"
    is_table = re.fullmatch(rf"({tables})(_1x1)?", name, re.IGNORECASE)
    return bool(is_table or _is_code(name))


def _is_code(text: str) -> bool:
    return bool(_CODE.fullmatch(text)) and (text in _PARTS or find_country(text) is not None)


def _recognise(header: Header) -> bool:
    has_values = header.has("female", "male") or header.has("mx", "qx", "ex")
    is_cohort = re.search(r"cohort|(^|\.)c(mx|exposures)|ltcoh", _description(header), re.MULTILINE)
    if not header.has("year") or not has_values or header.has("cohort") or is_cohort:
        return False
    if not header.has("age") and _named(_MEASURES, header) != "births":
        return False
    # Tables by groups of years or of ages repeat what the 1x1 tables hold.
    labels = (row.get(column, "") for row in header.sample for column in ("year", "age"))
    return not any(re.fullmatch(r"\d+-\d+", label) for label in labels)


def _description(header: Header) -> str:
    return f"{header.title}\n{header.file.name}".lower()


def _named(patterns: dict[str, str], header: Header) -> str | None:
    """The first pattern that the title holds, or else that the file's name does."""
    # The part before the comma names the population, and may itself say "Total Population".
    title = re.sub(r"^[^,]*,|(total|civilian)( national)? population", "", header.title.lower())
    for text in (title, header.file.name.lower()):
        for name, pattern in patterns.items():
            if re.search(pattern, text):
                return name
    return None


def _place(code: str) -> Place:
    return find_country(code) or own_place(_PARTS.get(code, code))


def _place_of_file(header: Header) -> Place:
    names = [header.file.name.split(".")[0], *reversed(header.file.folders)]
    code = next((name for name in names if _is_code(name)), None)
    if code is not None:
        return _place(code)
    for line in header.title.splitlines():
        if match := re.match(
            r"\W*(.+?),\s*(death|exposure|population|births|life table)", line, re.I
        ):
            return _place(match[1])
    if _is_code(names[0].upper()) or (
        _CODE.fullmatch(names[0]) and header.file.name.count(".") > 1
    ):
        return _place(names[0].upper())
    raise AgewiseError(
        f"{header.file.label}: nothing says which country this is. Keep the title line, or name "
        "the file as the HMD does, such as SWE.Deaths_1x1.txt."
    )


def _read(loader: Loader) -> None:
    header = loader.header
    is_life_table = header.has("qx")
    content = _named(_LIFE_TABLE_SEXES if is_life_table else _MEASURES, header)
    if content is None:
        raise AgewiseError(
            f"{header.file.label}: nothing says what this table holds. Keep the title line, or "
            "name the file as the HMD does, such as SWE.Deaths_1x1.txt or SWE.fltper_1x1.txt."
        )
    # A dot stands where there was no exposure, or no data for the year.
    values = (
        life_table_fields(header, optional=True)
        if is_life_table
        else {sex: Field(sex.title(), optional=True) for sex in ("female", "male")}
    )
    loader.parse(
        {
            "place": Field("PopName", "text", optional=not header.has("popname")),
            "year": Field("Year", "text" if content == "population" else "integer"),
            "age": Field("Age", "age", optional=content == "births"),
            **values,
        }
    )
    codes = loader.connection.execute("select distinct place from parsed").fetchall()
    register_places(
        loader, {code or "": _place(code) if code else _place_of_file(header) for (code,) in codes}
    )
    if is_life_table:
        settle_survivors(loader)
        table, described = LIFE_TABLES, "? as sex, year"
    elif content == "population":
        _check_years(loader)
        table = TABLES
        described = f"? as measure, {_YEAR} as year, ends_with(year, '-') as is_before_change"
    else:
        table, described = TABLES, "? as measure, year, false as is_before_change"
    loader.insert(
        table,
        f"""select
            location_id, location_name, iso3, {described}, age,
            if(age = {_OPEN_AGE}, null, age_span) as age_span, {", ".join(values)}
        from parsed join places on coalesce(parsed.place, '') = places.place""",
        [content],
    )


# `1959-` is the population before a change of territory, and `1959+` after it.
_YEAR_DIGITS = r"regexp_extract(year, '^(\d[,. ]?\d{3})([-+]|[.,]0)?$', 1)"
_YEAR = rf"try_cast(regexp_replace({_YEAR_DIGITS}, '\D', '') as integer)"


def _check_years(loader: Loader) -> None:
    unread = loader.connection.execute(f"select year from parsed where {_YEAR} is null limit 1")
    for (year,) in unread.fetchall():
        raise AgewiseError(f"{loader.header.file.label}, column Year: '{year}' is not a year.")


FORMAT = Format(
    "hmd",
    (TABLES, LIFE_TABLES),
    _recognise,
    _read,
    "Human Mortality Database (MPIDR, UC Berkeley, INED), CC BY 4.0, or the national database "
    "named in the file",
)
