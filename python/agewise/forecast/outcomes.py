"""What is kept of each trajectory: indicators for the places and for the regions they sum to."""

from collections.abc import Mapping

import numpy as np

from agewise.demography import indicators
from agewise.demography.arrays import FEMALE, MALE, Floats, ratio
from agewise.demography.cohort_component import project
from agewise.demography.life_table import life_table
from agewise.forecast import joint
from agewise.forecast.age_index import PER_THOUSAND_A_YEAR, YEARS, masi
from agewise.forecast.draws import paired_noise
from agewise.forecast.history import History
from agewise.forecast.model import Fit
from agewise.forecast.vital_outlook import ages_of
from agewise.forecast.vital_paths import VitalPaths, at_scores, central_rates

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
        origin = history.population[None, :, -1]
        self.at_origin = self.stocks_of(origin, vital.mx_at_origin)
        # A life table for each place of each trajectory would double the cost. A place's threshold
        # hardly depends on its mix of the sexes, so it is tabulated with the central path's mix.
        central = project(origin[0], central_rates(vital.central).each_step())
        self.thresholds = [
            self._threshold(*_both_sexes(step.population[:, None], vital.mx_at_end[:, index]))
            for index, step in enumerate(central)
        ]

    def outcomes(self, trajectories: range) -> Floats:
        """See `Run.outcomes`."""
        run = Run(self, trajectories)
        for _ in range(self.steps):
            run.advance()
        return run.outcomes()

    def medians(self, trajectories: range) -> tuple[Floats, Floats]:
        """Populations [step, model, place, sex, age], and the thresholds of places and regions."""
        run = Run(self, trajectories)
        populations = [
            [np.median(period.population, axis=0) for period in run.advance()]
            for _ in range(self.steps)
        ]
        thresholds = np.median(run.outcomes()[:, :, STOCKS.index("poat"), 1:], axis=-1)
        return np.array(populations), thresholds.T

    @property
    def steps(self) -> int:
        return self.vital.tfr.shape[1]

    def stocks_of(self, population: Floats, mx: Floats) -> Floats:
        """STOCKS of populations [any, place, sex, age] under the death rates of their date."""
        return self.stocks(population, mx, self._threshold(*_both_sexes(population, mx)))

    def with_regions(self, values: Floats) -> Floats:
        """Append the regions' sums to values [trajectory, place, ...]."""
        sums = self.regions @ values.reshape(*values.shape[:2], -1)
        return np.concatenate([values, sums.reshape(*sums.shape[:2], *values.shape[2:])], axis=1)

    def _threshold(self, deaths: Floats, people: Floats) -> Floats:
        ages = ages_of(deaths)
        # The sex only times deaths before age 5, which do not move the threshold.
        ex = life_table(deaths / people, ages, sex=FEMALE).ex
        return indicators.prospective_threshold(ex, ages, self.remaining_years)

    def stocks(self, population: Floats, mx: Floats, threshold: Floats) -> Floats:
        """STOCKS, given the places' thresholds. A region has one life table for all its people."""
        if len(self.regions):
            pooled = self._threshold(*(self.regions @ x for x in _both_sexes(population, mx)))
            threshold = np.concatenate([threshold, pooled], axis=1)
        by_age = self.with_regions(_sum_sexes(population))
        poadr = indicators.dependency_ratio(by_age, threshold, YEARS)
        oadr = indicators.dependency_ratio(by_age, years=YEARS)
        return np.stack([by_age.sum(axis=-1), threshold, poadr, oadr, masi(by_age)])


class Run:
    """A batch of trajectories under every model, one period at a time."""

    def __init__(self, forecast: Forecast, trajectories: range) -> None:
        self.forecast, self.trajectories, self.step = forecast, trajectories, 0
        places, steps = forecast.vital.tfr.shape[:2]
        noise = paired_noise([forecast.seed, 2], trajectories, (2, places + 1, steps))
        self._vital = forecast.vital.draw(noise * forecast.uncertain)
        self.simulations = [
            joint.Simulation(forecast.history, fit, steps, trajectories, forecast.seed)
            for fit in forecast.fits.values()
        ]
        shape = (len(forecast.fits), len(INDICATORS), steps + 1, len(trajectories))
        # Seven digits are far finer than the Monte Carlo error.
        self._results = np.zeros((*shape, places + len(forecast.regions)), np.float32)
        self._results[:, : len(STOCKS), 0] = forecast.at_origin

    def advance(self) -> list[joint.Period]:
        """The next period under each model."""
        forecast, vital = self.forecast, next(self._vital)
        threshold = at_scores(forecast.thresholds[self.step], vital.mortality_score)
        self.step += 1
        periods = [simulation.advance(vital.rates) for simulation in self.simulations]
        for results, period in zip(self._results, periods, strict=True):
            stocks = forecast.stocks(period.population, vital.mx_at_end, threshold)
            net, at_risk = map(forecast.with_regions, (period.net_migration, period.at_risk))
            results[:, self.step] = *stocks, net, PER_THOUSAND_A_YEAR * ratio(net, at_risk)
        return periods

    def outcomes(self) -> Floats:
        """INDICATORS as [place then region, model, indicator, time, trajectory].

        Time 0 is the origin. A flow belongs to the period that ends at its time.
        """
        results, index = self._results.astype(float), STOCKS.index("masi_ratio")
        results[:, index] = ratio(results[:, index], results[:, index, :1], empty=np.nan)
        return np.moveaxis(results, -1, 0)


def _both_sexes(population: Floats, mx: Floats) -> tuple[Floats, Floats]:
    """Deaths a year, and people, by abridged age. Ages 0 and 1-4 share one weight."""
    people = np.concatenate([population[..., :1], population], axis=-1)
    people += TRACE
    return _sum_sexes(people * mx), _sum_sexes(people)


def _sum_sexes(values: Floats) -> Floats:
    """Faster than `sum` along so short an axis."""
    return values[..., FEMALE, :] + values[..., MALE, :]
