"""The recent years of a batch of places, as the central path takes them."""

from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import SEXES, Floats
from agewise.demography.migrant_ages import standard_shares
from agewise.frames.places import Places, read_arrays
from agewise.migration.level import PERIOD_YEARS, PERIODS
from agewise.migration.past import Past


class Marts(NamedTuple):
    """What a past is read from."""

    population: DuckDBPyRelation
    cohort_components: DuckDBPyRelation
    annual_totals: DuckDBPyRelation
    breaks: DuckDBPyRelation
    known_flows: DuckDBPyRelation
    """Rows of `int_migration_known_flows`."""
    observed_profiles: DuckDBPyRelation


def read_past(marts: Marts, places: Places) -> Past:
    """The years up to the places' last observed one."""
    origin = places.last_observed_year + 1
    years = range(origin - PERIODS * PERIOD_YEARS, origin)
    cells = {"sex": SEXES, "age": range(places.open_age + 1)}
    at_risk, residual, steps = read_arrays(
        marts.cohort_components,
        places,
        ["population_start - deaths", "net_migration", "territorial_change"],
        year=years,
        **cells,
    )
    are_births_assumed = "net_migration_source = 'residual' and births_source = 'fertility'"
    net, is_assumed = read_arrays(
        marts.annual_totals, places, ["net_migration", are_births_assumed], year=years
    )
    # Where births were not counted, the infants' residual is the error of our own estimate.
    errors = np.where((is_assumed == 1)[..., None], residual[..., 0], 0)
    residual[..., 0] -= errors
    net -= errors.sum(axis=-1)

    lacks_accounts = np.isfinite(net) & np.isnan(at_risk.sum(axis=(-2, -1)))
    ends = range(years.start + 1 if lacks_accounts.any() else origin, origin + 1)
    (population,) = read_arrays(marts.population, places, ["population"], year=ends, **cells)
    at_risk = np.where(lacks_accounts[..., None, None], population, at_risk)

    # A step in the counts is dated by the first count after it.
    shocks = marts.breaks.filter("kind in ('mass_movement', 'territory', 'recount')").project(
        "dataset, location_id, year - (kind <> 'mass_movement')::integer as year"
    )
    (is_listed,) = read_arrays(shocks, places, ["true"], year=years)
    is_shock = (is_listed == 1) | np.nan_to_num(steps).any(axis=(-2, -1))
    gross_rate, shares = _known_flows(marts, places)
    return Past(at_risk, residual, net, 1, is_shock, gross_rate, shares, population[:, -1])


def _known_flows(marts: Marts, places: Places) -> tuple[Floats, Floats]:
    """The size of the gross flows, and their shares where a register or a setting gives them."""
    columns = ["gross_rate", "ages_source = 'observed'", "ages_source = 'setting'", "female_share"]
    gross_rate, is_observed, is_set, female = read_arrays(marts.known_flows, places, columns)
    observed = read_arrays(
        marts.observed_profiles,
        places,
        ["immigration_share", "emigration_share"],
        sex=SEXES,
        age=range(places.open_age + 1),
    )
    shares = np.nan_to_num(np.stack(observed, axis=1))
    shares[is_observed != 1] = np.nan
    by_sex = 2 * np.stack([female, 1 - female], axis=-1)[:, None, :, None]
    shares[is_set == 1] = by_sex[is_set == 1] * standard_shares(places.open_age + 1)
    return gross_rate, shares
