"""What words mean in a table's headings and labels. The words are data: see the folder `words`."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

Entry = tuple[str, str, str]
"""A section, a meaning in it, and a phrase that has this meaning."""

_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ð": "d", "þ": "th", "œ": "oe"})
_LONGEST_PHRASE = 7


class Mention(NamedTuple):
    """A phrase among some words, which are `words[start:end]`."""

    start: int
    end: int
    section: str
    meaning: str


def unaccented(text: str) -> str:
    """In lower case, without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_LETTERS)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=2**14)
def words_of(text: str) -> tuple[str, ...]:
    """The words and numbers of a text. `AgeLabel` and `pop2020` are two each."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    # The groups of 100,000 belong together.
    spaced = re.sub(r"(?<![\d.,])(10{0,2})[,. \u00a0\u202f](000)(?!\d)", r"\1\2", spaced)
    return tuple(re.findall(r"[^\W\d_]+|\d+", unaccented(spaced)))


class Vocabulary:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self._meanings: dict[str, dict[tuple[str, ...], str]] = defaultdict(dict)
        self.marks: dict[str, str] = {}
        """What stands in a cell in place of a number, in lower case: `missing` or `zero`."""
        for section, meaning, phrase in entries:
            if section == "marks":
                self.marks[phrase.lower()] = meaning
            else:
                self._meanings[section][words_of(phrase)] = meaning

    def meaning(self, section: str, text: str) -> str | None:
        """What the whole text means."""
        known = self._meanings[section]
        return known.get(words_of(text)) or known.get(words_of(text.lower()))

    def mentions(self, words: Sequence[str], *sections: str) -> Iterator[Mention]:
        """The phrases among the words, from the left. The longest wins, then the first section."""
        start = 0
        while start < len(words):
            found = (
                Mention(start, end, section, meaning)
                for end in range(min(len(words), start + _LONGEST_PHRASE), start, -1)
                for section in sections
                if (meaning := self._meanings[section].get(tuple(words[start:end])))
            )
            mention = next(found, None)
            start = mention.end if mention else start + 1
            if mention:
                yield mention

    def meanings(self, section: str, text: str) -> list[str]:
        """What the phrases within the text mean."""
        return [mention.meaning for mention in self.mentions(words_of(text), section)]

    def is_total(self, text: str) -> bool:
        """`Total` is one, and so is `Total - gender`."""
        words = words_of(text)
        found = list(self.mentions(words, "general", "headings"))
        totals = [each for each in found if each.meaning in ("total", "whole_country")]
        named = [each for each in found if each.meaning in ("age", "sex", "subgroup")]
        covered = sum(each.end - each.start for each in (*totals, *named))
        return len(totals) == 1 and covered == len(words)


def _entries(document: Mapping[str, Any]) -> Iterator[Entry]:
    for section, meanings in document.items():
        for meaning, phrases in meanings.items():
            for phrase in phrases.split(",") if isinstance(phrases, str) else phrases:
                yield section, meaning, phrase.strip()


@cache
def _built_in() -> tuple[Entry, ...]:
    documents = sorted((files(__package__) / "words").iterdir(), key=lambda path: path.name)
    texts = (path.read_text("utf-8") for path in documents if path.name.endswith(".toml"))
    return tuple(entry for text in texts for entry in _entries(tomllib.loads(text)))


def own_entries(document: Mapping[str, Any]) -> tuple[Entry, ...]:
    """A user's words, from TOML. Raises ValueError with the cause."""
    known = defaultdict(set, marks={"zero"})
    for section, meaning, _ in _built_in():
        known[section].add(meaning)
    for section, meanings in document.items():
        if section not in known or not isinstance(meanings, dict):
            raise ValueError(f"[{section}] is not one of the sections {', '.join(sorted(known))}")
        for meaning, phrases in meanings.items():
            if meaning not in known[section]:
                choices = ", ".join(sorted(known[section]))
                raise ValueError(f"{meaning} in [{section}] is not one of {choices}")
            if not isinstance(phrases, str | list) or not all(isinstance(x, str) for x in phrases):
                raise ValueError(f"{meaning} in [{section}] must be a list of texts in quotes")
    return tuple(_entries(document))


@cache
def vocabulary(own: tuple[Entry, ...] = ()) -> Vocabulary:
    """The built-in words and a user's own, which win."""
    return Vocabulary(_built_in() + own)
