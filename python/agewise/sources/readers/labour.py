"""Participation, employment and hours by age and sex: the OECD's SDMX CSV, or a tidy CSV."""

import logging
import re

from agewise.errors import AgewiseError
from agewise.sources.parsing.cells import Field
from agewise.sources.parsing.text import Header
from agewise.sources.parsing.vocabulary import vocabulary
from agewise.sources.places import find_country, own_place, register_places
from agewise.sources.raw import Format, Loader, Range, RawTable

log = logging.getLogger(__name__)

_PERCENTAGES = ("participation_rate", "employment_rate", "unemployment_rate")
_TIDY_MEASURES = (*_PERCENTAGES, "weekly_hours")
_PLACE_COLUMNS = ("iso3", "location", "location_name", "location_id", "place", "region", "country")
_OECD_MEASURES = {
    "LF_RATE": "participation_rate",
    "UNE_RATE": "unemployment_rate",
    "EMP_RATIO": "employment_to_population",
    "HW": "weekly_hours",
}
_FIRST_WORKING_AGE = 15

RATES = RawTable(
    "labour_rates",
    {
        "source": "varchar",
        "place": "varchar",
        "location_id": "integer",
        "measure": "varchar",
        "year": "integer",
        "sex": "varchar",
        "age": "integer",
        "age_span": "integer",
        "value": "double",
    },
    # Bands overlap, so their width is part of the key.
    ["source", "place", "measure", "sex", "age_span"],
    "year",
    "age",
    allows_gaps=True,
    ranges=[
        Range("labour rate in per cent", "value", 0, 100, "measure <> 'weekly_hours'"),
        Range("weekly hours", "value", 0, 112, "measure = 'weekly_hours'"),
    ],
)


def _is_oecd(header: Header) -> bool:
    if not header.has("ref_area", "measure", "sex", "age", "time_period", "obs_value"):
        return False
    # Populations and deaths come in these columns too.
    measures = {row.get("measure", "").partition(":")[0] for row in header.sample}
    is_labour = any(re.search("LFS|_HW", " ".join(row.values())) for row in header.sample)
    return is_labour or not any(vocabulary().meaning("measures", code) for code in measures)


def _read_oecd(loader: Loader) -> None:
    label = loader.header.file.label
    codes = ("ref_area", "measure", "sex", "age", "time_period")
    details = ("unit_measure", "worker_status", "work_time_arngmnt")
    loader.parse(
        {name: Field(name.upper(), "text", optional=name in details) for name in codes + details}
        | {"value": Field("OBS_VALUE", optional=True)}
    )
    _register_places(loader, "split_part(ref_area, ':', 1)")
    # With `labels=both` a cell reads "Y15T19: From 15 to 19 years".
    code_columns = ", ".join(f"split_part({name}, ':', 1) as {name}" for name in codes + details)
    kept = loader.insert(
        RATES,
        rf"""with codes as (select {code_columns}, value from parsed),
        bands as (
            select
                *,
                try_cast(regexp_extract(age, '^Y(?:_GE)?(\d+)(T\d+)?$', 1) as integer) as first_age,
                try_cast(regexp_extract(age, '^Y(?:\d+T)?(\d+)$', 1) as integer) as last_age
            from codes
        )
        select
            'oecd' as source, place, location_id,
            map {_OECD_MEASURES}[measure] as measure,
            time_period::integer as year,
            map {{'F': 'female', 'M': 'male', '_T': 'both'}}[sex] as sex,
            coalesce(first_age, {_FIRST_WORKING_AGE}) as age,
            last_age - first_age + 1 as age_span,
            value
        from bands inner join places on ref_area = place
        where value is not null and iso3 is not null
            and measure in {tuple(_OECD_MEASURES)} and sex in ('F', 'M', '_T')
            and regexp_full_match(time_period, '\d{{4}}')
            -- The total of a rate covers ages that differ by country, but that of hours is usable.
            and (first_age is not null or (age = '_T' and measure = 'HW'))
            and (measure <> 'HW' or coalesce(unit_measure, 'H_WK_PS') = 'H_WK_PS')
            and coalesce(worker_status, '_T') in ('_T', '_Z')
            and coalesce(work_time_arngmnt, '_T') in ('_T', '_Z')""",
    )
    if kept == 0:
        raise AgewiseError(
            f"{label}, column MEASURE: no row gives a country's yearly {', '.join(_OECD_MEASURES)} "
            "by age. Hours must be weekly, and for all workers."
        )
    if kept < loader.rows:
        unused = "country groups, all ages together, empty values or other measures"
        log.info("%s: %d rows are not used: %s.", label, loader.rows - kept, unused)


