"""Support ratios along a projection, out to its terminal stable population."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from agewise.demography.arrays import Bools, Floats, Ints, ratio
from agewise.demography.cohort_component import Rates, project, step
from agewise.demography.stable import EMPTIED_BEFORE, stable_population, stationary_population

# At the paper's rates, a year this far ahead weighs under 1e-4 of the first.
TAIL_YEARS = 2000
# Averaging over a generation takes the echoes of past births out of the final trend.
_GENERATION = 30
_TRIAL_YEARS = 200


@dataclass(frozen=True)
class Demography:
    """A base population and the assumptions of its projection. Places are the first axis."""

    population: Floats  # (place, sex, age)
    survival: Floats  # (place, year, sex, age); the last year's holds from then on
    fertility: Floats  # (place, age)
    sex_ratio_at_birth: Floats
    migration: Floats  # (place, sex, age): persons a year
    migration_rate: Floats  # (place, sex, age): per survivor

    def take(self, places: Ints) -> "Demography":
        return Demography(*(getattr(self, field.name)[places] for field in fields(self)))

    def with_constant_mortality(self) -> "Demography":
        return replace(self, survival=self.survival[:, :1])

    def rates(self, year: int = -1) -> Rates:
        # Migration in proportion to a cohort acts as survival does, in the stable limit too.
        staying = self.survival[:, year] * (1 + self.migration_rate)
        return Rates(staying, self.fertility, self.sex_ratio_at_birth, self.migration)

    def first_net_migration(self) -> Floats:
        """Each place's net migrants in the base year. Rates apply at the ages reached in it."""
        closed = Rates(self.survival[:, 0], self.fertility, self.sex_ratio_at_birth)
        survivors = step(self.population, closed).survivors
        return (self.migration + self.migration_rate * survivors).sum(axis=(1, 2))

    def each_year(self, years: int) -> Iterator[Rates]:
        changing, final = self.survival.shape[1], self.rates()
        return (self.rates(year) if year < changing else final for year in range(years))


@dataclass(frozen=True)
class Paths:
    """Hours per consumer, for each pair of profiles."""

    ratios: Floats  # (place, pair, year): the projected years, then the tail
    terminal: Floats  # (place, pair)
    population: Floats  # (place, projected year)
    growth_rate: Floats  # of the terminal population
    is_stationary: Bools
    exists: Bools


def support_paths(demography: Demography, hours: Floats, consumers: Floats, years: int) -> Paths:
    """Project `years` ahead. Both profiles are per person, as (place, pair, sex, age)."""
    places, pairs = hours.shape[:2]
    weights = np.concatenate([hours, consumers, np.ones_like(hours[:, :1])], axis=1)
    weights = weights.reshape(places, 2 * pairs + 1, -1)
    final = demography.rates()
    totals = np.empty((years + 1, places, 2 * pairs + 1))
    totals[0] = np.matvec(weights, demography.population.reshape(places, -1))
    for year, done in enumerate(project(demography.population, demography.each_year(years)), 1):
        totals[year] = np.matvec(weights, done.population.reshape(places, -1))
    totals = totals.transpose(1, 2, 0)
    ratios, population = ratio(totals[:, :pairs], totals[:, pairs:-1]), totals[:, -1]

    stable = stable_population(final)
    has_migrants = np.abs(demography.migration).sum((1, 2)) > 0
    # Above replacement the population outgrows any fixed number of migrants, so the limit is the
    # closed stable population (Espenshade, Bouvier and Arthur 1982).
    is_stationary = has_migrants & (stable.growth_rate < 0)
    stationary = stationary_population(final)
    limit = np.where(is_stationary[:, None, None], stationary.population, stable.structure)
    at_limit = np.matvec(weights, limit.reshape(places, -1))
    terminal = ratio(at_limit[:, :pairs], at_limit[:, pairs:-1])
    exists = np.where(is_stationary, stationary.exists, stable.exists) & (population > 0).all(-1)

    # Without fixed migrants, only waves that average to nothing are left after the projection.
    gap = _final_gap(ratios - terminal[..., None], population, stable.growth_rate)
    gap *= has_migrants[:, None]
    remaining = _share_of_gap_remaining(population, at_limit[:, -1], stable.growth_rate)
    tail = terminal[..., None] + gap[..., None] * remaining[:, None]
    growth_rate = np.where(is_stationary, 0, stable.growth_rate)
    ratios = np.concatenate([ratios, tail], -1)
    return Paths(ratios, terminal, population, growth_rate, is_stationary, exists)


