"""The ways that ages and sexes are spelt. Each parser raises ValueError with the cause."""

import re
from collections.abc import Callable, Collection
from functools import lru_cache
from typing import Literal, NamedTuple, TypeVar

from agewise.sources.parsing.vocabulary import Vocabulary, unaccented, vocabulary

_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mai|okt|dez"
_DATE = re.compile(rf"\d+[-/.]\d+[-/.]\d+.*|\d+/\d+|.*\b({_MONTH})\b.*|[2-5]\d{{4}}")
_SIGNS = {"unit": "", "under": "<", "to": "-", "over": "+"}
_OLDEST = 125
_Meaning = TypeVar("_Meaning")


class Age(NamedTuple):
    """A label's first age and width. The width is None for an open group."""

    start: int | None
    width: int | None
    form: Literal["single", "range", "open", "over", "dash", "rest", "total", "unknown"]
    """`over` is as in `over 85`, `dash` as in `85-`, and `rest` is open with no age given."""


def _beside_code(label: str, parse: Callable[[str], _Meaning]) -> _Meaning:
    """Read a label as it is, or else without the code before it, as in `F:Women` and `2 Women`."""
    try:
        return parse(label)
    except ValueError as error:
        match = re.fullmatch(r"[\w.+-]+ ?: ?(.+)|\w*\d\w*\+? +(.*[^\W\d].*)", label.strip())
        try:
            return parse((match[1] or match[2]) if match and not _is_time(label) else label)
        except ValueError:
            raise error from None


def _is_time(label: str) -> bool:
    return re.search(r"\d:\d\d", label) is not None


def read_sex(label: str, words: Vocabulary) -> str:
    """`female`, `male`, `both` or `unknown`."""

    def parse(text: str) -> str:
        if sex := words.meaning("sex", text) or (words.is_total(text) and "both"):
            return sex
        if words.meaning("general", text) == "unknown":
            return "unknown"
        raise ValueError("is not a sex: use female or male")

    return _beside_code(label, parse)


def parse_sex(label: str) -> str:
    """`female`, `male` or `both`."""
    if (sex := read_sex(label, vocabulary())) == "unknown":
        raise ValueError("is not a sex: use female or male")
    return sex


def parse_age(label: str) -> tuple[int | None, int | None]:
    """The first age and the width of a group.

    The width is None for an open group, and both are None for all ages together.
    """
    age = read_age(label, vocabulary())
    if age.form in ("rest", "unknown", "dash"):
        raise _not_an_age(label)
    return age.start, age.width


@lru_cache(maxsize=2**12)
def read_age(label: str, words: Vocabulary) -> Age:
    return _beside_code(label, lambda text: _read_age(text, words))


def _read_age(label: str, words: Vocabulary) -> Age:
    signs = _signs(label, words)
    if signs in ("total", "unknown", "rest"):
        return Age(None, None, signs)  # type: ignore[arg-type]
    numbers = [int(number) for number in re.findall(r"\d{1,9}", signs)]
    first, last = (numbers[0], numbers[-1]) if numbers else (0, 0)
    shapes = {
        "N": Age(first, 1, "single"),
        "N-N": Age(first, last - first + 1, "range"),
        "N-<N": Age(first, last - first, "range"),
        "N<N": Age(first, last - first, "range"),
        "<N": Age(0, first, "range"),
        **dict.fromkeys(("N<", "<=N", "-N"), Age(0, first + 1, "range")),
        **dict.fromkeys(("N+", "N++", "N-+", ">=N"), Age(first, None, "open")),
        **dict.fromkeys(("+N", ">N"), Age(first, None, "over")),
        "N-": Age(first, None, "dash"),
    }
    age = shapes.get(re.sub(r"\d+", "N", signs))
    # Nobody's age is negative, and only mothers are grouped from birth with a bare dash.
    if age is None or _DATE.fullmatch(signs) or (signs.startswith("-") and first < 10):
        raise _not_an_age(label)
    if first > _OLDEST or (age.width is not None and age.width < 1):
        raise ValueError(f"is not an age or a range of ages from 0 to {_OLDEST}")
    if age.width is not None and (age.start or 0) + age.width > _OLDEST:
        return Age(age.start, None, "open")
    return age


def _signs(label: str, words: Vocabulary) -> str:
    """A label in numbers and signs alone: `5 bis unter 10 Jahre` gives `5-<10`."""
    if words.is_total(label):
        return "total"
    text = unaccented(label).replace("≥", ">=").replace("≤", "<=")
    text = re.sub(r"[–—−]|(?<=\d)_(?=\d)", "-", text)
    # Hyphens within words, as in 5-year-olds, join no ages.
    text = re.sub(r"-(?=[a-z])|(?<=\d)[.,]0{1,2}\b|(?<!\d)[.,]|[.,](?!\d)|[_'’()*]", " ", text)
    tokens = re.findall(r"[^\W\d]+|\d+|\S", text)
    for mention in reversed(list(words.mentions(tokens, "age", "general"))):
        special = {"first_year": "<1", "open": "rest", "total": "total", "unknown": "unknown"}
        sign = (_SIGNS | special).get(mention.meaning, "?")
        tokens[mention.start : mention.end] = [sign]
    # Two numbers side by side stay apart, and so make no age.
    return re.sub(r"(?<!\d) +| +(?!\d)", "", " ".join(tokens))


def _not_an_age(label: str) -> ValueError:
    if _DATE.fullmatch(label.lower().strip()):
        return ValueError(
            "is a date: a spreadsheet probably converted an age group such as 5-9. "
            "Format the column as text and enter the ages again"
        )
    return ValueError("is not an age: use a form such as 7, 0-4, 100+ or Y15T19")


def settle_ages(ages: Collection[Age]) -> dict[Age, Age]:
    """Give each label of a column the meaning that it has beside the others."""
    closed = [(age.start or 0, age.width) for age in ages if age.width]
    ranges = [(start, width) for start, width in closed if width > 1]
    starts = {age.start for age in ages}
    # In 0-5, 5-10, 10-15 the last age of a label belongs to the next.
    ends_are_shared = len(ranges) > 2 and all(
        start + width - 1 in starts for start, width in ranges
    )
    ends_are_shared &= not any(age.form == "single" and age.start for age in ages)
    settled = {}
    for age in ages:
        start = age.start or 0
        if age.form == "range" and age.width and age.width > 1 and ends_are_shared:
            settled[age] = age._replace(width=age.width - 1)
        elif age.form == "dash" and all(start < other for other, _ in closed) and closed:
            # The youngest mothers, `12-`, are counted at that age.
            settled[age] = Age(start, 1, "range")
        elif age.form == "over" and max((sum(each) for each in closed), default=0) == start + 1:
            settled[age] = Age(start + (not ends_are_shared), None, "open")
        else:
            settled[age] = age._replace(form="open") if age.form in ("dash", "over") else age
    return settled
