"""The wide WPP tables: a row for each place (and age), a column for each year or period.

The layout is known by its header. Tables of different things have the same header, so what a
table holds is known by its name, as in the data packages `wpp2019` to `wpp2024`. Counts are
thousands. An annual population is for 31 December, so it is stored as that year's end.
"""

import re
from typing import NamedTuple

from agewise.errors import AgewiseError
from agewise.sources.parsing.cells import Field
from agewise.sources.parsing.text import Header
from agewise.sources.places import find_country, register_places
from agewise.sources.raw import Format, Loader, PassedOverError, Range, RawTable
from agewise.sources.readers.un_csv import LICENCE

_INDICATORS = {
    "pop": "population",
    "mx": "mx",
    "e0": "e0",
    "tfr": "tfr",
    "percentasfr": "fertility_share",
    "sexratio": "sex_ratio_at_birth",
    "migration": "net_migration",
    "cnmr": "net_migration_rate",
    "births": "births",
    "deaths": "deaths",
}
_NAME = re.compile(
    rf"(?:^|[^a-z])({'|'.join(_INDICATORS)})([fmb])?(proj)?(med|80l|80u|95l|95u)?(1|55?)?"
    r"(?:$|[^a-z0-9])"
)
_SEXES = {"f": "female", "m": "male"}
_VARIANTS = {"80l": "lower_80", "80u": "upper_80", "95l": "lower_95", "95u": "upper_95"}
_PERIOD = re.compile(r"x?(\d{4})(?:\.0|[-._](\d{4}))?")
_OPEN_AGE = 100


def _range(name: str, indicator: str, lowest: float, highest: float, warns: bool = False) -> Range:
    return Range(name, "value", lowest, highest, f"indicator = '{indicator}'", warns)


LOCATIONS = RawTable(
    "wpp_locations",
    {
        "location_id": "integer",
        "location_name": "varchar",
        "iso3": "varchar",
        "location_type": "integer",
        "subregion_id": "integer",
        "region_id": "integer",
    },
    series=["source_id", "location_id"],
)
TABLES = RawTable(
    "wpp_tables",
    {
        "indicator": "varchar",
        "variant": "varchar",
        "sex": "varchar",
        "location_id": "integer",
        "start_year": "integer",
        "end_year": "integer",
        "age": "integer",
        "age_span": "integer",
        "value": "double",
        "is_projection": "boolean",
        "is_mid_year": "boolean",
    },
    ["indicator", "variant", "sex", "location_id", "end_year - start_year"],
    "start_year",
    "age",
    year_span="if(end_year = start_year, 5, end_year - start_year)",
    whole_life="indicator = 'mx' or (indicator = 'population' and sex <> 'both')",
    counts="if(indicator = 'population', value, null)",
    ranges=[
        _range("population in thousands", "population", 0, 3e7),
        _range("death rate", "mx", 0, 50),
        _range("life expectancy", "e0", 0, 130),
        _range("usual life expectancy at birth", "e0", 20, 105, warns=True),
        _range("total fertility", "tfr", 0, 15),
        _range("per cent of fertility", "fertility_share", 0, 100),
        _range("boys per girl", "sex_ratio_at_birth", 0.5, 2),
        _range("net migration in thousands", "net_migration", -2e5, 2e5),
        _range("births in thousands", "births", 0, 2e6),
        _range("deaths in thousands", "deaths", 0, 2e6),
    ],
)


class _Content(NamedTuple):
    indicator: str
    sex: str
    variant: str
    is_projection: bool
    suffix: str
    """The releases since WPP 2022 end a name in 1 for annual tables, and 5 for five-year ones."""


def _content(header: Header) -> _Content | None:
    match = _NAME.search(header.file.stem.lower())
    if match is None:
        return None
    name, sex, projected, variant, suffix = match.groups()
    sex, variant = _SEXES.get(sex, "both"), _VARIANTS.get(variant, "medium")
    return _Content(_INDICATORS[name], sex, variant, bool(projected), suffix or "")


