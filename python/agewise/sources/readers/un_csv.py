"""The UN's own CSV files, as in WPP 2019, 2022 and 2024. Counts are thousands."""

import logging
import re
from collections.abc import Sequence

import pyarrow as pa

from agewise.errors import AgewiseError
from agewise.sources.parsing.cells import Field
from agewise.sources.parsing.labels import parse_age
from agewise.sources.parsing.text import Header, data_rows
from agewise.sources.places import find_country
from agewise.sources.raw import Format, Loader, PassedOverError
from agewise.sources.readers import un_choice, un_dates, un_grouped, un_names, un_tables
from agewise.sources.readers.life_tables import life_table_fields, settle_survivors
from agewise.sources.readers.un_names import release_year

log = logging.getLogger(__name__)

LICENCE = "UN Population Division, World Population Prospects, CC BY 3.0 IGO"

_MARKS = ("locid", "time", "varid", "variant", "loctypename", "iso3_code", "agegrpstart")
# The columns that give each kind of file away.
_KINDS = {
    "indicators": ("tpopulation1jan", "netmigrations"),
    "population": ("popmale", "popfemale"),
    "deaths": ("deathmale", "deathfemale"),
    "life_tables": ("mx", "qx"),
    "fertility": ("asfr",),
}
_PERIOD = r"(\d{4}) ?[-–] ?(\d{4})"
_MEDIUM = ("medium", "estimates", "")
_OTHER_VARIANT = "a variant other than the medium"


def kind_of(header: Header) -> str | None:
    by_columns = (kind for kind, columns in _KINDS.items() if header.first_of(*columns))
    return next(by_columns, un_names.named_kind(header.file.name))


def _has_periods(header: Header) -> bool:
    return any(re.fullmatch(_PERIOD, row.get("time", "")) for row in header.sample)


def is_grouped(header: Header) -> bool:
    """Whether the name or the first rows show age groups or periods."""

    def is_wide(row: dict[str, str]) -> bool:
        if "agegrpspan" in row:
            return row["agegrpspan"] in ("4", "5")
        try:
            return parse_age(row.get("agegrp", ""))[1] in (4, 5)
        except ValueError:
            return False

    return (
        un_names.names_age_groups(header.file.name)
        or _has_periods(header)
        or any(map(is_wide, header.sample))
    )


def _starts_with_medium(header: Header) -> bool:
    return any(
        row.get("varid") == "2" or row.get("variant", "?").lower() in _MEDIUM
        for row in header.sample
    )


def _recognise(header: Header) -> bool:
    name, kind = header.file.name, kind_of(header)
    is_the_uns = sum(map(header.has, _MARKS)) >= 2
    if (why := un_names.why_of_no_use(name)) and (
        is_the_uns or (release_year(name) and "_notes" in name.lower())
    ):
        raise PassedOverError(why)
    if kind is None and header.has("locid", "varid"):
        raise PassedOverError("a table of the UN's that is not in a layout that agewise reads")
    if not is_the_uns or kind is None:
        return False
    if un_names.names_other_variant(name) and not _starts_with_medium(header):
        raise PassedOverError(_OTHER_VARIANT)
    if header.has("popdensity", "poptotal") and not header.first_of("agegrp", "agegrpstart"):
        raise PassedOverError(un_names.why_of_no_use("TotalPopulation"))
    if kind == "deaths" and is_grouped(header):
        raise PassedOverError("deaths by age group: give DeathsBySingleAgeSex or a life table")
    return True


def _value_fields(header: Header, kind: str) -> dict[str, Field]:
    if kind == "indicators" and _has_periods(header):
        return un_grouped.PERIOD_INDICATOR_FIELDS
    if kind == "indicators":
        # The last year has a population and no events.
        return {
            name: Field(column, optional=header.has(column.lower()))
            for name, column in un_tables.INDICATOR_COLUMNS.items()
        } | {
            name: Field(column, optional=True)
            for name, column in un_tables.FURTHER_INDICATOR_COLUMNS.items()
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
        table = un_grouped.ABRIDGED_FIELDS if is_grouped(header) else life_table_fields(header)
        return {**fields, "sex": Field("Sex", "sex"), **table}
    prefix = "Pop" if kind == "population" else "Death"
    return {**fields, "female": Field(f"{prefix}Female"), "male": Field(f"{prefix}Male")}


def _parse(loader: Loader, values: dict[str, Field]) -> None:
    """Make the view `medium`: that variant's rows, with the `year` and `end_year` of each."""
    header, has_periods = loader.header, _has_periods(loader.header)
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
            "time": Field("Time", "text" if has_periods else "integer"),
            **values,
        }
    )
    years = "time as year, time + 1 as end_year"
    if has_periods:
        _check_periods(loader)
        years = "left(time, 4)::integer as year, right(time, 4)::integer as end_year"
    is_medium = (
        "variant = 2" if header.has("varid") else f"coalesce(lower(variant), '') in {_MEDIUM}"
    )
    loader.connection.execute(
        f"create or replace temp view medium as select *, {years} from parsed where {is_medium}"
    )
    kept = loader.connection.execute("select count(*) from medium").fetchall()[0][0]
    if not kept:
        raise PassedOverError(_OTHER_VARIANT)
    if kept < loader.rows:
        log.info(
            "%s: %d rows of variants other than the medium are not used.",
            *(header.file.label, loader.rows - kept),
        )


