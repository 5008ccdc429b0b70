"""Which years a place's mortality model is fitted to, and which starts it may choose from."""

from dataclasses import dataclass

import numpy as np

from agewise.demography.arrays import Ints
from agewise.mortality.settings import Mortality

FEWEST_OBSERVATIONS, FEWEST_YEARS = 4, 10
_YEARS_BETWEEN_STARTS = 5


@dataclass(frozen=True)
class Window:
    """The periods that a fit may use, by first calendar year, and the positions it may start at."""

    years: tuple[int, ...]
    period_years: int
    starts: tuple[int, ...]

    @property
    def steps(self) -> Ints:
        return (np.array(self.years) - self.years[0]) // self.period_years

    @property
    def last_year(self) -> int:
        return self.years[-1] + self.period_years - 1


def choose_window(
    observed: list[int], period_years: int, first: int | None, last: int | None, settings: Mortality
) -> Window | None:
    """None where too little is left. A period is used only if all of its years may be."""
    left_out = set(settings.exclude_years)
    years = [
        year
        for year in sorted(observed)
        if (first is None or year >= first)
        and (last is None or year + period_years - 1 <= last)
        and left_out.isdisjoint(range(year, year + period_years))
    ]

    def is_enough(start: int) -> bool:
        count = len(years) - start
        return count >= FEWEST_OBSERVATIONS and count * period_years >= FEWEST_YEARS

    if not is_enough(0):
        return None
    starts = [0]
    if first is None:
        spans = range(settings.shortest_period, settings.longest_period + 1, _YEARS_BETWEEN_STARTS)
        tried = {int(np.searchsorted(years, years[-1] - span)) for span in spans}
        starts = sorted(filter(is_enough, tried)) or starts
    return Window(
        tuple(years[starts[0] :]), period_years, tuple(start - starts[0] for start in starts)
    )
