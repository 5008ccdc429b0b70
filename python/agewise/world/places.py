"""Names, codes and regions of the fictional countries. They do not depend on the seed."""

from dataclasses import dataclass
from itertools import product
from string import ascii_uppercase, digits

FIRST_COUNTRY_ID = 10_100
WORLD_ID = 900

_NAMES = (
    "Avaloria",
    "Brévanie",
    "Caldera, Republic of",
    "Dunmere Atoll",
    "Côte d'Ébène",
    "Fjørdmark",
    "Galdovia",
    "São Halvéria",
    "Istrane (Federated States of)",
    "Jorvath",
    "Kelmar, Osk and Tey",
    "Lúmenia",
)
_SYLLABLES = ("ba", "dor", "fe", "gal", "ki", "lun", "mé", "nor", "pa", "ras", "tu", "vel", "zi")

# ISO 3166 leaves XAA-XZZ, QMA-QZZ, AAA-AAZ and ZZA-ZZZ to users, and assigns no code with a digit.
# XKX is left out because the UN uses it for Kosovo.
_CODES = [
    code
    for first, second, third in (
        ("X", ascii_uppercase, ascii_uppercase),
        ("Q", ascii_uppercase[12:], ascii_uppercase),
        ("A", "A", ascii_uppercase),
        ("Z", "Z", ascii_uppercase),
        (ascii_uppercase, digits, ascii_uppercase + digits),
        (digits, ascii_uppercase + digits, ascii_uppercase + digits),
    )
    for code in map("".join, product(first, second, third))
    if code != "XKX"
]
MOST_COUNTRIES = len(_CODES)


@dataclass(frozen=True)
class Place:
    """A country or an aggregate. `members` are positions on the world's country axis."""

    location_id: int
    name: str
    type_id: int | None
    type_name: str | None
    parent_id: int | None
    members: tuple[int, ...]
    iso3: str | None = None


_REGIONS = {10_001: "Borealia", 10_002: "Meridia", 10_003: "Outer Isles"}
_SUBREGIONS = {
    10_011: ("Western Borealia", 10_001),
    10_012: ("Eastern Borealia", 10_001),
    10_013: ("Upper Meridia", 10_002),
    10_014: ("Lower Meridia", 10_002),
}
# Like Northern America in the UN's files, the last region has no subregions.
_PARENTS = (*_SUBREGIONS, 10_003)


def _name(index: int) -> str:
    if index < len(_NAMES):
        return _NAMES[index]
    syllables: list[str] = []
    while index or len(syllables) < 2:
        index, remainder = divmod(index, len(_SYLLABLES))
        syllables.append(_SYLLABLES[remainder])
    return "".join(syllables).capitalize() + "nia"


def name_countries(count: int) -> tuple[Place, ...]:
    """The first `count` countries, dealt to the subregions in turn."""
    return tuple(
        Place(
            FIRST_COUNTRY_ID + index,
            _name(index),
            4,
            "Country/Area",
            _PARENTS[index % len(_PARENTS)],
            (index,),
            _CODES[index],
        )
        for index in range(count)
    )


def name_aggregates(countries: tuple[Place, ...]) -> tuple[Place, ...]:
    """The world, its regions and subregions, and an untyped group that cuts across them."""

    def beneath(*parents: int) -> tuple[int, ...]:
        return tuple(i for i, country in enumerate(countries) if country.parent_id in parents)

    everyone = tuple(range(len(countries)))
    places = [
        Place(10_021, "Coastal, Island and Lake States", None, None, None, everyone[::3]),
        Place(WORLD_ID, "World", 1, "World", 0, everyone),
    ]
    for region_id, region in _REGIONS.items():
        parts = {key: name for key, (name, parent) in _SUBREGIONS.items() if parent == region_id}
        members = beneath(region_id, *parts)
        places.append(Place(region_id, region, 2, "Geographic region", WORLD_ID, members))
        places += [
            Place(key, name, 3, "Subregion", region_id, beneath(key)) for key, name in parts.items()
        ]
    return tuple(place for place in places if place.members)
