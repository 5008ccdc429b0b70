"""The UN's own CSV files by single age and year, as in WPP 2022 and 2024. Counts are thousands."""

import logging
import re

from agewise.errors import AgewiseError
from agewise.sources.cells import Field
from agewise.sources.life_tables import (
    LIFE_TABLE_RANGES,
    LIFE_TABLE_TYPES,
    life_table_fields,
    settle_survivors,
)
from agewise.sources.raw import Format, Loader, Range, RawTable
from agewise.sources.text import Header

log = logging.getLogger(__name__)

LICENCE = "UN Population Division, World Population Prospects, CC BY 3.0 IGO"

_BY_AGE = {"location_id": "integer", "year": "integer", "age": "integer", "age_span": "integer"}
_COUNTS = {**_BY_AGE, "female": "double", "male": "double"}
_INDICATORS = {
    "population": "TPopulation1Jan",
    "births": "Births",
    "deaths": "Deaths",
    "net_migration": "NetMigrations",
    "tfr": "TFR",
    "sex_ratio_at_birth": "SRB",
    "e0": "LEx",
}
# No age of either sex has ever held 300 million people, so more than this is not thousands.
_COUNT_RANGES = [Range(f"{sex} count in thousands", sex, 0, 3e5) for sex in ("female", "male")]

LOCATIONS = RawTable(
    "un_locations",
    {
        "location_id": "integer",
        "location_name": "varchar",
        "iso3": "varchar",
        "location_type": "varchar",
        "parent_id": "integer",
        "notes": "varchar",
        "kind": "varchar",
        "release_year": "integer",
        "first_year": "integer",
        "last_year": "integer",
    },
    series=["source_id", "location_id"],
)
POPULATION = RawTable(
    "un_population",
    {**_COUNTS, "is_mid_year": "boolean"},
    ["location_id", "is_mid_year"],
    "year",
    "age",
    ranges=_COUNT_RANGES,
    counts="female + male",
)
DEATHS = RawTable(
    "un_deaths",
    _COUNTS,
    ["location_id"],
    "year",
    "age",
    ranges=_COUNT_RANGES,
    counts="female + male",
)
LIFE_TABLES = RawTable(
    "un_life_tables",
    {**_BY_AGE, "sex": "varchar", **LIFE_TABLE_TYPES},
    ["location_id", "sex"],
    "year",
    "age",
    ranges=LIFE_TABLE_RANGES,
)
FERTILITY = RawTable(
    "un_fertility",
    {**_BY_AGE, "asfr": "double"},
    ["location_id"],
    "year",
    "age",
    whole_life="false",
    ranges=[Range("births per 1,000 women", "asfr", 0, 1000)],
)
INDICATORS = RawTable(
    "un_indicators",
    {"location_id": "integer", "year": "integer", **dict.fromkeys(_INDICATORS, "double")},
    ["location_id"],
    "year",
    ranges=[
        Range("population in thousands", "population", 0, 3e7),
        Range("births in thousands", "births", 0, 5e5),
        Range("deaths in thousands", "deaths", 0, 5e5),
        Range("total fertility", "tfr", 0, 15),
        Range("boys per 100 girls", "sex_ratio_at_birth", 50, 200),
    ],
)

# Each kind of file: the part of its name, and the columns, that give it away.
_KINDS = {
    "indicators": ("demographic_indicators", ("tpopulation1jan", "netmigrations")),
    "population": ("bysingleagesex", ("popmale", "popfemale")),
    "deaths": ("deathsbysingleagesex", ("deathmale", "deathfemale")),
    "life_tables": ("life_table_complete", ("mx", "qx")),
    "fertility": ("fertility_by_age1", ("asfr",)),
}
# These share their columns with files that are read, and mean something else.
_LOOKALIKES = re.compile("percentage|exposure|age5|abridged|totalpopulation|_notes", re.IGNORECASE)


def release_year(name: str) -> int | None:
    """The release that a file name such as `WPP2024_…` states."""
    match = re.match(r"wpp[_ -]?(\d{4})", name, re.IGNORECASE)
    return int(match[1]) if match else None


def _kind(header: Header) -> str | None:
    for kind, (_, columns) in _KINDS.items():
        if header.first_of(*columns):
            return kind
    named = [kind for kind, (part, _) in _KINDS.items() if part in header.file.name.lower()]
    return named[-1] if named else None


