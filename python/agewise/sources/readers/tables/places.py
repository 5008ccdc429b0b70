"""Which place each number is of, and which whole that place is a part of."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from agewise.sources.parsing.statements import read_statement
from agewise.sources.places import Place, find_country, own_place
from agewise.sources.readers.hmd_files import PARTS_OF_COUNTRIES, hfd_code
from agewise.sources.readers.tables.contents import descriptions
from agewise.sources.readers.tables.headings import is_code
from agewise.sources.readers.tables.place_names import (
    countries_in,
    country_coded,
    country_named,
    same_spelling,
    split_code,
    usual_spelling,
)
from agewise.sources.readers.tables.table import Dimension, Table

TIDY_COLUMNS = ("location", "location_name", "place", "region", "country", "iso3")
UNNAMED_TOTAL = Place(0, "the total", None)
_UNKNOWN = Place(-1, "", None)
_NESTED_CODE = r"(?!EEA)[A-Z]{2}[\dA-Z]{1,3}"


class Located(NamedTuple):
    place: Place
    parent: Place | None = None
    is_part: bool | None = None


class _Label(NamedTuple):
    name: str
    code: str
    above: str
    """The label of the place that it lies in."""


def place_dimensions(table: Table) -> list[Dimension | None]:
    """The dimensions that give a place's name, its code and the place above it."""
    found = table.with_role("place", "part")
    if not found:
        return [None, None, None]
    own = {each.name.lower(): each for each in found}

    def is_coded(each: Dimension) -> bool:
        forms = (re.fullmatch(r"[A-Z\d_-]*", label) for label in each.labels)
        return is_code(each.name, table.words) or all(forms)

    name = max(found, key=lambda x: (not is_coded(x), len(x.labels), x.role == "part"))
    # A region lies in a country, unless each country has only one: then it is of the world.
    for each in table.with_role("part"):
        if name.role == "place" and len(table.combinations([name, each])) > len(name.labels):
            name = each
    if table.is_tidy and (heading := next((x for x in TIDY_COLUMNS if x in own), None)):
        name = own[heading]
    others = [each for each in found if each is not name]
    count = len(name.labels)
    codes = [
        x for x in others if is_coded(x) and len(x.labels) >= count and x is not own.get("iso3")
    ]
    wholes = [
        each
        for each in others
        if (len(each.labels) < count or each.role != name.role) and not each.labels[-1].isdigit()
    ]
    above = own.get("iso3") if own.get("iso3") is not name else None
    above = max(wholes, key=lambda x: (len(x.labels), x is above), default=above)
    above = None if any(above is each for each in codes) else above
    return [name, None if table.is_tidy else next(iter(codes), None), above]


def find_places(table: Table, dimensions: list[Dimension | None]) -> dict[tuple[str, ...], Located]:
    """The place of each set of labels of those `place_dimensions` that there are."""
    given = [each for each in dimensions if each]
    answer = table.answers.place
    whole = answer and (country_named(answer) or own_place(answer))
    if dimensions[0] is None:
        code = hfd_code(table.layout)
        if code in PARTS_OF_COUNTRIES and not whole:
            return {(): _part_of_country(code)}
        return {(): Located(whole or _only_place(table))}
    if "" in dimensions[0].labels:
        table.refuse_label(dimensions[0], {"": "is missing"})
    labels = {}
    for key in table.combinations(given):
        parts = iter(key)
        name, code, above = (next(parts) if each else "" for each in dimensions)
        inner, plain = ("", name) if table.is_tidy else split_code(name)
        labels[key] = _Label(plain, code or inner, above)
    labels = _spelt_once(table, labels)
    places = _Places(table, dimensions[0], dimensions[2], set(labels.values()), whole or None)
    return {key: places.locate(label) for key, label in labels.items()}


def _spelt_once(
    table: Table, labels: dict[tuple[str, ...], _Label]
) -> dict[tuple[str, ...], _Label]:
    spellings = defaultdict(set)
    for label in labels.values():
        spellings[same_spelling(label.name)].add(label.name)
    usual = {name: usual_spelling(names) for names in spellings.values() for name in names}
    if changed := sorted({kept for name, kept in usual.items() if name != kept}):
        table.warn(f"{', '.join(changed[:5])}: spelt in several ways, and read as one place")
    return {key: label._replace(name=usual[label.name]) for key, label in labels.items()}


