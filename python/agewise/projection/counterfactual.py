"""A recorded history as rates for the engine, and Murphy's variations on it (paragraph 11).

Arrays have a year axis last among their leading axes.
"""

from dataclasses import replace

import numpy as np

from agewise.demography.arrays import FEMALE, MALE, Floats, Ints, ratio
from agewise.demography.cohort_component import Rates, project_populations, step
from agewise.demography.stable import EMPTIED_BEFORE

# Counts cannot hold once they leave a cohort less than this share of what rates would.
_LEAST_SHARE = 0.5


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


def project_counterfactual(
    population: Floats, actual: Rates, changed: Rates
) -> tuple[Floats, Ints]:
    """Populations as (place, year, sex, age) under changed rates, with the recorded migrants.

    The paper keeps their numbers. But the emigrants of a large cohort cannot leave a small one, so
    there the rates are kept: of all flows where more people left than came, and otherwise of the
    outflows. Also returns each place's position in `MIGRATION_RULES`.
    """
    assert actual.migration is not None
    moved, start = actual.migration, population[:, 0]
    survivors = population[:, 1:] - moved
    rule = np.where(moved.sum(axis=(1, 2, 3)) < 0, 2, 1)
    as_rate = ((rule == 2)[:, None, None, None] | (moved < 0)) & (survivors > 1e-9)
    # Those who come to a nearly empty cohort are in no proportion to it.
    as_rate &= moved <= survivors
    mixed = replace(
        changed, migration=moved * ~as_rate, migration_rate=ratio(moved * as_rate, survivors)
    )
    by_number, by_rate = (project_populations(start, each.each_step()) for each in (changed, mixed))
    is_drained = (by_number < _LEAST_SHARE * by_rate - 1e-6)[..., :EMPTIED_BEFORE]
    fails = np.asarray(is_drained.any(axis=(1, 2, 3)))
    return np.where(fails[:, None, None, None], by_rate, by_number), rule * fails
