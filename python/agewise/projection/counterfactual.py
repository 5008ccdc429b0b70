"""A recorded history as rates for the engine, and Murphy's variations on it (paragraph 11).

Arrays have a year axis last among their leading axes.
"""

from dataclasses import replace

import numpy as np

from agewise.demography.arrays import FEMALE, MALE, Floats, ratio
from agewise.demography.cohort_component import Rates, step


def recorded_rates(
    population: Floats, cohorts: Floats, deaths: Floats, fertility: Floats, table_survival: Floats
) -> Rates:
    """The rates with which the engine retraces `population`, which has one year more than the rest.

    `cohorts` and `deaths` are by age reached, with births at age 0. `fertility` gives the age
    pattern, and is scaled to the recorded births. Empty cohorts survive as in the life table.
    Migration is whatever remains.
    """
    start = population[..., :-1, :, :]
    births = cohorts[..., 0]
    survival = np.where(cohorts > 0, np.clip(1 - ratio(deaths, cohorts), 0, 1), table_survival)
    # In a tiny place a year may bring no girl; its ratio must still be finite.
    sex_ratio = ratio(births[..., MALE], births[..., FEMALE], empty=1.0)
    rates = Rates(survival, fertility, sex_ratio)

    expected = step(start, rates).births.sum(axis=-1)
    scale = ratio(births.sum(axis=-1), expected, empty=1.0)
    rates = replace(rates, fertility=fertility * scale[..., None])
    return replace(rates, migration=population[..., 1:, :, :] - step(start, rates).survivors)


def with_life_table(survival: Floats, table_survival: Floats, other_survival: Floats) -> Floats:
    """Recorded survival, had another life table applied.

    Each cohort's hazard changes by the ratio between the two tables. What recorded deaths differ
    from their own table is then common to both projections, and is not mistaken for an effect.
    """
    is_comparable = (np.minimum(table_survival, other_survival) > 0) & (table_survival < 1)
    own, other = (np.log(np.where(is_comparable, s, 0.5)) for s in (table_survival, other_survival))
    changed = np.where(is_comparable, survival ** (other / own), other_survival)
    return np.where(other_survival == table_survival, survival, changed)


def counterfactual_rates(
    actual: Rates, table_survival: Floats, territory: Floats
) -> dict[str, Rates]:
    """The four scenarios, holding the first year's rates.

    `territory` is the people gained by changes of border, who still arrive when migration stops.
    """
    first_fertility = np.broadcast_to(actual.fertility[..., :1, :], actual.fertility.shape)
    first_survival = with_life_table(actual.survival, table_survival, table_survival[..., :1, :, :])
    return {
        "actual": actual,
        "constant_fertility": replace(actual, fertility=first_fertility),
        "constant_mortality": replace(actual, survival=first_survival),
        "zero_migration": replace(actual, migration=territory),
    }
