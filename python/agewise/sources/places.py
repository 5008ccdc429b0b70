"""Give the places that files name in words or letters their UN code."""

import re
import unicodedata
import zlib
from functools import cache
from typing import NamedTuple

import pyarrow as pa
import pycountry

from agewise.sources.raw import Loader


class Place(NamedTuple):
    location_id: int
    location_name: str
    iso3: str | None


# Places that the UN counts and ISO 3166 does not, with the codes in common use.
_NOT_IN_ISO = (Place(412, "Kosovo", "XKX"), Place(830, "Channel Islands", "CHI"))
_OTHER_NAMES = {
    "CZE": ["Czech Republic"],
    "DEU": ["DEUTNP"],
    "FRA": ["FRATNP"],
    "GBR": ["GBR_NP", "UK"],
    "KOR": ["Republic of Korea"],
    "NZL": ["NZL_NP"],
    "RUS": ["Russia"],
    "TUR": ["Turkey"],
    "USA": ["The United States of America"],
}


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in letters if letter.isalnum())


@cache
def _countries() -> dict[str, Place]:
    known = {_plain(str(key)): place for place in _NOT_IN_ISO for key in place}
    for country in pycountry.countries:
        name = getattr(country, "common_name", country.name)
        place = Place(int(country.numeric), name, country.alpha_3)
        names = [*place, country.name, getattr(country, "official_name", name)]
        for key in (*names, *_OTHER_NAMES.get(country.alpha_3, ())):
            known[_plain(str(key))] = place
    return known


def find_country(text: str | int) -> Place | None:
    """The country with this UN code, ISO3 code or name."""
    return _countries().get(_plain(re.sub(r"^0+(?=\d)", "", str(text))))


def own_place(name: str) -> Place:
    """A place with no UN code. Its id depends on its name alone, so it is the same everywhere."""
    return Place(10**9 + zlib.crc32(name.encode()) % 10**9, name, None)


def register_places(loader: Loader, places: dict[str, Place]) -> None:
    """Offer the reader's SQL a table `places`, keyed by `place` as the file spells it."""
    schema = pa.schema(
        {
            "place": pa.string(),
            "location_id": pa.int32(),
            "location_name": pa.string(),
            "iso3": pa.string(),
        }
    )
    records = [{"place": text, **place._asdict()} for text, place in places.items()]
    loader.connection.register("places", pa.Table.from_pylist(records, schema))