def _tidy_measures(header: Header) -> list[str]:
    return [name for name in _TIDY_MEASURES if header.has(name)]


def _read_tidy(loader: Loader) -> None:
    header = loader.header
    measures, place = _tidy_measures(header), header.first_of(*_PLACE_COLUMNS)
    loader.parse(
        {
            "place": Field(place or "location", "text", optional=place is None),
            "year": Field("year", "integer", optional=not header.has("year")),
            "sex": Field("sex", "sex", optional=not header.has("sex")),
            "age": Field(header.first_of("age_group") or "age", "age"),
            **{name: Field(name, optional=len(measures) > 1) for name in measures},
        }
    )
    _register_places(loader, "place")
    _check_prime_ages(loader, measures)
    for measure in measures:
        loader.insert(
            RATES,
            f"""select
                'user' as source, place, location_id, '{measure}' as measure, year,
                coalesce(sex, 'both') as sex, coalesce(age, {_FIRST_WORKING_AGE}) as age, age_span,
                {measure} * {_scale(loader, measure, measures)} as value
            from parsed left join places using (place)
            where {measure} is not null""",
        )


def _scale(loader: Loader, measure: str, measures: list[str]) -> int:
    """100 for rates given as fractions. Low unemployment alone cannot tell, so others decide."""
    telling = [measure]
    if measure == "unemployment_rate":
        telling += [name for name in measures if name in _PERCENTAGES]
    query = f"select max(greatest({', '.join(telling)})) <= 1 from parsed"
    if measure not in _PERCENTAGES or not loader.connection.execute(query).fetchall()[0][0]:
        return 1
    label = loader.header.file.label
    log.warning(
        "%s, column %s: no value is above 1, so they are read as fractions.", label, measure
    )
    return 100


def _check_prime_ages(loader: Loader, measures: list[str]) -> None:
    if "participation_rate" not in measures:
        return
    holes = loader.connection.execute("""
        with given as (
            select place, year, coalesce(sex, 'both') as sex, coalesce(age, 0) as age, age_span
            from parsed where participation_rate is not null
        )
        select concat_ws(', ', place, year, wanted.sex), prime_age
        from (select distinct place, year from given) as series,
            (values ('female'), ('male')) as wanted (sex),
            range(25, 55) as ages (prime_age)
        where not exists (
            from given
            where given.place is not distinct from series.place
                and given.year is not distinct from series.year
                and given.sex in (wanted.sex, 'both')
                and prime_age between age and age + coalesce(age_span, 200) - 1
        )
        order by all limit 1
    """).fetchall()
    for series, age in holes:
        raise AgewiseError(
            f"{loader.header.file.label}, column participation_rate: no row covers age {age} "
            f"({series}). Ages 25 to 54 are needed for both sexes; other ages may be left out."
        )


def _register_places(loader: Loader, column: str) -> None:
    query = f"select distinct {column} from parsed where {column} is not null"
    names = [name for (name,) in loader.connection.execute(query).fetchall()]
    register_places(loader, {name: find_country(name) or own_place(name) for name in names})


OECD = Format("oecd_labour", (RATES,), _is_oecd, _read_oecd, "OECD terms of use", True)
TIDY = Format(
    "tidy_labour",
    (),
    lambda header: bool(_tidy_measures(header)),
    _read_tidy,
    "As the file's owner states",
    True,
)
