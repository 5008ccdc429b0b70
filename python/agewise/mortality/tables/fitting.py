"""Apply the settings to a batch of histories: what is fitted together, and on which years."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from agewise.demography.arrays import Floats, Ints
from agewise.frames.nested import groups
from agewise.mortality.selection import Model, Specification, fit_models, score_periods
from agewise.mortality.settings import Mortality, for_place
from agewise.mortality.tables.history import History
from agewise.mortality.tables.periods import Window, choose_window


@dataclass(frozen=True)
class Sample:
    """Places that share a window and a specification. `places` are positions in the history."""

    places: Ints
    window: Window
    specification: Specification
    deaths: Floats
    exposure: Floats
    last_rates: Floats

    def score_periods(self) -> Floats:
        window = self.window
        return score_periods(
            self.deaths, self.exposure, window.steps, window.starts, self.specification
        )

    def models(self, scores: Floats) -> Iterator[Model]:
        """Fit each place on its best period; the longest, where none is better."""
        starts = np.array(self.window.starts)[scores.argmin(1)]
        return fit_models(self.deaths, self.exposure, self.window.steps, starts, self.specification)


def samples(history: History, settings: Mortality) -> tuple[list[Sample], dict[str, Ints]]:
    """The places that can be fitted, and the others by the reason why not."""

    def plan(place: int) -> tuple[Window, int | None] | str:
        first, last, factors = (
            for_place(setting, history.names[place])
            for setting in (settings.first_fit_year, settings.last_fit_year, settings.factors)
        )
        observed = history.observed_years(place)
        window = choose_window(observed, history.period_years, first, last, settings)
        if window is None:
            return "too_few_years"
        shortest = np.isin(history.years, window.years[window.starts[-1] :])
        if history.deaths[place, shortest].sum((0, 2)).min() < settings.minimum_deaths:
            return "too_few_deaths"
        return window, factors

    fitted, unfitted = [], {}
    for key, places in groups(map(plan, range(len(history.names)))):
        if isinstance(key, str):
            unfitted[key] = places
            continue
        window, factors = key
        specification = Specification(
            factors=settings.max_factors if factors is None else factors,
            choose_factors=factors is None,
            joint=settings.likelihood == "joint",
            max_order=settings.max_ar_order,
            minimum_deaths=settings.minimum_deaths,
            last_band_from=int(np.searchsorted(history.ages, settings.oldest_age)),
            max_iterations=settings.max_iterations,
        )
        periods = np.searchsorted(history.years, window.years)
        cells = np.ix_(places, periods)
        counts = history.deaths[cells], history.exposure[cells]
        fitted.append(
            Sample(places, window, specification, *counts, history.mx[places, periods[-1]])
        )
    return fitted, unfitted
