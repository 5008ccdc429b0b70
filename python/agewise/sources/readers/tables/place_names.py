"""The names of places in labels and in sentences."""

import gettext
import re
import unicodedata
from collections.abc import Iterable
from functools import cache

import pycountry

from agewise.sources.parsing.vocabulary import Vocabulary, words_of
from agewise.sources.places import Place, find_country

_LANGUAGES = ("fr", "de", "es", "sv", "da", "nb", "nb_NO", "fi", "is")
# The European Union's codes that are not ISO's.
_OTHER_CODES = {"EL": "GRC", "UK": "GBR", "XK": "XKX"}
_CODED = (
    r"(?P<code>[A-Z\d_]{2,12}) ?: ?(?P<name>.+)",
    r"(?P<code>(?:[A-Z]{1,3}-?)?\d+[A-Za-z]?)\s+(?:- )?(?P<name>.*[^\W\d].*)",
    r"(?P<name>.+?)\s+[(\[](?P<code>[A-Z]{0,3}\d+)[)\]]",
)


def same_spelling(name: str) -> str:
    """What two spellings of one name have in common, whatever their case and accents' encoding."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def usual_spelling(names: Iterable[str]) -> str:
    """The spelling to keep. It does not depend on the order of files or rows."""
    return min(
        names,
        key=lambda name: (
            not unicodedata.is_normalized("NFC", name),
            name.isupper() or name.islower(),
            name,
        ),
    )


def split_code(label: str) -> tuple[str, str]:
    """The code and the name in a label such as `0114 Upplands Väsby`. The code may be empty."""
    # Dots show the level of a place, and a star a footnote.
    label = label.lstrip(".- ").rstrip("* ") or label
    for pattern in _CODED:
        if match := re.fullmatch(pattern, label):
            return match["code"], match["name"]
    return "", label


@cache
def _translated() -> dict[tuple[str, ...], str]:
    names: dict[tuple[str, ...], str] = {}
    for language in _LANGUAGES:
        catalog = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        names |= {words_of(catalog.gettext(x.name).lower()): x.alpha_3 for x in pycountry.countries}
    return names


def country_named(name: str) -> Place | None:
    """The country with this name, in any of the languages whose labels are read."""
    if name.isdigit():
        return None
    plain = re.sub(r"\s*\((until|including|the)\b.*\)$", "", name)
    return find_country(plain) or find_country(_translated().get(words_of(name.lower()), ""))


def country_coded(code: str) -> Place | None:
    """The country with this code of two letters."""
    if not re.fullmatch("[A-Z]{2}", code):
        return None
    country = pycountry.countries.get(alpha_2=code)
    return find_country(_OTHER_CODES.get(code) or (country.alpha_3 if country else ""))


def countries_in(text: str, words: Vocabulary) -> set[Place]:
    """The countries that a sentence names as such: not that of `New Mexico` or `Oslo, Norway`."""
    tokens, found, start = re.findall(r"[^\W\d_]+", text), set(), 0
    while start < len(tokens):
        for end in range(min(start + 5, len(tokens)), start, -1):
            name = " ".join(tokens[start:end])
            if name[0].isupper() and len(name) > 3 and (country := country_named(name)):
                before = tokens[start - 1] if start else "x"
                is_publisher = words.meaning("general", before) == "source"
                is_known = any(words.mentions(words_of(before), "measures", "headings", "general"))
                if not is_publisher and (is_known or before[0].islower()):
                    found.add(country)
                start = end - 1
                break
        start += 1
    return found
