"""The indicators of a population in five-year age groups."""

import numpy as np

from agewise.demography import indicators
from agewise.demography.arrays import FEMALE, Floats, ratio
from agewise.demography.life_table import life_table
from agewise.forecast.age_index import YEARS, reference_schedule
from agewise.forecast.batches import Batch, as_batch
from agewise.forecast.history import ages_of
from agewise.forecast.moves import both_sexes

STOCKS = ("population", "poat", "poadr", "oadr", "masi_ratio")
POPULATION, POAT, POADR, OADR, MASI_RATIO = range(len(STOCKS))
# Added to every count, so that an age group with nobody in it weighs its death rates equally.
TRACE = 1e-9


def abridged_weights(population: Floats) -> Floats:
    """People as weights of abridged death rates. Ages 0 and 1-4 share one."""
    return np.concatenate([population[..., :1], population], axis=-1) + TRACE


def threshold_at(mx: Floats, remaining_years: float) -> Floats:
    """The prospective threshold, from abridged death rates of both sexes together."""
    ages = ages_of(mx)
    # The sex only times deaths before age 5, which do not move the threshold.
    return indicators.prospective_threshold(
        life_table(mx, ages, sex=FEMALE).ex, ages, remaining_years
    )


def threshold_of(population: Floats, mx: Floats, remaining_years: float) -> Floats:
    """The same from populations and death rates by sex."""
    people = abridged_weights(population)
    return threshold_at(both_sexes(people * mx) / both_sexes(people), remaining_years)


def share_past(threshold: Floats, groups: int) -> Batch:
    """The share of each age group, on a new last axis, that is past the threshold."""
    ends = np.arange(1, groups + 1, dtype=np.float32)
    past = np.subtract(ends, as_batch(threshold / YEARS)[..., None], order="F")
    return np.clip(past, 0, 1, out=past)


def stocks_of(by_age: Batch, threshold: Floats, past_threshold: Batch) -> list[Floats]:
    """STOCKS of populations [any, place, age], with the index itself in place of its ratio.

    `past_threshold` is `share_past(threshold)`, which the models have in common.
    """
    groups = by_age.shape[-1]
    limits = np.array([[0], [indicators.WORKING_AGE], [indicators.OLD_AGE]])
    weights = np.vstack(
        [indicators.population_from(np.eye(groups), limits, YEARS), reference_schedule(groups)]
    )
    everybody, adults, old, migrating = np.tensordot(as_batch(weights), by_age.T, 1).swapaxes(1, 2)
    prospectively_old = np.einsum("...a,...a->...", by_age, past_threshold)
    poadr, oadr = (
        100 * ratio(each, np.maximum(adults - each, 0), empty=np.nan)
        for each in (prospectively_old, old)
    )
    return [everybody, threshold, poadr, oadr, ratio(migrating, everybody)]
