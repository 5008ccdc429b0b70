"""What each file in a download from the Human Mortality Database is, and whether it is needed."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from agewise.errors import AgewiseError
from agewise.sources.parsing.text import Header, data_rows
from agewise.sources.places import Place, find_country, own_place
from agewise.sources.raw import PassedOverError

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
PARTS_OF_COUNTRIES = {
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
_GRAIN = r"(?<![a-z\d])[15]x(10|[15])(?!\d)"
_MARKS = rf"{_GRAIN}|population5|[fmb]lt(per|coh)|e0(per|coh)|_lexis|last modified"
_COLUMNS = r"year|age|female|male|total|[mqaldte]x(#2)?|(#\d+)?"
_RANGE = re.compile(r"(\d+)[-–](\d+)")

# Sets of tables that between them say all that another does. A life table is named by its sex.
_RATES = ({"mx"}, {"female", "male"})
_PEOPLE = ("exposure", "population")
_COUNTS = tuple({"deaths", people} for people in _PEOPLE)
_IMPLIED_BY = {
    **dict.fromkeys(("mx", *_LIFE_TABLE_SEXES), (*_RATES, *_COUNTS)),
    "deaths": tuple({*rates, people} for rates in _RATES for people in _PEOPLE),
    "exposure": tuple({"deaths", *other} for other in (*_RATES, {"population"})),
}


class Grain(NamedTuple):
    """The usual width of a table's groups. Single years count for more than single ages."""

    years: int
    ages: int


SINGLE = Grain(1, 1)


def is_layout_folder(name: str) -> bool:
    """Whether a folder is one of those that the HMD's own downloads sort their files into."""
    tables = r"stats|deaths|exposures|death_rates|mx|population5?|births|lt_\w+|[fmb]ltper"
    is_table = re.fullmatch(rf"({tables})(_{_GRAIN})?", name, re.IGNORECASE)
    return bool(is_table or _is_code(name))


def _is_code(text: str) -> bool:
    return bool(_CODE.fullmatch(text)) and (
        text in PARTS_OF_COUNTRIES or find_country(text) is not None
    )


def recognise(header: Header) -> bool:
    """Claim the period tables, and decline all else that comes with them."""
    _decline_working_files(header)
    has_values = header.has("female", "male") or header.has("mx", "qx", "ex")
    if not has_values or not header.first_of("year", "cohort"):
        return False
    description = f"{header.title}\n{header.file.name}".lower()
    is_marked = header.has("popname") or re.search(_MARKS, description)
    is_cohort = header.has("cohort") or re.search(
        r"cohort|(^|\.)c(mx|exposures)|ltcoh|e0coh", description, re.MULTILINE
    )
    if not is_marked and (is_cohort or header.has("sex") or grain(header) != SINGLE):
        # Users' own tables have such columns too.
        return False
    has_own_columns = all(re.fullmatch(_COLUMNS, name) for name in header.columns)
    if not is_marked and not (has_own_columns and _is_identified(header)):
        return False
    if header.first_of("region", "location", "area", "country", "municipality"):
        return False
    if "lexis" in description or header.has("year", "age", "cohort"):
        raise PassedOverError("it is by Lexis triangle, and the HMD's tables by age are used")
    if is_cohort:
        raise PassedOverError(
            "it is a cohort table, which follows people by year of birth, and the marts are "
            "built from period tables"
        )
    if header.has("age") or (_named(_MEASURES, header) == "births" and grain(header) == SINGLE):
        return True
    if re.search("life expectancy|e0per", description):
        raise PassedOverError("it has life expectancy alone, which the life tables give")
    return False


def _is_identified(header: Header) -> bool:
    try:
        return bool(content(header) and place_of_file(header))
    except AgewiseError:
        return False


def _decline_working_files(header: Header) -> None:
    folders = header.file.folders
    is_input = header.first_of("popname", "popcode") and header.first_of("refcode", "ldb", "week")
    if is_input or "InputDB" in folders:
        raise PassedOverError(
            "it is the HMD's unadjusted input (InputDB), and its finished tables (STATS) are used"
        )
    for index, name in enumerate(folders[1:]):
        if name in ("DOCS", "CHECKS") and _is_code(folders[index]):
            raise PassedOverError("it is part of the HMD's documentation (DOCS, CHECKS)")


