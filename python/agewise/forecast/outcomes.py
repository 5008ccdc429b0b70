"""What is kept of each trajectory: indicators for the places and for the regions they sum to."""

from collections.abc import Iterator, Mapping

import numpy as np

from agewise.demography import indicators
from agewise.demography.arrays import FEMALE, MALE, Floats, ratio
from agewise.demography.cohort_component import project
from agewise.demography.life_table import life_table
from agewise.forecast import joint
from agewise.forecast.age_index import YEARS, masi
from agewise.forecast.backtest import PER_THOUSAND_A_YEAR
from agewise.forecast.draws import paired_noise
from agewise.forecast.history import History
from agewise.forecast.model import Fit
from agewise.forecast.vital_paths import VitalPaths, ages_of, at_scores, central_rates

STOCKS = ("population", "poat", "poadr", "oadr", "masi_ratio")
FLOWS = ("net_migration", "net_migration_rate")
INDICATORS = STOCKS + FLOWS
# Added to every count, so that an age group with nobody in it weighs its death rates equally.
TRACE = 1e-9


class Forecast:
    """Everything that trajectories are drawn from. `regions` [region, place] is 1 for members."""

    def __init__(
        self,
        history: History,
        fits: Mapping[str, Fit],
        vital: VitalPaths,
        regions: Floats,
        remaining_years: float,
        seed: int,
        uncertain: tuple[bool, bool] = (True, True),
    ) -> None:
        """`uncertain` says whether fertility and mortality vary about their central paths."""
        self.uncertain = np.reshape(uncertain, (2, 1, 1))
        self.history, self.fits, self.vital, self.regions = history, fits, vital, regions
        self.remaining_years, self.seed = remaining_years, seed
        origin, mx = history.population[None, :, -1], vital.mx_at_origin
        self.at_origin = self._stocks(origin, mx, self._threshold(*_both_sexes(origin, mx)))
        # A life table for each place of each trajectory would double the cost. A place's threshold
        # hardly depends on its mix of the sexes, so it is tabulated with the central path's mix.
        central = project(origin[0], central_rates(vital.central).each_step())
        self.thresholds = [
            self._threshold(*_both_sexes(step.population[:, None], vital.mx_at_end[:, index]))
            for index, step in enumerate(central)
        ]

    def outcomes(self, trajectories: range) -> Floats:
        """INDICATORS as [place then region, model, indicator, time, trajectory].

        Time 0 is the origin. A flow belongs to the period that ends at its time.
        """
        places, steps = self.vital.tfr.shape[:2]
        shape = (len(self.fits), len(INDICATORS), steps + 1, len(trajectories))
        results = np.zeros((*shape, places + len(self.regions)))
        results[:, : len(STOCKS), 0] = self.at_origin
        for model, index, period, stocks in self._periods(trajectories):
            net, at_risk = map(self.with_regions, (period.net_migration, period.at_risk))
            results[model, :, index + 1] = *stocks, net, PER_THOUSAND_A_YEAR * ratio(net, at_risk)
        index = STOCKS.index("masi_ratio")
        results[:, index] = ratio(results[:, index], self.at_origin[index], empty=np.nan)
        return np.moveaxis(results, -1, 0)

    def medians(self, trajectories: range) -> tuple[Floats, Floats]:
        """Populations [step, model, place, sex, age], and the thresholds of places and regions."""
        populations, thresholds = [], []
        for _, _, period, stocks in self._periods(trajectories):
            populations.append(np.median(period.population, axis=0))
            thresholds.append(np.median(stocks[STOCKS.index("poat")], axis=0))
        shape = (-1, len(self.fits))
        return (
            np.reshape(populations, shape + populations[0].shape),
            np.reshape(thresholds, shape + thresholds[0].shape),
        )

    def _periods(self, trajectories: range) -> Iterator[tuple[int, int, joint.Period, Floats]]:
        """Step by step, each model's number, the step's, the period, and STOCKS at its end."""
        places, steps = self.vital.tfr.shape[:2]
        noise = paired_noise([self.seed, 2], trajectories, (2, places + 1, steps))
        runs = [
            joint.Simulation(self.history, fit, steps, trajectories, self.seed)
            for fit in self.fits.values()
        ]
        for index, step in enumerate(self.vital.draw(noise * self.uncertain)):
            threshold = at_scores(self.thresholds[index], step.mortality_score)
            for model, run in enumerate(runs):
                period = run.advance(step.rates)
                stocks = self._stocks(period.population, step.mx_at_end, threshold)
                yield model, index, period, stocks

    def with_regions(self, values: Floats) -> Floats:
        """Append the regions' sums to values [trajectory, place, ...]."""
        sums = self.regions @ values.reshape(*values.shape[:2], -1)
        return np.concatenate([values, sums.reshape(*sums.shape[:2], *values.shape[2:])], axis=1)

    def _threshold(self, deaths: Floats, people: Floats) -> Floats:
        ages = ages_of(deaths)
        # The sex only times deaths before age 5, which do not move the threshold.
        ex = life_table(deaths / people, ages, sex=FEMALE).ex
        return indicators.prospective_threshold(ex, ages, self.remaining_years)

    def _stocks(self, population: Floats, mx: Floats, threshold: Floats) -> Floats:
        """STOCKS, given the places' thresholds. A region has one life table for all its people."""
        if len(self.regions):
            pooled = self._threshold(*(self.regions @ x for x in _both_sexes(population, mx)))
            threshold = np.concatenate([threshold, pooled], axis=1)
        by_age = self.with_regions(_sum_sexes(population))
        poadr = indicators.dependency_ratio(by_age, threshold, YEARS)
        oadr = indicators.dependency_ratio(by_age, years=YEARS)
        return np.stack([by_age.sum(axis=-1), threshold, poadr, oadr, masi(by_age)])


def _both_sexes(population: Floats, mx: Floats) -> tuple[Floats, Floats]:
    """Deaths a year, and people, by abridged age. Ages 0 and 1-4 share one weight."""
    people = np.concatenate([population[..., :1], population], axis=-1)
    people += TRACE
    return _sum_sexes(people * mx), _sum_sexes(people)


def _sum_sexes(values: Floats) -> Floats:
    """Faster than `sum` along so short an axis."""
    return values[..., FEMALE, :] + values[..., MALE, :]
