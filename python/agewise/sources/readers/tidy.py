"""A user's own tidy CSV: a row for each place, year, sex and age. Counts are persons."""

import logging

from agewise.errors import AgewiseError
from agewise.sources.parsing.cells import Field
from agewise.sources.parsing.text import Header
from agewise.sources.places import Place, find_country, own_place, register_places
from agewise.sources.raw import Format, Loader, Range, RawTable

log = logging.getLogger(__name__)

_BY_SEX_AND_AGE = ("population", "deaths", "exposure", "death_rate", "survival_ratio")
_TOTALS = ("births", "net_migration")
_MEASURES = (*_BY_SEX_AND_AGE, "fertility_rate", *_TOTALS)
_RATES = {"death_rate": 50, "survival_ratio": 1, "fertility_rate": 1}
_PLACE_COLUMNS = ("location", "location_name", "place", "region", "country", "iso3")
_SYNONYMS = {"death_rate": ("mx",), "fertility_rate": ("asfr",), "exposure": ("exposures",)}

TABLES = RawTable(
    "tidy_tables",
    {
        "location_id": "integer",
        "location_name": "varchar",
        "iso3": "varchar",
        "measure": "varchar",
        "year": "integer",
        "sex": "varchar",
        "age": "integer",
        "age_span": "integer",
        "value": "double",
    },
    ["location_name", "measure", "sex"],
    "year",
    "age",
    whole_life=f"measure in {_BY_SEX_AND_AGE}",
    counts="if(measure in ('population', 'deaths', 'exposure', 'births'), value, null)",
    ranges=[
        Range(
            measure.replace("_", " "),
            "value",
            -1e8 if measure == "net_migration" else 0,
            _RATES.get(measure, 2e9),
            f"measure = '{measure}'",
        )
        for measure in _MEASURES
    ],
)


def _measures(header: Header) -> dict[str, str]:
    found = {name: header.first_of(name, *_SYNONYMS.get(name, ())) for name in _MEASURES}
    return {name: column for name, column in found.items() if column}


def _recognise(header: Header) -> bool:
    return bool(_measures(header)) and header.first_of("year", "age") is not None


def _register_places(loader: Loader, column: str | None) -> None:
    """Countries get their UN code. The regions of a country keep their own names."""
    rows = loader.connection.execute(
        "select distinct place, iso3 from parsed order by all"
    ).fetchall()
    places: dict[str, Place] = {}
    codes = [iso3 for _, iso3 in rows]
    for text, iso3 in rows:
        name = text or (loader.header.file.folders or (loader.dataset or "",))[-1]
        country = find_country(iso3) if iso3 and codes.count(iso3) == 1 else None
        if not iso3 and column != "region" and not name.isdigit():
            country = find_country(name) or (None if text else find_country(loader.dataset or ""))
        places[text or ""] = country or own_place(text or loader.dataset or name)
    register_places(loader, places)


def _read(loader: Loader) -> None:
    header = loader.header
    measures = _measures(header)
    by_age = set(measures) - set(_TOTALS)
    place = header.first_of(*_PLACE_COLUMNS)
    loader.parse(
        {
            "place": Field(place or "location", "text", optional=place is None),
            "iso3": Field("iso3", "text", optional=True),
            "year": Field("year", "integer"),
            "sex": Field(
                header.first_of("gender") or "sex", "sex", optional=by_age <= {"fertility_rate"}
            ),
            "age": Field(header.first_of("age_group") or "age", "age", optional=not by_age),
            **{
                name: Field(column, "number" if name in _RATES else "persons", len(measures) > 1)
                for name, column in measures.items()
            },
        }
    )
    _register_places(loader, place)
    for measure in measures:
        _insert(loader, measure)


def _insert(loader: Loader, measure: str) -> None:
    label = loader.header.file.label
    sex, span, wanted = "coalesce(sex, 'both')", "age_span", "true"
    if measure in _BY_SEX_AND_AGE:
        wanted = "sex <> 'both' and age is not null"
        span = "if(age = max(age) over (partition by location_id), null, age_span)"
    elif measure == "fertility_rate":
        sex, wanted = "'female'", "sex is distinct from 'male' and age is not null"
    given = (
        "from parsed join places on coalesce(parsed.place, '') = places.place "
        f"where {measure} is not null"
    )
    kept = loader.insert(
        TABLES,
        f"""select
            location_id, location_name, places.iso3, '{measure}' as measure, year, {sex} as sex,
            age, {span} as age_span, {measure} as value
        {given} and {wanted}""",
    )
    if kept == 0:
        raise AgewiseError(f"{label}, column {measure}: no value is given by age for women or men.")
    unused = loader.connection.execute(f"select count(*) {given}").fetchall()[0][0] - kept
    if unused:
        log.warning(
            "%s: %d rows of %s for all ages or both sexes are not used.", label, unused, measure
        )


FORMAT = Format("tidy", (TABLES,), _recognise, _read, "As the file's owner states")
