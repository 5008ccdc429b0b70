"""The change in mean age, split by cause (Preston, Himes and Eggers 1989; Murphy, paragraph 14).

The growth of an age group is the sum of the log differences between two successive cohorts in
births, in survival and in migration up to that age. Arrays are (..., year, age), sexes together.
"""

from dataclasses import dataclass

import numpy as np

from agewise.demography.arrays import Floats, ratio
from agewise.demography.cohort_component import cohorts_at_start
from agewise.demography.indicators import mean_age


@dataclass(frozen=True)
class MeanAgeChange:
    """Years of age gained in each calendar year, as (..., year)."""

    total: Floats
    births: Floats
    mortality: Floats
    migration: Floats
    traced_share: Floats
    """The percentage of people whose cohort, and the one before it, is followed from birth."""

    @property
    def unexplained(self) -> Floats:
        """What cohorts brought into the record: their births and early lives are unknown."""
        return self.total - self.births - self.mortality - self.migration


def decompose_mean_age(
    population: Floats, cohorts: Floats, deaths: Floats, cohorts_at_end: Floats
) -> MeanAgeChange:
    """Split each year's change. Any run of years adds up to the change over that run.

    `population` is at 1 January and has one year more than the rest, which are by age reached;
    `cohorts[..., 0]` is births. Cohorts born before the first year are followed from their size
    in it, as Preston and Stokes (2012) follow those born before 1950.
    """
    survivors = cohorts - deaths
    mean = mean_age(population)
    size = population.sum(axis=-1)
    # Exactly: change in mean age = sum of (age - mean of the means) * change in count / mean size.
    distance = np.arange(population.shape[-1]) + 0.5 - _midpoints(mean)[..., None]
    leverage = distance / _midpoints(size)[..., None]

    effects = np.zeros((3, *cohorts.shape[:-1]))
    traced_share = np.zeros(cohorts.shape[:-1])
    # People gained at each age since the year before, through births, mortality and migration.
    gained = np.zeros((3, *cohorts[..., 0, :].shape))
    traced = np.zeros(cohorts[..., 0, :].shape)
    for year in range(1, cohorts.shape[-2]):
        stages = np.stack(
            [s[..., year - 1 : year + 1, :] for s in (cohorts, survivors, cohorts_at_end)]
        )
        # An empty cohort has no growth rate, so its history is lost and becomes unexplained.
        is_known = stages.min(axis=(0, -2)) > 0
        before, after = np.moveaxis(np.where(is_known[..., None, :], stages, 1), -2, 0)
        growth = np.log(after / before)
        weight = before * ratio(np.expm1(growth), growth, empty=1.0)  # the logarithmic mean

        rates = cohorts_at_start(gained, np.zeros(gained.shape[:-1])) / weight[0]
        rates[0, ..., 0] = growth[0, ..., 0]
        rates[1:] += np.diff(growth, axis=0)
        gained = rates * weight[-1] * is_known
        effects[..., year] = np.vecdot(gained, leverage[..., year, :])

        traced_now = ratio(cohorts_at_start(traced, after[0, ..., 0]), after[0])
        traced = np.minimum(traced_now, 1) * after[-1] * is_known
        traced_share[..., year] = 100 * ratio(
            traced.sum(axis=-1), cohorts_at_end[..., year, :].sum(axis=-1)
        )
    births, mortality, migration = effects
    return MeanAgeChange(np.diff(mean), births, mortality, migration, traced_share)


def _midpoints(series: Floats) -> Floats:
    return (series[..., 1:] + series[..., :-1]) / 2