def _periods(header: Header) -> dict[str, re.Match[str]]:
    return {column: match for column in header.columns if (match := _PERIOD.fullmatch(column))}


def _recognise(header: Header) -> bool:
    if header.has("country_code", "location_type"):
        return True
    content = _content(header)
    if not header.has("country_code") or not _periods(header):
        return False
    if content is None:
        # Their counts are thousands, which no other reader would know.
        if header.has("name"):
            raise PassedOverError("a wide WPP table, not in a layout or of a name that is read")
        return False
    if "supplemental" in header.file.name.lower():
        raise PassedOverError("it holds a few countries' figures from before the release's years")
    is_total = content.indicator == "population" and content.sex == "both"
    if header.has("age") and (
        (is_total and "popb" in header.file.name.lower())
        or (content.indicator == "net_migration" and content.sex != "both")
    ):
        raise PassedOverError("agewise derives this by age from the release's other tables")
    return True


def _read_locations(loader: Loader) -> None:
    codes = loader.connection.execute("select distinct location_id from parsed").fetchall()
    countries = {str(code): country for (code,) in codes if (country := find_country(code))}
    register_places(loader, countries)
    loader.insert(
        LOCATIONS,
        """select distinct on (parsed.location_id)
            parsed.location_id, parsed.location_name, iso3, location_type,
            nullif(subregion_id, -1) as subregion_id, nullif(region_id, -1) as region_id
        from parsed left join places using (location_id)""",
    )


def _read(loader: Loader) -> None:
    header = loader.header
    fields = {
        "location_id": Field("country_code", "integer"),
        "location_name": Field(header.first_of("country") or "name", "text"),
        "location_type": Field("location_type", "integer", optional=True),
        "subregion_id": Field("reg_code", "integer", optional=True),
        "region_id": Field("area_code", "integer", optional=True),
    }
    content, periods = _content(header), _periods(header)
    if content is None or not periods:
        loader.parse(fields)
        _read_locations(loader)
        return
    is_stock = content.indicator == "population"
    has_ages = content.indicator in ("mx", "fertility_share") or (
        is_stock and content.sex != "both"
    )
    if header.has("age") and not has_ages:
        raise AgewiseError(
            f"{header.file.label}: it has a column age, which a table of this name should not."
        )
    values = {f"period_{index}": Field(column) for index, column in enumerate(periods)}
    loader.parse({**fields, "age": Field("age", "age", optional=not has_ages), **values})
    _read_locations(loader)

    starts = [int(match[1]) for match in periods.values()]
    is_annual = not is_stock or content.suffix == "1" or starts[1:2] == [starts[0] + 1]
    ends = [int(match[2] or int(match[1]) + is_annual) for match in periods.values()]
    # Only WPP 2019 is dated here. For later five-year tables it depends on the release.
    is_mid_year = not content.suffix and ends[0] - starts[0] != 1
    # Death rates are labelled by the first age of their group: 0, 1, 5, 10 and so on, or all.
    span = (
        f"""case
            when age >= {_OPEN_AGE} then null
            when age = 0 or exists (from parsed where age = 2) then 1
            when age = 1 then 4 else 5
        end"""
        if content.indicator == "mx"
        else f"if(age = {_OPEN_AGE}, null, age_span)"
    )
    loader.insert(
        TABLES,
        f"""select
            ? as indicator, ? as variant, ? as sex, location_id, age, {span} as age_span,
            unnest({starts}) as start_year, unnest({ends}) as end_year,
            unnest([{", ".join(values)}]) as value,
            {content.is_projection} as is_projection, {is_mid_year} as is_mid_year
        from parsed""",
        [content.indicator, content.variant, content.sex],
    )


FORMAT = Format("wpp_wide", (LOCATIONS, TABLES), _recognise, _read, LICENCE, family="wpp")
