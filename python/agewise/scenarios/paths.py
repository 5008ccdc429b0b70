"""What-if projections: paths for fertility, life expectancy and migration laid over a baseline.

Arrays are (place, year, ...), and year 0 is the base year.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from agewise.demography.arrays import Bools, Floats, Ints, ratio
from agewise.demography.cohort_component import Rates, Step, birth_shares, step
from agewise.demography.indicators import (
    OLD_AGE,
    WORKING_AGE,
    dependency_ratio,
    prospective_threshold,
)
from agewise.demography.life_table import LifeTable, life_table
from agewise.demography.migrant_ages import MigrantAges
from agewise.mortality.age_pattern import at_life_expectancy
from agewise.projection.counterfactual import with_life_table
from agewise.scenarios.replacement import replacement_migration


@dataclass(frozen=True)
class Path:
    """How a level departs from the baseline."""

    kind: Literal["baseline", "constant", "scaled", "target"] = "baseline"
    value: float | Floats | None = None
    """The level, or the factor. A life expectancy may be one per sex."""
    years: int = 0
    """The time taken to reach a target or the full factor."""
    is_rate: bool = False
    """Whether a level of migration is per 1,000 people rather than in persons."""

    def progress(self, length: int) -> Floats:
        return np.minimum(np.arange(length) / self.years, 1) if self.years else np.ones(length)

    def pattern_years(self, length: int) -> Ints:
        """The baseline year whose age pattern each year takes: it stops when the level does."""
        is_held = self.kind in ("constant", "target")
        return np.minimum(np.arange(length), self.years if is_held else length)

    def levels(self, baseline: Floats) -> Floats:
        """The path, from baseline levels of shape (place, year) or (place, year, sex)."""
        progress = self.progress(baseline.shape[1]).reshape(-1, *[1] * (baseline.ndim - 2))
        if self.kind == "baseline":
            return baseline
        first = baseline[:, :1]
        value = first if self.value is None else self.value
        if self.kind == "scaled":
            return baseline * (1 + progress * (value - 1))
        return first + progress * (value - first)


@dataclass(frozen=True)
class Replacement:
    """Net migration that keeps a dependency ratio at its level in the base year, or at `value`."""

    indicator: Literal["oadr", "poadr"]
    value: float | None = None
    minimum: float = -np.inf


@dataclass(frozen=True)
class Baseline:
    """A population and its course. `mx` and `threshold` cover the final 1 January too."""

    population: Floats
    rates: Rates
    territory: Floats
    """People gained with territory at the end of each year, who are not migrants."""
    mx: Floats
    threshold: Floats
    migrant_ages: MigrantAges
    remaining_years: float
    birth_factor: Floats | float = 1.0
    """The source's births over those that its rates give in the engine, by place and year."""
    threshold_correction: Floats | float = 0.0
    """The published threshold less `threshold`, where it comes from another year's life table."""

    def spread(self, net_migration: Floats, survivors: Floats) -> Floats:
        """A net total for each place, by sex and age. A total of zero moves nobody."""
        exchange = self.migrant_ages.exchange_for(net_migration, survivors)
        return self.migrant_ages.net_by_age(net_migration, survivors, exchange)


@dataclass(frozen=True)
class Outcome:
    """A finished projection."""

    steps: list[Step]
    population: Floats
    """On each 1 January, from the base year to the horizon."""
    threshold: Floats
    tfr: Floats
    e0: Floats
    is_target_met: Bools | None
    """Under replacement migration, whether each year ends with the ratio at or below its target."""
    unmet_emigration: Floats
    """Each year's emigrants who could not leave, because their cohort had run out."""


def run_scenario(
    baseline: Baseline, fertility: Path, life_expectancy: Path, migration: Path | Replacement
) -> Outcome:
    """Project the baseline's population along the three paths."""
    survival, threshold, e0 = _mortality(baseline, life_expectancy)
    threshold = threshold + baseline.threshold_correction
    birth_rates = _fertility(baseline.rates.fertility, fertility)
    rates = replace(
        baseline.rates,
        survival=survival,
        fertility=birth_rates * np.asarray(baseline.birth_factor)[..., None],
        migration=None,
    )
    if isinstance(migration, Replacement):
        steps, wanted, is_met = _project_replacement(baseline, rates, migration, threshold)
    else:
        (steps, wanted), is_met = _project_path(baseline, rates, migration), None
    last = _next_start(steps[-1], baseline.territory[:, -1])
    population = np.stack([*(each.start for each in steps), last], axis=1)
    moved = np.stack([each.net_migration.sum(axis=(-2, -1)) for each in steps], axis=1)
    tfr = birth_rates.sum(axis=-1)
    return Outcome(steps, population, threshold, tfr, e0, is_met, moved - np.stack(wanted, axis=1))


def _fertility(baseline: Floats, path: Path) -> Floats:
    pattern = baseline[:, path.pattern_years(baseline.shape[1])]
    return pattern * ratio(path.levels(baseline.sum(axis=-1)), pattern.sum(axis=-1))[..., None]