def _recognise(header: Header) -> bool:
    marks = ("locid", "time", "varid", "variant", "loctypename", "iso3_code", "agegrpstart")
    if sum(map(header.has, marks)) < 2 or _LOOKALIKES.search(header.file.name):
        return False
    is_grouped = any(row.get("agegrpspan") == "5" for row in header.sample)
    return _kind(header) is not None and not is_grouped


def _value_fields(header: Header, kind: str) -> dict[str, Field]:
    if kind == "indicators":
        # The last year has a population and no events.
        return {
            name: Field(column, optional=header.has(column.lower()))
            for name, column in _INDICATORS.items()
        }
    fields = {"age": Field("AgeGrp", "age")}
    if header.has("agegrpstart", "agegrpspan") or not header.has("agegrp"):
        fields = {
            "age": Field("AgeGrpStart", "integer"),
            "age_span": Field("AgeGrpSpan", "integer"),
        }
    if kind == "fertility":
        return {**fields, "asfr": Field("ASFR")}
    if kind == "life_tables":
        return {**fields, "sex": Field("Sex", "sex"), **life_table_fields(header)}
    prefix = "Pop" if kind == "population" else "Death"
    return {**fields, "female": Field(f"{prefix}Female"), "male": Field(f"{prefix}Male")}


def _is_mid_year(header: Header) -> bool:
    name = header.file.name.lower()
    if "1january" in name or "populationbysingleagesex" in name:
        return "1january" not in name
    if not header.has("midperiod"):
        raise AgewiseError(
            f"{header.file.label}: neither the file's name nor a column MidPeriod says whether "
            "this population is at 1 January or mid-year. Give the file its UN name back."
        )
    return any(re.search(r"[.,]50*$", row.get("midperiod", "")) for row in header.sample)


def _read(loader: Loader) -> None:
    header = loader.header
    kind = _kind(header) or ""
    values = _value_fields(header, kind)
    variant = Field("VarID", "integer") if header.has("varid") else Field("Variant", "text", True)
    loader.parse(
        {
            "location_id": Field("LocID", "integer"),
            "location_name": Field("Location", "text"),
            "iso3": Field("ISO3_code", "text", optional=True),
            "location_type": Field("LocTypeName", "text", optional=True),
            "parent_id": Field("ParentID", "integer", optional=True),
            "notes": Field("Notes", "text", optional=True),
            "variant": variant,
            "year": Field("Time", "integer"),
            **values,
        }
    )
    is_medium = (
        "variant = 2"
        if header.has("varid")
        else "coalesce(lower(variant) in ('medium', 'estimates'), true)"
    )
    if kind == "life_tables":
        settle_survivors(loader)
    columns = ["location_id", "year", *(name for name in values if name != "age_span")]
    if "age" in values:
        columns.append("nullif(age_span, -1) as age_span")
    if kind == "population":
        columns.append(f"{_is_mid_year(header)} as is_mid_year")
    table = next(table for table in FORMAT.tables if table.name == f"un_{kind}")
    kept = loader.insert(table, f"select {', '.join(columns)} from parsed where {is_medium}")
    if kept < loader.rows:
        log.info(
            "%s: %d rows of variants other than the medium are not used.",
            *(header.file.label, loader.rows - kept),
        )
    if any("fictional" in row.get("notes", "").lower() for row in header.sample):
        loader.licence = "Fictional data, generated by agewise"
    few_rows_a_year = "age % 25 = 0" if "age" in values else "true"
    loader.insert(
        LOCATIONS,
        f"""select
            location_id, any_value(location_name) as location_name, any_value(iso3) as iso3,
            any_value(location_type) as location_type, any_value(parent_id) as parent_id,
            any_value(notes) as notes, ? as kind, ? as release_year,
            min(year) as first_year, max(year) as last_year
        from parsed where {is_medium} and {few_rows_a_year} group by location_id""",
        [kind, release_year(header.file.name) or release_year(loader.dataset or "")],
    )


FORMAT = Format(
    "un_csv",
    (LOCATIONS, POPULATION, DEATHS, LIFE_TABLES, FERTILITY, INDICATORS),
    _recognise,
    _read,
    LICENCE,
    family="wpp",
)