def with_constant_migration(
    demography: Demography, net_migration: Floats, survivors: Floats
) -> tuple[Demography, Ints]:
    """Hold the past mean migration: as numbers if its total is positive, else as rates.

    Fixed numbers of emigrants can outlast the cohorts they leave, at any level of fertility. There
    the outflows alone become rates. Also returns each place's position in `MIGRATION_RULES`.
    """
    rates = np.maximum(ratio(net_migration, survivors), -1)

    def under(rule: Ints) -> Demography:
        by_place = rule[:, None, None]
        as_number = (by_place == 0) | ((by_place == 1) & (net_migration > 0))
        return replace(
            demography, migration=net_migration * as_number, migration_rate=rates * ~as_number
        )

    rule = np.where(net_migration.sum((1, 2)) > 0, 0, 2)
    rule += (rule == 0) & (_drains_a_cohort(under(rule)) | _has_no_limit(under(rule)))
    rule += (rule == 1) & _has_no_limit(under(rule))
    return under(rule), rule


def _has_no_limit(demography: Demography) -> Bools:
    fails = np.zeros(len(demography.population), bool)
    for final in (demography.rates(0), demography.rates()):
        shrinks = stable_population(final).growth_rate < 0
        fails |= shrinks & ~stationary_population(final).exists
    return fails


def _drains_a_cohort(demography: Demography) -> Bools:
    """Whether fixed outflows empty an age under either mortality, or will in the end.

    Above replacement, births that still fall after two centuries are losing to the outflow.
    """
    fails = np.zeros(len(demography.population), bool)
    leaves = demography.migration[..., :EMPTIED_BEFORE] < 0
    for each in (demography, demography.with_constant_mortality()):
        births = []
        for done in project(each.population, each.each_year(_TRIAL_YEARS)):
            fails |= (leaves & (done.population[..., :EMPTIED_BEFORE] <= 0)).any((1, 2))
            births.append(done.births.sum(-1))
        earlier, later = np.reshape(births[-2 * _GENERATION :], (2, _GENERATION, -1)).sum(1)
        fails |= (stable_population(each.rates()).growth_rate >= 0) & (later < earlier)
    return fails


def _final_gap(gaps: Floats, population: Floats, growth_rate: Floats) -> Floats:
    """The last year's distance from the terminal ratio, cleared of waves."""
    gaps, population = gaps[..., -_GENERATION:], population[:, -_GENERATION:]
    years_back = np.arange(population.shape[1])[::-1]
    larger = np.exp(-np.minimum(growth_rate, 0)[:, None] * years_back)
    return np.matvec(gaps, ratio(population, population[:, [-1]] * larger)) / len(years_back)


def _share_of_gap_remaining(population: Floats, stationary: Floats, growth_rate: Floats) -> Floats:
    """How the distance from the terminal ratio fades after the last projected year.

    By then the population is a fixed part, due to the migrants, plus a stable part that changes at
    Lotka's rate. The distance is in proportion to the share of whichever part is vanishing.
    """
    rate = np.where(np.abs(growth_rate) < 1e-9, 1e-9, growth_rate)[:, None]
    fading = np.exp(-np.abs(rate) * np.arange(1, TAIL_YEARS + 1))
    last = population[:, [-1]]
    # A growing population has no stationary size, but its migrants show as growth beyond the rate.
    lag = min(_GENERATION, population.shape[1] - 1)
    unexplained = np.maximum(last - population[:, [-1 - lag]] * np.exp(rate * lag), 0)
    fixed = np.where(rate < 0, stationary[:, None], unexplained / np.expm1(rate * lag))
    return ratio(last * fading, last * np.where(rate < 0, fading, 1) + fixed * (1 - fading))
