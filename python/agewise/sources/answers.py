"""What a user says about files that do not say it themselves."""

import re
from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import date

from agewise.errors import AgewiseError

FIRST_OF_JANUARY, MID_YEAR, END_OF_YEAR = "01-01", "07-01", "12-31"
NAMED_DAYS = {"1-january": FIRST_OF_JANUARY, "mid-year": MID_YEAR, "31-december": END_OF_YEAR}


@dataclass(frozen=True)
class Answers:
    """Each field is the option of the same name, and None where it was not given."""

    counted_at: str | None = None
    """The day of the year to which populations refer. Held as MM-DD, however it was spelt."""

    def __post_init__(self) -> None:
        if self.counted_at is not None:
            object.__setattr__(self, "counted_at", parse_day(self.counted_at))

    @property
    def given(self) -> dict[str, str]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def only(self, names: Collection[str]) -> "Answers":
        return Answers(**{name: value for name, value in self.given.items() if name in names})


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