def _mortality(baseline: Baseline, path: Path) -> tuple[Floats, Floats, Floats]:
    """Survival, the prospective threshold, and life expectancy at birth by sex."""
    own = life_table(baseline.mx)
    if path.kind == "baseline":
        return baseline.rates.survival, baseline.threshold, own.e0

    years = path.pattern_years(baseline.mx.shape[1])
    shares = birth_shares(np.asarray(baseline.rates.sex_ratio_at_birth).mean(axis=1))[:, None]
    table = pattern = life_table(baseline.mx[:, years])
    if path.value is not None:
        if np.ndim(path.value) or path.kind == "scaled":
            e0 = path.levels(own.e0)
        else:
            # One figure is for both sexes together, who keep the baseline's gap.
            change = path.levels(np.vecdot(own.e0, shares)) - np.vecdot(pattern.e0, shares)
            e0 = np.maximum(pattern.e0 + change[..., None], 1)
        table = life_table(at_life_expectancy(pattern.mx, e0))

    # The source pools the sexes in its own way, so only the change in the threshold is ours.
    before, after = (_threshold(t, shares, baseline.remaining_years) for t in (pattern, table))
    survival = with_life_table(
        baseline.rates.survival, own.survival_ratios()[:, :-1], table.survival_ratios()[:, :-1]
    )
    threshold = np.maximum(baseline.threshold[:, years] + after - before, WORKING_AGE)
    # A threshold inside the open group cannot be located.
    threshold[after >= table.ages[-1]] = np.nan
    return survival, threshold, table.e0


def pooled_threshold(
    table: LifeTable, sex_ratio_at_birth: Floats, remaining_years: float
) -> Floats:
    """The prospective threshold of both sexes together. NaN if it lies in the open age group."""
    found = _threshold(table, birth_shares(sex_ratio_at_birth), remaining_years)
    return np.where(found < table.ages[-1], np.maximum(found, WORKING_AGE), np.nan)


def _threshold(table: LifeTable, shares: Floats, remaining_years: float) -> Floats:
    alive = shares[..., None] * table.lx
    ex = ratio((alive * table.ex).sum(axis=-2), alive.sum(axis=-2))
    return prospective_threshold(ex, remaining_years=remaining_years)


def _next_start(finished: Step, territory: Floats) -> Floats:
    return np.maximum(finished.population + territory, 0)


def _project_path(baseline: Baseline, rates: Rates, path: Path) -> tuple[list[Step], list[Floats]]:
    """The steps, and the net total that each was meant to have."""
    recorded = baseline.rates.migration
    assert recorded is not None
    totals = recorded.sum(axis=(-2, -1))
    population = baseline.population
    if path.kind == "scaled":
        levels = path.levels(np.ones_like(totals))
    elif path.is_rate:
        levels = path.levels(1000 * ratio(totals, population.sum(axis=(-2, -1))[:, None]))
    else:
        levels = path.levels(totals)

    steps, wanted = [], []
    for year, current in enumerate(rates.each_step()):
        level, closed = levels[:, year], step(population, current)
        if path.kind == "baseline":
            total, migrants = totals[:, year], recorded[:, year]
        elif path.kind == "scaled":
            # So a factor of 1 is the baseline and 0 a closed population, at every age.
            total, kept = level * totals[:, year], np.minimum(level, 1)
            added = baseline.spread((level - kept) * totals[:, year], closed.survivors)
            migrants = kept[:, None, None] * recorded[:, year] + added
        else:
            total = level * population.sum(axis=(-2, -1)) / 1000 if path.is_rate else level
            migrants = baseline.spread(total, closed.survivors)
        steps.append(closed.with_migration(migrants))
        wanted.append(total)
        population = _next_start(steps[-1], baseline.territory[:, year])
    return steps, wanted


def _project_replacement(
    baseline: Baseline, rates: Rates, rule: Replacement, threshold: Floats
) -> tuple[list[Step], list[Floats], Bools]:
    population = baseline.population
    if rule.indicator == "oadr":
        threshold = np.full_like(threshold, OLD_AGE)
    target = np.nan_to_num(dependency_ratio(population.sum(axis=-2), threshold[:, 0]))
    if rule.value is not None:
        target = np.full_like(target, rule.value)

    steps, wanted, is_met = [], [], []
    for year, current in enumerate(rates.each_step(), start=1):
        closed, territory = step(population, current), baseline.territory[:, year - 1]
        spread = partial(baseline.spread, survivors=closed.survivors)
        total = replacement_migration(
            closed.survivors + territory, spread, threshold[:, year], target, rule.minimum
        )
        steps.append(closed.with_migration(spread(total)))
        wanted.append(total)
        population = _next_start(steps[-1], territory)
        is_met.append(dependency_ratio(population.sum(axis=-2), threshold[:, year]) < target + 1e-6)
    return steps, wanted, np.stack(is_met, axis=1)
