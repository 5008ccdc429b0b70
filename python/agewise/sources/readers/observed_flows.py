"""Registered immigration and emigration by year, sex and age. Counts are persons."""

import logging
import re
from itertools import combinations

from agewise.errors import AgewiseError
from agewise.sources.parsing.cells import Field
from agewise.sources.parsing.text import Header
from agewise.sources.places import Place, find_country, own_place, register_places
from agewise.sources.raw import Format, Loader, Range, RawTable

log = logging.getLogger(__name__)

_PLACE_COLUMNS = ("location", "location_name", "place", "region", "country", "iso3")
_DIRECTIONS = {
    "immigration": ("immigration", "immigrants", "in", "inflow", "arrivals"),
    "emigration": ("emigration", "emigrants", "out", "outflow", "departures"),
}

TABLE = RawTable(
    "observed_flows",
    {
        "location_id": "integer",
        "location_name": "varchar",
        "direction": "varchar",
        "year": "integer",
        "sex": "varchar",
        "age": "integer",
        "age_span": "integer",
        "migrants": "double",
    },
    ["location_name", "direction", "sex"],
    "year",
    "age",
    ranges=[Range("migrants", "migrants", 0, 1e8)],
)


def _recognise(header: Header) -> bool:
    has_flows = header.has("direction", "migrants") or header.has(*_DIRECTIONS)
    return has_flows and header.first_of("age", "age_group") is not None


def country_in_name(stem: str) -> Place | None:
    """The one country that a file name mentions. The longest mention wins: Papua New Guinea."""
    words = re.findall(r"[^\W\d_]+", stem)
    found = {}
    for first, end in combinations(range(len(words) + 1), 2):
        text = " ".join(words[first:end])
        # In lower case, "and" and "per" are words, not Andorra and Peru.
        if (len(text) > 3 or text.isupper()) and (country := find_country(text)):
            found[first, end] = country
    countries = {
        country
        for span, country in found.items()
        if not any(other != span and other[0] <= span[0] and span[1] <= other[1] for other in found)
    }
    return countries.pop() if len(countries) == 1 else None


def _register_places(loader: Loader, column: str | None) -> None:
    file = loader.header.file
    if column is None:
        country = country_in_name(file.stem)
        if country is None:
            raise AgewiseError(
                f"{file.label}: cannot tell whose flows these are. Add a column location, or name "
                "one country in the file's name, as in iceland_flows.csv or ISL_flows.csv."
            )
        log.info("%s: read as the flows of %s.", file.label, country.location_name)
        register_places(loader, {"": country})
        return
    names = [
        name for (name,) in loader.connection.sql("select distinct place from parsed").fetchall()
    ]
    is_country = column != "region"
    register_places(
        loader, {name: (is_country and find_country(name)) or own_place(name) for name in names}
    )


def _long_rows(loader: Loader) -> str:
    """A query with a row for each direction, whichever layout the file has."""
    if not loader.header.has("direction", "migrants"):
        return "from parsed unpivot (migrants for direction in (immigration, emigration))"
    known = _DIRECTIONS["immigration"] + _DIRECTIONS["emigration"]
    unknown = f"select direction from parsed where lower(direction) not in {known} limit 1"
    for (label,) in loader.connection.sql(unknown).fetchall():
        raise AgewiseError(
            f"{loader.header.file.label}, column direction: '{label[:60]}' is neither immigration "
            "nor emigration."
        )
    is_inward = f"lower(direction) in {_DIRECTIONS['immigration']}"
    return (
        f"select * replace (if({is_inward}, 'immigration', 'emigration') as direction) from parsed"
    )


def _check_complete(loader: Loader) -> None:
    lacking = loader.connection.execute(
        """select location_name, year, age from raw.observed_flows where source_id = ?
        group by all having count(distinct (direction, sex)) < 4 order by all limit 1""",
        [loader.source_id],
    )
    for place, year, age in lacking.fetchall():
        raise AgewiseError(
            f"{loader.header.file.label}: {place}, {year}, age {age} needs both immigration and "
            "emigration, for women and for men. Enter 0 where nobody moved."
        )


def _read(loader: Loader) -> None:
    header = loader.header
    place = header.first_of(*_PLACE_COLUMNS)
    counts = {name: Field(name, "persons") for name in _DIRECTIONS}
    if header.has("direction", "migrants"):
        counts = {"direction": Field("direction", "text"), "migrants": Field("migrants", "persons")}
    loader.parse(
        {
            "place": Field(place or "location", "text", optional=place is None),
            "year": Field("year", "integer"),
            "sex": Field(header.first_of("gender") or "sex", "sex"),
            "age": Field(header.first_of("age") or "age_group", "age"),
            **counts,
        }
    )
    _register_places(loader, place)
    parts = "sex <> 'both' and age is not null"
    kept = loader.insert(
        TABLE,
        f"""select
            location_id, location_name, direction, year, sex, age, migrants,
            if(age = max(age) over (partition by location_id, year), null, age_span) as age_span
        from ({_long_rows(loader)}) as given
        join places on coalesce(given.place, '') = places.place
        where {parts}""",
    )
    if kept == 0:
        raise AgewiseError(f"{header.file.label}: no flow is given by age for women or men.")
    if unused := len(loader.connection.sql(f"from parsed where not ({parts})")):
        log.warning(
            "%s: %d rows for all ages or both sexes are not used.", header.file.label, unused
        )
    _check_complete(loader)


FORMAT = Format(
    "observed_flows", (TABLE,), _recognise, _read, "As the file's owner states", is_side_input=True
)