class _Places:
    """The places of one table, which explain each other."""

    def __init__(
        self,
        table: Table,
        names: Dimension,
        above: Dimension | None,
        labels: set[_Label],
        answer: Place | None,
    ) -> None:
        self.table, self.answer = table, answer
        self.are_parts = names.role == "part"
        self.is_own_column = names.name.lower() in TIDY_COLUMNS
        self.has_iso3 = above is not None and above.name.lower() == "iso3"
        self.names = Counter(label.name for label in labels)
        self.siblings = Counter(label.above for label in labels)
        self.coded = {label.code or label.name: label for label in labels}
        self.total = next((each for each in sorted(labels) if self._is_total(each)), None)
        self.whole = self._whole() if self.total or answer or self.are_parts else None

    def _is_total(self, label: _Label) -> bool:
        is_asked = self.answer and (
            same_spelling(label.name) == same_spelling(self.answer.location_name)
            or country_named(label.name) == self.answer
        )
        is_called = self.table.words.is_total(label.name) and not label.above
        return bool(is_asked or is_called or re.fullmatch("0+", label.code))

    def _whole(self) -> Place | None:
        if self.total and not self.table.words.is_total(self.total.name):
            return country_named(self.total.name) or own_place(self.total.name)
        if self.table.is_tidy:
            return self.answer or (self.total and own_place(self.total.name))
        if self.total and len(self.names) == 1:
            return self.answer or _only_place(self.table)
        return self.answer or _in_texts(self.table, descriptions(self.table))

    def locate(self, label: _Label) -> Located:
        if self._is_total(label):
            return Located(self.whole or UNNAMED_TOTAL)
        if country := self._country(label):
            return Located(country)
        name = label.name
        if self.table.words.is_total(name):
            return Located(self._above(label.above))
        if self.names[name] > 1:
            # Two places of one name stay apart.
            name = f"{name} ({label.code or label.above})"
        parent = self._parent(label)
        if name in PARTS_OF_COUNTRIES and not (self.table.is_tidy and self.is_own_column):
            return _part_of_country(name)
        return Located(own_place(name), parent, True if parent or self.are_parts else None)

    def _country(self, label: _Label) -> Place | None:
        named = country_named(label.name)
        if self.table.is_tidy:
            named = None if label.name.isdigit() else find_country(label.name)
        if label.above:
            above = self._above(label.above)
            is_alone = self.has_iso3 and self.siblings[label.above] == 1 and not self.are_parts
            if above.iso3 or self.has_iso3:
                return above if above.iso3 and (named == above or is_alone) else None
        if self.table.is_tidy:
            return None if self.are_parts else named
        if self.are_parts:
            # Georgia and Luxembourg are regions too, so a name alone is not enough.
            is_coded = named is not None and named == country_coded(label.code)
            return named if is_coded else None
        if re.fullmatch(_NESTED_CODE, label.code) and not find_country(label.code):
            return None
        if self._nested_in(label) and re.search(r"\d", label.name):
            return None
        return country_coded(label.code or label.name) or named

    def _above(self, text: str) -> Place:
        name = split_code(text)[1]
        is_part = any(text in each.labels for each in self.table.with_role("part"))
        return (None if is_part else country_coded(name) or country_named(name)) or own_place(name)

    def _nested_in(self, label: _Label) -> _Label | None:
        """The place whose code this one's starts with, as SE11 does with SE1, and 0114 with 01."""
        code = label.code or label.name
        if self.table.is_tidy or not re.fullmatch(rf"{_NESTED_CODE}|\d+", code):
            return None
        starts = (code[:length] for length in range(len(code) - 1 - code.isdigit(), 1, -1))
        return next((self.coded[start] for start in starts if start in self.coded), None)

    def _parent(self, label: _Label) -> Place | None:
        if outer := self._nested_in(label):
            return self.locate(outer).place
        if label.above:
            return self._above(label.above)
        code = label.code or label.name
        is_nested = re.fullmatch(_NESTED_CODE, code) and re.search(r"\d", code)
        if is_nested and not self.table.is_tidy and (country := country_coded(code[:2])):
            return country
        return self.whole


def _part_of_country(code: str) -> Located:
    """A population that the demographic databases list beside its country, such as GBR_SCO."""
    return Located(own_place(PARTS_OF_COUNTRIES[code]), find_country(code[:3]), True)


def _in_texts(table: Table, texts: list[str]) -> Place | None:
    """The one country that the texts name, leaving aside who published the table."""
    found = {
        country
        for text in texts
        if "source" not in table.words.meanings("general", text.partition(":")[0][:20])
        or ":" not in text
        for country in countries_in(text, table.words)
    }
    return found.pop() if len(found) == 1 else None


def _heading_the_title(table: Table) -> Place | None:
    """The place in a title such as `Norway, Period fertility rates`."""
    name, _, rest = "".join(table.titles[:1]).partition(",")
    if not read_statement(rest, table.words).measures or read_statement(name, table.words).measures:
        return None
    # The demographic databases, which date their files so, have parts of countries too.
    is_database = any(title.lower().startswith("last modified") for title in table.titles)
    return country_named(name) or (own_place(name) if is_database else None)


def _only_place(table: Table) -> Place:
    file, dataset = table.layout.file, table.loader.dataset
    titled, coded = _heading_the_title(table), find_country(hfd_code(table.layout))
    if place := coded or titled:
        table.loader.account["place from"] = "the title" if place == titled else "the file's name"
        return place
    if table.is_tidy:
        folder = (file.folders or (dataset or "",))[-1]
        table.loader.account["place from"] = "the folder's name"
        country = None if folder.isdigit() else find_country(folder) or find_country(dataset or "")
        return country or own_place(dataset or folder)
    for where, texts in (("the title", descriptions(table)), ("the notes", table.notes)):
        if country := _in_texts(table, texts):
            table.loader.account["place from"] = where
            return country
    table.ask("nothing says which place this is: give --place with its name")
    return _UNKNOWN
