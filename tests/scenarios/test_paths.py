from dataclasses import replace

import numpy as np
import pytest

from agewise.demography.cohort_component import Rates, birth_shares, project_populations
from agewise.demography.indicators import dependency_ratio
from agewise.demography.life_table import life_table
from agewise.demography.migrant_ages import MigrantAges
from agewise.demography.rogers_castro import LOW_DEPENDENCY, WESTERN_STANDARD, flow_shares
from agewise.scenarios.paths import Baseline, Path, Replacement, run_scenario

YEARS = 30
_SCHEDULES = (WESTERN_STANDARD, [24], [0.4]), (LOW_DEPENDENCY, [20], [0.5])


@pytest.fixture
def baseline(make_rates, death_rates):
    """One place, whose fertility and mortality fall while its migration grows."""
    first = make_rates(2, migrants=200)
    time = np.arange(YEARS + 1)[None, :, None, None]
    mx = death_rates(np.arange(101)) * 0.98**time
    rates = Rates(
        life_table(mx).survival_ratios()[:, :-1],
        first.fertility * 0.99 ** time[:, :-1, 0],
        np.full((1, YEARS), 1.05),
        first.migration * 1.02 ** time[:, :-1],
    )
    arrivals, leavers = (flow_shares(*x) for x in _SCHEDULES)
    ages = MigrantAges(arrivals, leavers, 100 * arrivals, 0.05 * leavers, 0 * leavers)
    population = np.linspace(1000, 10, 101) * np.ones((1, 2, 1))
    territory = np.zeros_like(rates.survival)
    return Baseline(population, rates, territory, mx, 68 + 0.1 * time[..., 0, 0], ages, 15)


def run(baseline, **paths):
    unchanged = dict.fromkeys(["fertility", "life_expectancy", "migration"], Path())
    return run_scenario(baseline, **unchanged | paths)


def net_totals(outcome):
    return np.array([step.net_migration.sum() for step in outcome.steps])


def final(baseline, **changes):
    rates = replace(baseline.rates, **changes)
    return project_populations(baseline.population, rates.each_step())[:, -1]


@pytest.mark.parametrize("path", [Path(), Path("scaled", 1.0)])
def test_no_change_is_the_baseline(baseline, path):
    outcome = run_scenario(baseline, path, path, path)
    assert outcome.steps[-1].population == pytest.approx(final(baseline))
    assert outcome.threshold == pytest.approx(baseline.threshold)


def test_a_target_is_approached_in_a_straight_line_and_then_held(baseline):
    outcome = run(baseline, fertility=Path("target", 3, 10), migration=Path("target", -100, 20))
    assert outcome.tfr[0, [0, 5, 10, 29]] == pytest.approx([2, 2.5, 3, 3])
    assert net_totals(outcome)[[0, 10, 20, 29]] == pytest.approx([200, 50, -100, -100])


def test_life_expectancy_meets_its_target_for_both_sexes_or_each(baseline):
    both = run(baseline, life_expectancy=Path("target", 95, 20))
    assert both.e0[0, 20:] @ birth_shares(1.05) == pytest.approx(95)
    assert both.threshold[0, 0] == pytest.approx(68)
    assert both.threshold[0, 20:] == pytest.approx(both.threshold[0, 20])
    assert both.threshold[0, 20] > 78
    each = run(baseline, life_expectancy=Path("constant", np.array([90, 70])))
    assert each.e0[0] == pytest.approx(np.tile([90, 70], (YEARS + 1, 1)))


def test_constant_paths_hold_the_base_year(baseline):
    outcome = run(baseline, fertility=Path("constant"), life_expectancy=Path("constant"))
    rates = baseline.rates
    held = {name: getattr(rates, name)[:, [0] * YEARS] for name in ("fertility", "survival")}
    assert outcome.steps[-1].population == pytest.approx(final(baseline, **held))
    assert outcome.threshold == pytest.approx(68)


def test_scaled_migration(baseline):
    closed = run(baseline, migration=Path("scaled", 0.0))
    assert closed.steps[-1].population == pytest.approx(final(baseline, migration=None))
    tripled = run(baseline, migration=Path("scaled", 3.0))
    assert net_totals(tripled) == pytest.approx(3 * net_totals(run(baseline)))


def test_a_rate_of_migration_follows_the_population_and_the_schedule(baseline):
    last = run(baseline, migration=Path("constant", 20, is_rate=True)).steps[-1]
    ages, leaving = baseline.migrant_ages, baseline.migrant_ages.exchange_rates * last.survivors
    expected = (0.02 * last.start.sum() + leaving.sum()) * ages.arrivals - leaving
    assert last.net_migration == pytest.approx(expected)


@pytest.mark.parametrize("indicator", ["oadr", "poadr"])
def test_replacement_holds_its_ratio(baseline, indicator):
    outcome = run(baseline, migration=Replacement(indicator))
    threshold = outcome.threshold if indicator == "poadr" else 65
    assert np.ptp(dependency_ratio(outcome.population.sum(axis=-2), threshold)) < 1e-7
    assert outcome.is_target_met.all()


def test_an_impossible_replacement_is_flagged(baseline):
    assert not run(baseline, migration=Replacement("oadr", 0.1)).is_target_met.any()


def test_people_gained_with_territory_are_not_migrants(baseline):
    baseline.territory[:, 4] = 10
    outcome = run(baseline, migration=Path("scaled", 0.0))
    assert outcome.population[:, 5] - outcome.steps[4].population == pytest.approx(10)
    assert not net_totals(outcome).any()


def test_a_threshold_beyond_the_open_age_is_unknown(baseline):
    outcome = run(baseline, life_expectancy=Path("target", 135, YEARS))
    assert np.isfinite(outcome.threshold[0, 0])
    assert np.isnan(outcome.threshold[0, -1])
    assert np.isfinite(outcome.population).all()


def test_a_net_total_of_zero_is_a_closed_population(baseline):
    zero = run(baseline, migration=Path("constant", 0.0))
    assert zero.steps[-1].population == pytest.approx(final(baseline, migration=None))
    nearly = run(baseline, migration=Path("constant", 0.01))
    assert nearly.population == pytest.approx(zero.population, abs=0.1)


def test_emigrants_who_are_not_there_are_counted(baseline):
    outcome = run(baseline, migration=Path("constant", -5000.0))
    assert outcome.unmet_emigration[0, 0] == pytest.approx(0, abs=1e-6)
    assert outcome.unmet_emigration[0, -1] > 1000
    assert outcome.unmet_emigration[0] == pytest.approx(net_totals(outcome) + 5000)
