"""What a heading says: that its column holds labels of some kind, or what its numbers are of."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from agewise.sources.parsing.labels import read_age, read_sex
from agewise.sources.parsing.periods import YEAR, dates_in, read_period
from agewise.sources.parsing.statements import read_statement
from agewise.sources.parsing.vocabulary import Vocabulary, words_of
from agewise.sources.places import find_country

Facets = dict[str, str]
"""The parts of a heading over numbers: `year`, `sex`, `age`, `total`, `measure` and the `rest`."""

PARSERS: dict[str, Callable[[str, Vocabulary], object]] = {
    "year": read_period,
    "sex": read_sex,
    "age": read_age,
}
# Where a heading has words of several roles, the first of these that its labels fit wins.
_ROLES = "ignored subgroup multiplier triangle cohort age sex year part place unit measure date"


def parses(role: str, label: str, words: Vocabulary) -> bool:
    try:
        PARSERS["year" if role == "cohort" else role](label, words)
    except ValueError:
        return False
    return True


def is_label(cell: str, words: Vocabulary) -> bool:
    return any(parses(role, cell, words) for role in PARSERS)


def exact_role(heading: str, words: Vocabulary) -> str | None:
    """The role of a heading that is nothing but its name, as `Age` and `GEO (Labels)` are."""
    role = words.meaning("headings", re.sub(r"\s*[(\[\\].*|:.*", "", heading))
    return None if role == "value" else role


def roles_in(heading: str, words: Vocabulary) -> list[str]:
    """The roles that a heading could give its column, the likeliest first."""
    if (role := exact_role(heading, words)) and role != "code":
        return ["place" if role == "name" else role]
    found = words.meanings("headings", heading.partition("\\")[0])
    return [role for role in _ROLES.split() if role in found]


def is_code(heading: str, words: Vocabulary) -> bool:
    return "code" in words.meanings("headings", heading)


def fits(role: str, labels: Sequence[str], words: Vocabulary, share: float = 0.5) -> bool:
    """Whether enough of the labels can be read in this role."""
    given = [label for label in labels if label]
    if role not in (*PARSERS, "cohort"):
        return True
    good = sum(parses(role, label, words) or words.is_total(label) for label in given)
    return good >= max(share * len(given), 1)


def _spans(tokens: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Each run of tokens as text, the longest first, with the tokens around it."""
    for length in range(min(len(tokens), 6), 0, -1):
        # From the right, as a code before a name can look like a year.
        for start in reversed(range(len(tokens) - length + 1)):
            end = start + length
            yield " ".join(tokens[start:end]), tokens[:start] + tokens[end:]


def _tokens(text: str, words: Vocabulary) -> list[str]:
    text = re.sub(rf"(?<={YEAR})_|_(?={YEAR})|(?<!\d)_|_(?!\d)|[;|]|,(?!\d)", " ", text)
    text = re.sub(r"\b([dl])['’]", r"\1 ", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[^\W\d]{3})[./](?=\w)", " ", text)
    tokens: list[str] = []
    for token in text.split():
        # As in pop2020 and m85+.
        match = re.fullmatch(r"([^\W\d]+)(\d.*)", token)
        is_glued = match and (
            words.meaning("measures", match[1])
            or words.meaning("sex", match[1]) in ("female", "male")
            or (len(match[1]) > 2 and re.fullmatch(YEAR, match[2]))
        )
        tokens += match.groups() if match and is_glued else [token]
    return tokens


def _whole(text: str, words: Vocabulary) -> Facets | None:
    if words.meaning("headings", text) == "value":
        return {"measure": ""}
    if parses("year", text, words):
        return {"year": text}
    if words.is_total(text) or words.meaning("units", text) == "persons":
        return {"total": text}
    if words.meaning("sex", text):
        return {"sex": text}
    if len(text) > 3 and not text.isdigit() and find_country(text):
        return {"rest": text}
    return None


@lru_cache(maxsize=2**12)
def split_heading(text: str, words: Vocabulary) -> Facets:
    """`Population 1998 Males` gives a measure, a year and a sex."""
    if (facets := _whole(text, words)) is not None:
        return facets
    facets, tokens = {}, _tokens(text, words)

    def is_age(span: str, others: list[str]) -> bool:
        # The numbers of "1 January" and "per 1,000" are no ages.
        def stated(parts: list[str]) -> tuple[object, ...]:
            said = read_statement(" ".join(parts), words)
            return said.fraction, said.per, said.multiple, said.measures

        is_open = words.meaning("age", span) in ("open", "first_year")
        is_named = is_open or bool(re.search(r"\d", span)) or not others
        # The 12 of "12 Skåne" is its code.
        if span.isdigit() and span == tokens[0] and "rest" in _measure_and_rest(others[:1], words):
            return False
        return is_named and parses("age", span, words) and stated(others) == stated(tokens)

    def is_sex(span: str, _: list[str]) -> bool:
        return bool(words.meaning("sex", span)) and not words.meaning("units", span)

    def is_total(span: str, _: list[str]) -> bool:
        return words.is_total(span) and not read_statement(text, words).is_other

    tests: dict[str, Callable[[str, list[str]], bool]] = {
        "year": lambda span, _: parses("year", span, words) and not re.search(r"1\W000", span),
        "sex": lambda span, others: is_sex(span, others) and not words.is_total(span),
        "age": is_age,
        "total": is_total,
    }
    for facet, test in tests.items():
        for span, others in _spans(tokens):
            if test(span, others):
                facets[facet], tokens = span, others
                break
    tokens = [token for token in tokens if words_of(token) or token in "%‰"]
    return facets | _measure_and_rest(tokens, words)


def _measure_and_rest(tokens: list[str], words: Vocabulary) -> Facets:
    text = " ".join(tokens)
    said = read_statement(text, words)
    owners = [index for index, token in enumerate(tokens) for _ in words_of(token)]
    flat = [word for token in tokens for word in words_of(token)]
    mentions = words.mentions(flat, "measures", "units", "general", "headings")
    spans = [
        (each.start, each.end)
        for each in mentions
        if each.section != "headings" or each.meaning in ("value", *PARSERS)
    ]
    spans += [(each.start, each.end) for each in dates_in(" ".join(tokens), words)]
    known = {position for start, end in spans for position in range(start, end)}
    unknown = [
        owners[position]
        for position, word in enumerate(flat)
        if position not in known and not re.fullmatch(r"1?0{2,}s?", word)
    ]
    if not (
        said.measures or said.is_other or said.per or said.multiple or said.fraction is not None
    ):
        return {"rest": text} if unknown else {"measure": ""} if tokens else {}
    if not unknown or said.is_other:
        return {"measure": text}
    first, last = unknown[0], unknown[-1] + 1
    return {
        "measure": " ".join(tokens[:first] + tokens[last:]),
        "rest": " ".join(tokens[first:last]),
    }
