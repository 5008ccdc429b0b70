from dataclasses import replace

import numpy as np
import pytest

from agewise.demography.life_table import life_table
from agewise.demography.migrant_ages import lasting_profile
from agewise.demography.rogers_castro import WESTERN_STANDARD, flow_shares
from agewise.longevity.offsets import (
    Shortfall,
    participation_offset,
    productivity_growth_offset,
    smallest_root,
)
from agewise.longevity.paths import Demography, support_paths, with_constant_migration
from agewise.longevity.valuation import value, value_components

AGE = np.arange(101)
MOVERS = flow_shares(WESTERN_STANDARD, WESTERN_STANDARD.mu2)
GROWTH, DISCOUNT = 0.015, 0.02


def country(tfr, migrants, pace=0.015):
    """Places of about 1.5 million whose mortality falls for 40 years."""
    tfr, migrants = np.asarray(tfr, float), np.asarray(migrants, float)
    mx = (3e-4 + 2e-5 * np.exp(0.1 * AGE)) * np.array([[1.0], [1.4]])
    table = life_table(mx * np.exp(-pace * np.arange(41))[:, None, None])
    shape = np.exp(-(((AGE - 29) / 7) ** 2)) * (np.abs(AGE - 32) < 18)
    each = np.ones((len(tfr), 1, 1))
    population = each * 1e4 * table.person_years[0] * (1 + 0.2 * np.sin(AGE / 5))
    return with_constant_migration(
        Demography(
            population,
            each[..., None] * table.survival_ratios(),
            tfr[:, None] * shape / shape.sum(),
            np.full(len(tfr), 1.05),
            0 * population,
            0 * population,
        ),
        migrants[:, None, None] * MOVERS,
        population,
    )[0]


def paths_of(demography, years=190):
    consumers = np.ones_like(demography.population)[:, None]
    return support_paths(demography, consumers * 30 * ((AGE >= 20) & (AGE < 65)), consumers, years)


def worth(paths):
    return value(paths.ratios[:, 0], paths.terminal[:, 0], GROWTH, DISCOUNT)


def test_the_terminal_population_and_the_tail_agree_with_projecting_on():
    demography = country([1.3, 1.3, 1.95, 2.2, 3, 1.4, 1.8], [8e3, 100, 15e3, 15e3, 5e3, -2e3, 0])
    short, long = paths_of(demography), paths_of(demography, years=6000)
    assert short.is_stationary.tolist() == [True, True, True, False, False, False, False]
    np.testing.assert_allclose(short.terminal[:, 0], long.ratios[:, 0, 6000], atol=2e-3)
    np.testing.assert_allclose(worth(short), worth(long), rtol=1e-4)


def test_value_components_have_their_closed_forms():
    stable, transition = value_components(
        16 + 2 * 0.9 ** np.arange(500), np.array(16.0), 0.015, 0.02
    )
    factor = 1.015 / 1.02
    assert stable == pytest.approx(16 / (1 - factor))
    assert transition == pytest.approx(2 / (1 - 0.9 * factor))


def test_emigration_that_would_outlast_its_cohort_becomes_a_rate():
    base = country([1.3, 1.3, 1.3], [0, 0, 0])
    net = np.stack([5000 * MOVERS, MOVERS * np.array([[-2000], [9000]]), -5000 * MOVERS])
    net[1, 0, 30] = 20
    demography, rule = with_constant_migration(base, net, base.population)
    assert rule.tolist() == [0, 1, 2]
    np.testing.assert_allclose(
        demography.migration + demography.migration_rate * base.population, net
    )
    assert paths_of(demography).exists.all()


@pytest.mark.parametrize("tfr", [1.3, 2.2, 3])
@pytest.mark.parametrize("women", [0, 14_000])
def test_no_level_of_fertility_lets_fixed_outflows_empty_a_cohort(tfr, women):
    """More men of 45, or more women of 20, leave than there are."""
    base = country([tfr], [0])
    net = np.zeros_like(base.population)
    net[0, 0, 20], net[0, 1, 45], net[0, 1, 60] = -women, women - 14_000, 15_000
    demography, rule = with_constant_migration(base, net, base.population * 2)
    assert rule[0] > 0
    paths = paths_of(demography, years=3000)
    growth = np.log(paths.population[0, -1] / paths.population[0, -101]) / 100
    assert growth == pytest.approx(paths.growth_rate[0], abs=1e-4)
    assert paths.ratios[0, 0, 3000] == pytest.approx(paths.terminal[0, 0], abs=0.01)


def test_opposing_flows_and_recounts_of_the_old_follow_the_model_schedule():
    opposing = 1000 * (MOVERS - 0.9 * np.roll(MOVERS, 14, axis=-1))
    heaped = 1000 * MOVERS + 500 * np.tile([4, -1, -1, -1, -1], 21)[:101] * (AGE < 90)
    recount = 100 * MOVERS + 10 * ((AGE >= 70) & (AGE < 80))
    net, is_modelled = lasting_profile(np.stack([opposing, heaped, recount])[:, None])
    assert is_modelled.tolist() == [True, False, True]
    np.testing.assert_allclose(net, [100 * MOVERS, heaped, 300 * MOVERS])


def test_a_population_without_births_has_no_terminal_state():
    assert paths_of(country([0, 1.5], [0, 0])).exists.tolist() == [False, True]


def test_each_offset_restores_the_value_when_applied():
    demography = country([1.1, 2.0], [-1e3, 0], pace=0.005)
    forecast = paths_of(demography)
    target = worth(paths_of(demography.with_constant_mortality()))
    consumers = np.ones_like(demography.population)
    hours = consumers * 30 * ((AGE >= 20) & (AGE < 65))
    shortfall = Shortfall(
        demography, hours, consumers, 190, GROWTH, DISCOUNT, worth(forecast), target
    )

    births = shortfall.fertility()
    # Near replacement the support ratio is at its peak, so fertility cannot raise it.
    assert np.isnan(births.change[1])
    assert births.share_cancelled[1] < 0.5
    raised = country([1.1 + births.change[0]], [-1e3], pace=0.005)
    assert worth(paths_of(raised))[0] == pytest.approx(target[0], rel=1e-6)

    migrants = shortfall.migration().change[0] / 1000 * demography.population[0].sum()
    opened = replace(demography, migration=demography.migration + migrants * MOVERS)
    assert worth(paths_of(opened))[0] == pytest.approx(target[0], rel=1e-6)

    ratios, terminal = forecast.ratios[:, 0], forecast.terminal[:, 0]
    faster = productivity_growth_offset(ratios, terminal, target, GROWTH, DISCOUNT).change
    np.testing.assert_allclose(value(ratios, terminal, GROWTH + faster, DISCOUNT), target)


def test_the_search_takes_the_root_nearest_zero_or_says_there_is_none():
    centres, heights = np.array([2.0, -2, 2]), np.array([1.0, 1, -1])

    def excess(change, places):
        return heights[places] - (change - centres[places]) ** 2

    found = smallest_root(excess, heights - centres**2, [0.5, 2, 5])
    np.testing.assert_allclose(found.change, [1, -1, np.nan], atol=1e-6)
    np.testing.assert_allclose(found.share_cancelled, [1, 1, 0.8])


def test_participation_cannot_rise_beyond_everyone_working():
    offset = participation_offset(
        np.full(3, 10.0), np.array([50.0, 50, 0]), np.array([90.0, 55, 90])
    )
    np.testing.assert_allclose(offset.change, [0.2, np.nan, np.nan])
    np.testing.assert_allclose(offset.share_cancelled, [1, 0.5, 0])
