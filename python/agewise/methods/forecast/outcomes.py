"""What is kept of each trajectory: indicators for the places and for the regions they sum to."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from agewise.methods import indicators
from agewise.methods.arrays import FEMALE, Floats, ratio
from agewise.methods.forecast import joint
from agewise.methods.forecast.age_index import YEARS, masi
from agewise.methods.forecast.backtest import PER_THOUSAND_A_YEAR
from agewise.methods.forecast.draws import paired_noise
from agewise.methods.forecast.history import History
from agewise.methods.forecast.model import Fit
from agewise.methods.forecast.vital_paths import VitalPaths, ages_of
from agewise.methods.life_table import life_table

STOCKS = ("population", "poat", "poadr", "oadr", "masi_ratio")
FLOWS = ("net_migration", "net_migration_rate")
INDICATORS = STOCKS + FLOWS


@dataclass(frozen=True)
class Forecast:
    """Everything that trajectories are drawn from."""

    history: History
    fits: Mapping[str, Fit]
    vital: VitalPaths
    regions: Floats  # region, place: 1 for a member
    remaining_years: float
    seed: int

    def outcomes(self, trajectories: range) -> NDArray[np.float64]:
        """INDICATORS as [place then region, model, indicator, time, trajectory].

        Time 0 is the origin. A flow belongs to the period that ends at its time.
        """
        places, steps = self.vital.tfr.shape[:2]
        drawn = self.vital.draw(paired_noise([self.seed, 2], trajectories, (2, places + 1, steps)))
        shape = (len(self.fits), len(INDICATORS), steps + 1, len(trajectories))
        results = np.zeros((*shape, places + len(self.regions)))
        origin = self._stocks(self.history.population[None, :, -1], self.vital.mx_at_origin)
        results[:, : len(STOCKS), 0] = origin
        for result, fit in zip(results, self.fits.values(), strict=True):
            rates = (rates for rates, _ in drawn)
            periods = joint.simulate(self.history, fit, rates, trajectories, self.seed)
            for time, (period, (_, mx)) in enumerate(zip(periods, drawn, strict=True), start=1):
                net, at_risk = map(self._with_regions, (period.net_migration, period.at_risk))
                flows = net, PER_THOUSAND_A_YEAR * ratio(net, at_risk)
                result[:, time] = *self._stocks(period.population, mx), *flows
        index = STOCKS.index("masi_ratio")
        results[:, index] = ratio(results[:, index], origin[index], empty=np.nan)
        return np.moveaxis(results, -1, 0)

    def _with_regions(self, values: Floats) -> Floats:
        """Append the regions' sums to values [trajectory, place, ...]."""
        sums = self.regions @ values.reshape(*values.shape[:2], -1)
        return np.concatenate([values, sums.reshape(*sums.shape[:2], *values.shape[2:])], axis=1)

    def _stocks(self, population: Floats, mx: Floats) -> Floats:
        # The threshold comes from one life table for both sexes and, in a region, all its places.
        # An age group with nobody in it weighs its tables equally. Ages 0 and 1-4 share a weight.
        weights = np.concatenate([population[..., :1], population], axis=-1)
        weights += 1e-9
        people = self._with_regions(weights[..., 0, :] + weights[..., 1, :])
        weights *= mx
        deaths = self._with_regions(weights[..., 0, :] + weights[..., 1, :])
        ages = ages_of(mx)
        # The sex only times deaths before age 5, which do not move the threshold.
        ex = life_table(deaths / people, ages, sex=FEMALE).ex
        threshold = indicators.prospective_threshold(ex, ages, self.remaining_years)
        by_age = people[..., 1:]
        return np.stack(
            [
                by_age.sum(axis=-1),
                threshold,
                indicators.dependency_ratio(by_age, threshold, YEARS),
                indicators.dependency_ratio(by_age, years=YEARS),
                masi(by_age),
            ]
        )
