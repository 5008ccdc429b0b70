"""The ways that ages and sexes are spelt. Each parser raises ValueError with the cause."""

import re

_SEXES = {
    "female": "f female females woman women w girls",
    "male": "m male males man men boys",
    "both": "b t _t both both_sexes total all persons",
}
_SEX_OF = {word: sex for sex, words in _SEXES.items() for word in words.split()}
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mai|okt|dez"
_DATE = re.compile(rf"\d+[-/.]\d+[-/.]\d+.*|\d+/\d+|.*({_MONTH}).*|[2-5]\d{{4}}")
_OLDEST = 125


def parse_sex(label: str) -> str:
    """`female`, `male` or `both`."""
    try:
        return _SEX_OF["_".join(label.lower().split())]
    except KeyError:
        raise ValueError("is not a sex: use female or male") from None


def parse_age(label: str) -> tuple[int | None, int | None]:
    """The first age and the width of a group.

    The width is None for an open group, and both are None for all ages together.
    """
    text = re.sub(r"\s+|years?|yrs|^'|^age[sd]?", "", label.lower())
    text = re.sub("[–—−]|to(?=\\d)", "-", text)
    if text in ("total", "all", "allages", "_t"):
        return None, None
    if _DATE.fullmatch(text):
        raise ValueError(
            "is a date: a spreadsheet probably converted an age group such as 5-9. "
            "Format the column as text and enter the ages again"
        )
    start: int
    width: int | None
    if match := re.fullmatch(r"y?(\d+)(?:[.,]0+)?", text):
        start, width = int(match[1]), 1
    elif match := re.fullmatch(r"y?(\d+)[-t](\d+)", text):
        start, width = int(match[1]), int(match[2]) - int(match[1]) + 1
    elif match := re.fullmatch(
        r"(?:y_ge|>=|≥)(\d+)|(\d+)(?:\+|plus|(?:and|or)(?:over|older))", text
    ):
        start, width = int(match[1] or match[2]), None
    elif match := re.fullmatch(r"(?:y_lt|<|under)(\d+)", text):
        start, width = 0, int(match[1])
    else:
        raise ValueError("is not an age: use a form such as 7, 0-4, 100+ or Y15T19")
    if width is not None and start + width > _OLDEST:
        width = None
    if start > _OLDEST or (width is not None and width < 1):
        raise ValueError(f"is not an age or a range of ages from 0 to {_OLDEST}")
    return start, width
