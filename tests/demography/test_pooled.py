"""The pooled forecasts, on planted worlds and on series with shocks."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from agewise.demography import pooled_trend, tuning
from agewise.demography.life_expectancy_trends import trends
from agewise.demography.pooled_life_expectancy import (
    LEVEL,
    fit_pools,
    pooled_forecast,
    stored_pools,
)
from agewise.demography.stored_pools import stored_pool, stored_rows
from validation import stored_parameters
from validation.forecast_data import read_wpp2019

AHEAD = np.arange(78.0)


def planted_gain(level):
    return np.interp(level, [40, 60, 80], [2.0, 2.5, 1.0])


def planted_world(places, periods):
    """Gains are the planted ones, plus an excess of which each period keeps 0.6."""
    random = np.random.default_rng(1)
    levels, excess = [random.uniform(35, 70, places)], random.normal(0, 0.5, places)
    for _ in range(periods - 1):
        excess = 0.6 * excess + random.normal(0, 0.4, places)
        levels.append(levels[-1] + planted_gain(levels[-1]) + excess)
    return np.stack(levels, axis=1)


def test_planted_gains_are_found_and_intervals_cover_what_follows():
    design = replace(stored_pools(2019).level_design, shock_kept=None)
    world = planted_world(3000, 12)
    past, later, steps = world[:, :8], world[:, 8:], np.arange(1.0, 5)
    pool = pooled_trend.fit_pool(past, design)
    levels = np.arange(45, 76, 5)
    assert np.interp(levels, pool.levels, pool.changes) == pytest.approx(
        planted_gain(levels), abs=0.1
    )
    start = pooled_trend.state(past, pool, design)
    errors = later - pooled_trend.central(start, pool, design, steps)
    below = errors[..., None] < pooled_trend.errors(start, pool, design, steps)
    assert below.mean(axis=(0, 1)) == pytest.approx(pooled_trend.PROBABILITIES, abs=0.025)


def test_the_planted_persistence_is_chosen():
    """An excess of which each period keeps 0.6 is best forecast by 0.6 of the last one alone."""
    shares = tuple(np.arange(11) / 10)
    design = replace(LEVEL, outlier=3.0, recency=1.0, shock_kept=None)
    choices = dict.fromkeys(("memory", "carry", "fade"), shares)
    chosen = pooled_trend.choose_design(planted_world(1500, 10), design, choices)
    assert (chosen.memory, chosen.carry, chosen.fade) == pytest.approx((0, 0.6, 0.6), abs=0.08)


@dataclass(frozen=True)
class Constants:
    first: float
    second: float
    unused: float


def test_a_choice_owes_nothing_to_the_constants_that_were_there():
    def loss(target):
        return lambda each: (each.first - target) ** 2 + (each.second - each.first) ** 2 / 10

    choices = dict.fromkeys(("first", "second", "unused"), (0, 1, 2, 3, 4))
    for start in (Constants(0, 0, 0), Constants(4, 1, 3)):
        assert tuning.choose(start, choices, loss(4)) == Constants(4, 4, 2)
        assert tuning.mean_choice(start, choices, [loss(4), loss(1)]) == Constants(2.5, 2.5, 2)


def steady(years=60):
    return (70 + 0.2 * np.arange(years))[None, :, None] + np.array([2.5, -2.5])


@pytest.mark.parametrize("lost", [[(1, 1)], [(1, 1.5), (2, 2.5)], [(3, 12), (4, 14), (3, 13)]])
def test_a_forecast_starts_in_a_shock_and_then_forgets_it(lost):
    shocked = steady()
    shocked[:, -len(lost) :] -= np.array(lost) + 0.5
    calm, found = (
        pooled_forecast(trends(x, 1), stored_pools(2019), AHEAD) for x in (steady(), shocked)
    )
    assert found.e0[:, 0] == pytest.approx(shocked[:, -1])
    assert found.e0[:, 15:] == pytest.approx(calm.e0[:, 15:], abs=0.05)
    assert found.is_shocked.all()
    assert not calm.is_shocked.any()


@pytest.mark.parametrize("years", [1, 2, 6])
def test_a_known_crisis_ends_with_the_data_but_may_go_on_in_the_interval(years):
    shocked, is_crisis = steady(), np.arange(60)[None] >= 60 - years
    shocked[is_crisis] -= 2.5
    calm = pooled_forecast(trends(steady(), 1), stored_pools(2019), AHEAD)
    found = pooled_forecast(trends(shocked, 1, is_crisis), stored_pools(2019), AHEAD)
    assert found.e0[:, 0] == pytest.approx(shocked[:, -1])
    assert found.e0[:, 1:] == pytest.approx(calm.e0[:, 1:])
    assert (found.bounds[:, 1, :, 0] < shocked[:, -1]).all()
    assert found.bounds[:, 1:, :, 3] == pytest.approx(calm.bounds[:, 1:, :, 3], abs=0.05)
    assert (found.periods_since_calm, calm.periods_since_calm) == (years, 0)


def test_a_calm_year_after_repeated_crises_is_the_level():
    crises = steady()
    crises[0, -15:] -= np.array([34, 3, 0, 0, 2, 11, 0, 1, 7, 0, 21, 4, 15, 36, 0])[:, None]
    calm, found = (
        pooled_forecast(trends(x, 1), stored_pools(2019), AHEAD) for x in (steady(), crises)
    )
    assert (np.diff(found.e0, axis=1) > 0).all()
    assert found.e0[:, 20] == pytest.approx(calm.e0[:, 20], abs=1.5)


def test_the_last_calm_year_is_not_a_peak_of_thirty_years_ago():
    e0 = steady()
    e0[:, 30:] -= 10
    assert trends(e0, 1).periods_since_calm == 0


def test_shocks_that_pass_do_not_add_up_in_the_far_bounds():
    """Two worlds differ only by wars, each over in a period. Far ahead their bounds nearly meet."""
    calm = planted_world(600, 12)[..., None] + np.array([2.5, -2.5])
    wars = calm - 8 * (np.random.default_rng(2).random((600, 12, 1)) < 0.06)

    def distance_below(world):
        found = pooled_forecast(trends(steady(), 1), fit_pools(trends(world, 5), 2019), AHEAD)
        return (found.e0 - found.bounds[..., 0])[0, [20, 77], 0]

    near, far = distance_below(wars) ** 2 - distance_below(calm) ** 2
    assert near > 10
    assert far < 1.5 * near


def test_a_war_of_ten_years_is_no_trend():
    war = steady()[:, ::5]
    war[:, -2:] -= [2, 11]
    found = pooled_forecast(trends(war, 5), stored_pools(2019), AHEAD)
    assert (found.e0[0, -1] > war[0, -3] + 4).all()
    assert 3 < found.e0[0, -1, 0] - found.e0[0, -1, 1] < 7


def test_noise_widens_the_interval_but_hardly_moves_the_forecast():
    noisy = steady() + np.random.default_rng(1).normal(0, 1, (400, 60, 1))
    calm, found = (
        pooled_forecast(trends(x, 1), stored_pools(2019), AHEAD) for x in (steady(), noisy)
    )
    assert found.e0[:, 20].mean(axis=0) == pytest.approx(calm.e0[0, 20], abs=0.5)
    assert found.e0[:, 20].std(axis=0).max() < 1
    next_year = calm.e0[0, 1] + np.random.default_rng(2).normal(0, 1, (400, 1))
    assert (
        np.mean((found.bounds[:, 1, :, 0] < next_year) & (next_year < found.bounds[:, 1, :, 3]))
        > 0.88
    )


def test_one_year_and_years_with_holes_are_enough():
    holes = steady()
    holes[:, 30:58] = np.nan
    for e0 in (steady(1), holes):
        found = pooled_forecast(trends(e0, 1), stored_pools(2019), AHEAD)
        assert found.e0[:, 0] == pytest.approx(e0[:, -1])
        assert (np.diff(found.bounds[:, 1:], axis=-1) > 0).all()


@pytest.mark.parametrize(("last_year", "before"), [(1999, 2000), (2003, 2000), (2040, 2020)])
def test_a_stored_pool_ends_by_the_year_asked_for(last_year, before):
    assert stored_pool("e0", last_year).changes is stored_rows("e0")[str(before), "changes"]


@pytest.mark.parametrize("origin", [2000, 2020])
def test_stored_parameters_follow_from_the_years_before_their_origin(origin, shared):
    """If not: python -m validation.stored_parameters."""
    known = stored_parameters.before(read_wpp2019(shared / "data").history.vital.mx, origin)
    for name, estimated in stored_parameters.mortality_files(known, [origin]).items():
        stored = {key: row for key, row in stored_rows(name).items() if key[0] == str(origin)}
        assert estimated.keys() == stored.keys()
        for key, values in estimated.items():
            assert stored[key] == pytest.approx(values, rel=1e-4, abs=1e-7)
