"""What a user says about files that do not say it themselves."""

import codecs
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from agewise.errors import AgewiseError
from agewise.sources.parsing.statements import check_measure, read_unit
from agewise.sources.parsing.vocabulary import Entry, vocabulary

FIRST_OF_JANUARY, MID_YEAR, END_OF_YEAR = "01-01", "07-01", "12-31"
NAMED_DAYS = {"1-january": FIRST_OF_JANUARY, "mid-year": MID_YEAR, "31-december": END_OF_YEAR}


@dataclass(frozen=True)
class Answers:
    """Each field is the option of the same name, and None where it was not given."""

    counted_at: str | None = None
    """The day of the year to which populations refer. Held as MM-DD, however it was spelt."""
    measure: str | None = None
    place: str | None = None
    encoding: str | None = None
    unit: str | None = None
    year: int | None = None
    year_ends: str | None = None
    select: tuple[str, ...] | None = None
    """Each is `COLUMN=LABEL`."""
    sum_over: tuple[str, ...] | None = None
    labels: tuple[Entry, ...] | None = None
    is_for_one_file: bool | None = None
    """The measure was given for this very file, and so overrules what the file seems to say."""

    def __post_init__(self) -> None:
        for name, value in self.given.items():
            try:
                object.__setattr__(self, name, _checked(name, value))
            except ValueError as error:
                raise AgewiseError(f"'{value}' {error}.") from None

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def only(self, names: Collection[str]) -> "Answers":
        return Answers(**{name: value for name, value in self.given.items() if name in names})

    def for_one_file(self) -> "Answers":
        return replace(self, is_for_one_file=True) if self.measure else self

    def __or__(self, later: "Answers") -> "Answers":
        is_for_one_file = (later if later.measure else self).is_for_one_file
        return Answers(**self.given | later.given | {"is_for_one_file": is_for_one_file})


def _checked(name: str, value: Any) -> Any:
    """An answer in the one form in which it is held. Raises ValueError with the cause."""
    if name == "labels":
        return tuple(map(tuple, value))
    if name in ("year", "is_for_one_file"):
        if not isinstance(value, int) or not 0 < value < 10_000:
            raise ValueError("is not a year")
        return value
    is_list = name in ("select", "sum_over")
    texts = tuple(value) if is_list and isinstance(value, list | tuple) else (value,)
    if not all(isinstance(text, str) and text.strip() for text in texts):
        raise ValueError(f"cannot be the {name}: give a text")
    if name == "select" and not all("=" in text for text in texts):
        raise ValueError("selects nothing: use the form COLUMN=LABEL")
    if name == "measure":
        value = re.sub("[ -]", "_", value.lower())
        check_measure(value)
    if name == "unit":
        read_unit(value, vocabulary())
    if name == "encoding":
        return _encoding(value)
    if name in ("counted_at", "year_ends"):
        return parse_day(value)
    return texts if is_list else value.strip()


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except LookupError:
        raise ValueError("is not an encoding: use a name such as iso-8859-2 or cp1250") from None
    return codecs.lookup(name).name


NO_ANSWERS = Answers()


def parse_day(text: str) -> str:
    """A day of the year as MM-DD."""
    day = NAMED_DAYS.get(text.lower(), text)
    try:
        if re.fullmatch(r"\d\d-\d\d", day):
            return f"{date.fromisoformat(f'2001-{day}'):%m-%d}"
    except ValueError:
        pass
    raise AgewiseError(
        f"'{text}' is not a day of the year: use {', '.join(NAMED_DAYS)} or a month and day such "
        "as 10-01."
    )
