"""Five-year migration flows between countries, in the two layouts that Guy Abel publishes."""

import logging
import re

from agewise.errors import AgewiseError
from agewise.sources.parsing.cells import Field
from agewise.sources.parsing.text import Header
from agewise.sources.places import Place, find_country, own_place, register_places
from agewise.sources.raw import Format, Loader, Range, RawTable

log = logging.getLogger(__name__)

# The pseudo-Bayesian estimates come first: they are the ones that Welch et al. (2024) use.
_ESTIMATES = ("da_pb_closed", "flow", "migrants", "da_min_closed")

FLOWS = RawTable(
    "bilateral_flows",
    {
        "start_year": "integer",
        "origin": "varchar",
        "origin_id": "integer",
        "destination": "varchar",
        "destination_id": "integer",
        "sex": "varchar",
        "move_type": "varchar",
        "migrants": "double",
    },
    # Two files may estimate the same period; staging chooses between them.
    ["source_id", "origin", "destination", "sex", "move_type"],
    "start_year",
    allows_gaps=True,
    ranges=[Range("migrants", "migrants", 0, 1e8), Range("first year", "start_year", 1800, 2100)],
)


def _is_wide(header: Header) -> bool:
    return header.has("country_orig_id", "country_dest_id")


def _recognise(header: Header) -> bool:
    return _is_wide(header) or header.has("year0", "orig", "dest")


def _parse_wide(loader: Loader) -> str:
    """Abel and Sander (2014): a column for each period."""
    periods = [name for name in loader.header.columns if re.fullmatch(r"countryflow_\d{4}", name)]
    if not periods:
        raise AgewiseError(
            f"{loader.header.file.label}, line {loader.header.line}: there is no column of flows, "
            "such as countryflow_1990."
        )
    loader.parse(
        {
            "origin": Field("country_orig_id", "text"),
            "destination": Field("country_dest_id", "text"),
            **{name: Field(name, "persons") for name in periods},
        }
    )
    return " union all ".join(
        f"select origin, destination, {name[-4:]} as start_year, null as sex, null as move_type, "
        f"{name} as migrants from parsed"
        for name in periods
    )


def _parse_long(loader: Loader) -> str:
    """Abel and Cohen (2019): a row for each period, and perhaps each sex and type of move."""
    header = loader.header
    loader.parse(
        {
            "start_year": Field("year0", "integer"),
            "origin": Field("orig", "text"),
            "destination": Field("dest", "text"),
            "sex": Field("sex", "sex", optional=not header.has("sex")),
            "move_type": Field("type", "text", optional=not header.has("type")),
            "migrants": Field(header.first_of(*_ESTIMATES) or _ESTIMATES[0], "persons"),
        }
    )
    return "from parsed"


def _register_places(loader: Loader) -> None:
    rows = loader.connection.execute(
        "select origin from parsed union select destination from parsed"
    )
    places, unknown = {}, []
    for (code,) in sorted(rows.fetchall()):
        place = find_country(code)
        if place is None and re.fullmatch(r"[0-9]{1,9}", code):
            place = Place(int(code), code, None)
        if place is None:
            unknown.append(code)
        places[code] = place or own_place(code)
    if unknown:
        log.warning(
            "%s: %s are not current countries, so only a place with that code or name gets their "
            "flows.",
            loader.header.file.label,
            ", ".join(unknown[:10]) + (" and others" if len(unknown) > 10 else ""),
        )
    register_places(loader, places)


def _read(loader: Loader) -> None:
    flows = _parse_wide(loader) if _is_wide(loader.header) else _parse_long(loader)
    _register_places(loader)
    loader.insert(
        FLOWS,
        f"""select
            start_year, origin, origins.location_id as origin_id,
            destination, destinations.location_id as destination_id,
            coalesce(sex, 'both') as sex, coalesce(move_type, 'all') as move_type, migrants
        from ({flows})
        join places as origins on origin = origins.place
        join places as destinations on destination = destinations.place""",
    )


FORMAT = Format(
    "bilateral_flows",
    (FLOWS,),
    _recognise,
    _read,
    "As the file's authors state: Abel and Sander 2014, or Abel and Cohen 2019",
    is_side_input=True,
)
