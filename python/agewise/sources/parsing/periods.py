"""Years and dates, in labels and in sentences. A date is held as the part of its year gone by."""

import re
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from agewise.sources.parsing.vocabulary import Vocabulary, unaccented, words_of

YEAR = r"(?:1[6-9]|2[0-2])\d\d"
_FRACTIONS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_NAMES = {0.0: "1 January", 0.5: "mid-year", 1.0: "31 December"}
_FLAG = r"\s*(\*+|\(\w{1,12}\)|\[\w{1,12}\]|\d\)|[pre¹²³])$"
_MONTH_ENDS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


class Period(NamedTuple):
    year: int
    fraction: float | None = None
    form: str = "year"
    """`year`; `decimal`, as 2019.5; `date`; `part`, a quarter or month; `split`, as 2019/20."""


class DateMention(NamedTuple):
    fraction: float
    start: int
    end: int
    year: int | None


def year_fraction(month: int, day: int) -> float:
    """Raises ValueError for a day that does not exist."""
    usual = {(1, 1): 0.0, (6, 30): 0.5, (7, 1): 0.5, (12, 31): 1.0}
    day_of_year = date(2001, month, 28 if (month, day) == (2, 29) else day).timetuple().tm_yday
    return usual.get((month, day), (day_of_year - 1) / 365)


def date_name(fraction: float) -> str:
    day = date.fromordinal(date(2001, 1, 1).toordinal() + round(fraction * 365))
    return _NAMES.get(fraction, f"{day.day} {day:%B}")


@lru_cache(maxsize=2**12)
def read_period(label: str, words: Vocabulary) -> Period:
    """Raises ValueError with the cause."""
    text = re.sub(_FLAG, "", unaccented(label).strip())
    text = re.sub(rf"^({YEAR}) ?:? ?\1$", r"\1", text)
    if match := re.fullmatch(rf"(?:[xy_']|yr)?({YEAR})(?:[.,]0+|jj00|\.)?", text):
        return Period(int(match[1]))
    if re.fullmatch(r"[12]\.\d{1,3}0*e\+?0?3", text):
        return Period(round(float(text)))
    if match := re.fullmatch(r"([12])[,. '\u00a0\u202f](\d{3})(?:[.,]0+)?", text):
        return Period(int(match[1] + match[2]))
    if match := re.fullmatch(rf"({YEAR})[.,]50*", text):
        return Period(int(match[1]), 0.5, "decimal")
    if match := re.fullmatch(rf"({YEAR}) ?[-–/] ?(\d\d|{YEAR})", text):
        first, last = int(match[1]), int(match[2])
        if last in (first + 1, (first + 1) % 100):
            return Period(first + 1, None, "split")
        if last > 12:
            raise ValueError("is a period of several years, and single years are needed")
    if match := re.fullmatch(rf"({YEAR})[- ]?(?:[qk]([1-4])|[m-](0[1-9]|1[0-2]))", text):
        month = int(match[3] or 3 * int(match[2]) - 2)
        return Period(int(match[1]), year_fraction(month, 1), "part")
    text = re.sub(r"[t ]00:00(:00.*)?$", "", text)
    tokens = words_of(text)
    for mention in dates_in(text, words):
        others = tokens[: mention.start] + tokens[mention.end :]
        years = [mention.year] if mention.year else [int(x) for x in others if _is_year(x)]
        if len(years) == 1 and all(_is_year(x) or _is_filler(x, words) for x in others):
            return Period(years[0], mention.fraction, "date")
    if re.fullmatch(r"[\d.,]+", text):
        raise ValueError("is not a whole number of a year")
    raise ValueError("is not a year or a date: use a form such as 2020 or 2020-12-31")


def _is_year(word: str) -> bool:
    return re.fullmatch(YEAR, word) is not None


def _is_filler(word: str, words: Vocabulary) -> bool:
    return words.meaning("general", word) == "filler"


def years_in(text: str) -> list[int]:
    return [int(word) for word in words_of(text) if _is_year(word)]


def dates_in(text: str, words: Vocabulary) -> Iterator[DateMention]:
    """The days of the year that a text names, by their place among `words_of(text)`."""
    tokens = words_of(text)

    def year_at(end: int) -> int | None:
        following = [word for word in tokens[end : end + 2] if word not in ("de", "del")]
        return int(following[0]) if following and _is_year(following[0]) else None

    for match in re.finditer(rf"(?<![\d.])(?:{_NUMERIC_DATES})(?!\d)", text):
        year, month, day = _numeric_date(match)
        start = len(words_of(text[: match.start()]))
        if _is_day(month, day):
            end = start + len(words_of(match[0]))
            yield DateMention(year_fraction(month, day), start, end, year or year_at(end))
    for start, end, section, meaning in words.mentions(tokens, "dates", "months"):
        if meaning in _FRACTIONS:
            yield DateMention(_FRACTIONS[meaning], start, end, year_at(end))
        elif section == "months":
            before = " ".join(tokens[max(start - 3, 0) : start])
            first = re.search(r"\b(\d\d?)( (st|nd|rd|th|er|o))?( (of|de))?$", before)
            second = re.match(r"(\d\d?)\b( (st|nd|rd|th)\b)?", " ".join(tokens[end : end + 2]))
            if (found := first or second) and _is_day(int(meaning), int(found[1])):
                length = len(found[0].split())
                start, end = (start - length, end) if first else (start, end + length)
                fraction = year_fraction(int(meaning), int(found[1]))
                yield DateMention(fraction, start, end, year_at(end))


_NUMERIC_DATES = (
    rf"(?P<iso>{YEAR})[-/.](\d\d?)[-/.](\d\d?)|(\d\d?)([-/.])(\d\d?)\5(?P<last>{YEAR})"
    r"|(?P<bare>31\. ?12\.?|31/12|0?1\. ?0?[17]\.|30\. ?0?6\.)"
)


def _numeric_date(match: re.Match[str]) -> tuple[int | None, int, int]:
    if match["iso"]:
        return int(match["iso"]), int(match[2]), int(match[3])
    if match["bare"]:
        day, month = map(int, re.findall(r"\d+", match["bare"]))
        return None, month, day
    day, month = int(match[4]), int(match[6])
    # With slashes, 01/07 is July in one country and January in another.
    if match[5] == "/" and day != month and max(day, month) <= 12:
        return None, 0, 0
    return (int(match["last"]), day, month) if month > 12 else (int(match["last"]), month, day)


def _is_day(month: int, day: int) -> bool:
    return 1 <= month <= 12 and 1 <= day <= _MONTH_ENDS[month - 1]


def year_end_in(text: str, words: Vocabulary) -> float | None:
    """Where a text such as `year ended June` says that the twelve months end."""
    mentions = list(words.mentions(words_of(text), "dates", "months"))
    for phrase, month in pairwise(mentions):
        is_next = month.section == "months" and month.start - phrase.end <= 2
        if phrase.meaning == "year_ending" and is_next:
            return year_fraction(int(month.meaning), _MONTH_ENDS[int(month.meaning) - 1])
    return None
