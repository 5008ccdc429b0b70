"""What there is to say of a place's tables: a refusal, or a notice that the build goes on with."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from agewise.errors import AgewiseError


class Notice(NamedTuple):
    reason: str
    text: str
    message: str
    """The text, after the files and the place."""
    first_year: int
    last_year: int


@dataclass
class Notices:
    place: str
    files: dict[str, str]
    """The names of the files that each measure comes from."""
    found: list[Notice] = field(default_factory=list)

    def _about(self, measures: Iterable[str], text: str) -> str:
        files = dict.fromkeys(self.files[name] for name in measures if name in self.files)
        return f"{' and '.join(files)}, {self.place}: {text}"

    def refuse(self, measures: Iterable[str], text: str) -> NoReturn:
        raise AgewiseError(self._about(measures, text))

    def add(self, reason: str, measures: Iterable[str], years: Iterable[int], text: str) -> None:
        """Some reasons also become cautions: see the model `core_cautions`."""
        years = list(map(int, years))
        self.found.append(Notice(reason, text, self._about(measures, text), min(years), max(years)))


def listed(years: Iterable[int]) -> str:
    years = sorted(map(int, years))
    if len(years) > 2 and years[-1] - years[0] == len(years) - 1:
        return f"{years[0]}-{years[-1]}"
    return ", ".join(map(str, years[:6])) + (" and others" if len(years) > 6 else "")