def grain(header: Header) -> Grain:
    """From the rows, since the HMD titles its population by single age "abridged"."""

    def widths(column: str) -> list[int]:
        ranges = (_RANGE.fullmatch(row.get(column, "")) for row in header.sample)
        return [int(match[2]) - int(match[1]) + 1 for match in ranges if match]

    # The first group of years may be short, down to a single year.
    texts = (header.title, header.file.name)
    stated = [int(years) for text in texts for years in re.findall(_GRAIN, text.lower())]
    return Grain(max([1, *widths("year"), *stated]), max([1, *widths("age")]))


def content(header: Header) -> str:
    """The table's measure, or the sex of a life table."""
    found = _named(_LIFE_TABLE_SEXES if header.has("qx") else _MEASURES, header)
    if found is None:
        raise AgewiseError(
            f"{header.file.label}: nothing says what this table holds. Keep the title line, or "
            "name the file as the HMD does, such as SWE.Deaths_1x1.txt or SWE.fltper_1x1.txt."
        )
    return found


def _named(patterns: dict[str, str], header: Header) -> str | None:
    """The first pattern that the title holds, or else that the file's name does."""
    # The part before the comma names the population, and may itself say "Total Population".
    title = re.sub(r"^[^,]*,|(total|civilian)( national)? population", "", header.title.lower())
    for text in (title, header.file.name.lower()):
        for name, pattern in patterns.items():
            if re.search(pattern, text):
                return name
    return None


def place(name: str) -> Place:
    """The place with this HMD code, or this name in a title."""
    name = re.sub(r"(?i)\W+total( national)? population\W*$", "", name)
    name = re.sub(r"(?i)\W+civilian( national)? population\W*$", ", civilians", name)
    return find_country(name) or own_place(PARTS_OF_COUNTRIES.get(name, name))


def place_of_file(header: Header) -> Place:
    names = [header.file.name.split(".")[0], *reversed(header.file.folders)]
    code = next((name for name in names if _is_code(name)), None)
    if code is not None:
        return place(code)
    for line in header.title.splitlines():
        if match := re.match(
            r"\W*(.+?),\s*(death|exposure|population|births|life table)", line, re.I
        ):
            return place(match[1])
    if _is_code(names[0].upper()) or (
        _CODE.fullmatch(names[0]) and header.file.name.count(".") > 1
    ):
        return place(names[0].upper())
    raise AgewiseError(
        f"{header.file.label}: nothing says which country this is. Keep the title line, or name "
        "the file as the HMD does, such as SWE.Deaths_1x1.txt."
    )


def hfd_code(header: Header) -> str:
    """The code in a Human Fertility Database file's name, such as NORasfrRR, or nothing."""
    code = header.file.name.partition("asfr")[0]
    return code if _is_code(code) else ""


def _places(header: Header) -> set[Place]:
    if not header.has("popname"):
        return {place_of_file(header)}
    column = header.columns.index("popname")
    return {place(code) for code in {cells[column] for _, cells in data_rows(header)}}


def superseded(headers: Sequence[Header]) -> dict[str, str]:
    """The grouped tables that add nothing to finer ones, for any of their places."""
    if all(grain(header) == SINGLE for header in headers):
        return {}
    tables = [(header, content(header), grain(header), _places(header)) for header in headers]
    given = defaultdict(list)
    for _, name, its_grain, places in tables:
        for each in places:
            given[each].append((name, its_grain))

    def is_known(name: str, its_grain: Grain, each: Place) -> bool:
        finer = {other for other, other_grain in given[each] if other_grain < its_grain}
        return name in finer or any(needed <= finer for needed in _IMPLIED_BY.get(name, ()))

    return {
        header.file.label: "it is by groups of ages or years, and finer tables give the same"
        for header, name, its_grain, places in tables
        if places and all(is_known(name, its_grain, each) for each in places)
    }