def _check_periods(loader: Loader) -> None:
    header = loader.header
    for (time,) in loader.connection.execute("select distinct time from parsed").fetchall():
        match = re.fullmatch(_PERIOD, time or "")
        if not match or match[1] >= match[2]:
            column = header.columns.index("time")
            line = next(line for line, row in data_rows(header) if row[column] == (time or ""))
            raise AgewiseError(
                f"{header.file.label}, line {line}, column Time: '{time}' is not a period such "
                "as 1950-1955."
            )


def _read(loader: Loader) -> None:
    header = loader.header
    kind = kind_of(header) or ""
    values = _value_fields(header, kind)
    _parse(loader, values)
    # Where the name does not give the date of a population, `_settle` does.
    is_mid_year = {True: "true", False: "false", None: "null"}[
        un_names.names_mid_year(header.file.name)
    ]
    # Rows sorted by age show no group at their start.
    widths = "select count_if(age_span > 1) >= greatest(count_if(age_span = 1), 1) from medium"
    if kind != "deaths" and (
        _has_periods(header)
        or ("age" in values and loader.connection.execute(widths).fetchall()[0][0])
    ):
        un_grouped.insert_grouped(loader, kind, is_mid_year)
        kind = f"grouped_{kind}"
    else:
        if kind == "life_tables":
            if "lx" not in values:
                values = values | life_table_fields(header)
                _parse(loader, values)
            settle_survivors(loader)
        columns = ["location_id", "year", *(name for name in values if name != "age_span")]
        if "age" in values:
            columns.append("nullif(age_span, -1) as age_span")
        if kind == "population":
            columns.append(f"{is_mid_year} as is_mid_year")
        table = next(table for table in un_tables.TABLES if table.name == f"un_{kind}")
        loader.insert(table, f"select {', '.join(columns)} from medium")
    if any("fictional" in row.get("notes", "").lower() for row in header.sample):
        loader.licence = "Fictional data, generated by agewise"
    _insert_locations(loader, kind)


def _insert_locations(loader: Loader, kind: str) -> None:
    header = loader.header
    # Files up to WPP 2019 mark no place as a country, but a country's LocID is its ISO number.
    is_unmarked = not header.first_of("iso3_code", "loctypename")
    countries = [place for code in range(900 * is_unmarked) if (place := find_country(code))]
    codes = {
        "location_id": pa.array([place.location_id for place in countries], pa.int32()),
        "code": pa.array([place.iso3 for place in countries], pa.string()),
    }
    loader.connection.register("codes", pa.table(codes))
    loader.connection.execute(
        "create or replace temp table spans as select location_id, min(year) as first_year, "
        "max(end_year) - 1 as last_year from medium group by location_id"
    )
    # Names are read in each place's first year only, which spares trimming millions of them.
    starts = loader.connection.execute("select distinct first_year from spans").fetchall()
    loader.insert(
        un_tables.LOCATIONS,
        f"""select
            location_id, any_value(location_name) as location_name,
            any_value(coalesce(iso3, code)) as iso3,
            any_value(location_type) as location_type, any_value(parent_id) as parent_id,
            any_value(notes) as notes, ? as kind, ? as release_year, first_year, last_year
        from medium join spans using (location_id) left join codes using (location_id)
        where year in ({", ".join(str(year) for (year,) in starts)})
        group by location_id, first_year, last_year""",
        [kind, release_year(header.file.name) or release_year(loader.dataset or "")],
    )


def _settle(loaders: Sequence[Loader]) -> None:
    dataset = loaders[0].dataset
    stated = "select max(release_year), max(last_year) from raw.un_locations where dataset = ?"
    release, last_year = loaders[0].connection.execute(stated, [dataset]).fetchall()[0]
    for loader in loaders:
        if kind_of(loader.header) == "population":
            un_dates.settle_date(loader, release_year(loader.header.file.name) or release)
    if release is None and last_year >= 2022:
        log.warning(
            "%s: no name says which release this is, and so where its estimates end. Unless its "
            "files part there, it is taken for WPP 2024. To say, use a --name such as wpp2022.",
            dataset,
        )


FORMAT = Format(
    "un_csv",
    un_tables.TABLES,
    _recognise,
    _read,
    LICENCE,
    family="wpp",
    superseded=un_choice.superseded,
    settle=_settle,
    asks=("counted_at",),
)
