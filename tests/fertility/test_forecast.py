"""The forecast on arrays, against planted levels, noise, shocks and schedules."""

import numpy as np
import pytest
from scipy.stats import norm

from agewise.demography.pooled_fertility import stored_model
from agewise.fertility.forecast import (
    carry_on,
    forecast_fertility,
    forecast_sex_ratio,
    forecast_tfr,
)
from agewise.fertility.revisions import fit_revisions
from agewise.fertility.starting_level import starting_levels
from agewise.fertility.timing import mean_age

AGES = np.arange(101)
AHEAD = np.arange(1.0, 128)


def schedule(tfr, mean=29.0):
    """Rates [..., age] in a bell about the mean age, between 15 and 50."""
    bell = norm.pdf(AGES + 0.5, np.asarray(mean)[..., None], 4.5) * ((AGES >= 15) & (AGES < 50))
    return np.asarray(tfr)[..., None] * bell / bell.sum(axis=-1, keepdims=True)


def test_a_large_place_starts_from_its_last_year():
    tfr = 2.0 * 0.96 ** np.arange(20)[None]
    levels = starting_levels(tfr, births=5e5 * tfr)
    np.testing.assert_allclose(np.exp(levels.steps), tfr[:, 4::5], rtol=0.001)
    assert not levels.shock.any()


@pytest.mark.parametrize("women", [2, 20, 100])
def test_a_small_place_does_not_start_from_one_noisy_year(women):
    births = np.random.default_rng(1).poisson(1.8 * women, (2000, 15)).astype(float)
    tfr = births / women
    levels = starting_levels(tfr, births=births)
    start = np.exp(levels.steps[:, -1])
    assert np.sqrt(np.mean((start - 1.8) ** 2)) < 0.75 * tfr[:, -1].std()
    assert np.median(start) == pytest.approx(1.8, rel=0.03)

    _, bounds = forecast_tfr(levels, stored_model(2023, 1), np.ones(1))
    following = np.random.default_rng(2).poisson(1.8 * women, 2000) / women
    assert np.mean((bounds[:, 0, 0] < following) & (following < bounds[:, 0, 3])) > 0.88


@pytest.mark.parametrize("factor", [0.5, 0.8, 1.25])
@pytest.mark.parametrize("years", [1, 2, 3])
def test_a_passing_shock_is_no_level_but_widens_its_side(factor, years):
    tfr = np.full((2, 25), 1.8)
    tfr[1, -years:] *= factor
    found = forecast_fertility(schedule(tfr), 2022, AHEAD, births=1e5 * tfr)
    assert found.tfr[1, 0] == pytest.approx(1.8, rel=0.01)
    # A shock hides the place's own trend, so it follows the pool's more closely.
    np.testing.assert_allclose(found.tfr[1], found.tfr[0], rtol=0.025)
    lower, upper = found.bounds[1, 0, [1, 2]]
    assert lower < found.tfr[1, 0] * factor < upper


@pytest.mark.parametrize(
    "last_years",
    [[1.4] * 4, [1.5, 1.3], [1.85, 1.67, 1.66], [1.3, 1.8]],
    ids=["lasting", "deepening", "too small", "over"],
)
def test_other_leaps_are_the_level(last_years):
    levels = starting_levels(np.array([[1.8] * 20 + last_years]))
    assert np.exp(levels.steps[0, -1]) == pytest.approx(last_years[-1], rel=0.001)


def test_no_level_has_seen_a_later_year():
    births = np.random.default_rng(3).poisson(90, (30, 30)).astype(float)
    whole = starting_levels(births / 50, births=births)
    cut = starting_levels(births[:, :20] / 50, births=births[:, :20])
    np.testing.assert_array_equal(cut.steps, whole.steps[:, :4])


def test_postponement_goes_on_and_comes_to_rest():
    rates = schedule(np.full((1, 20), 1.5), 27 + 0.15 * np.arange(20))
    found = forecast_fertility(rates, 2023, AHEAD)
    rises = np.diff(found.mean_age[0], prepend=mean_age(rates[0, -1]))
    assert (rises[:30] > 0.02).all()
    assert rises.max() < 0.15
    assert found.mean_age[0, -1] == pytest.approx(33, abs=0.3)
    np.testing.assert_allclose(found.rates.sum(axis=-1), found.tfr)
    assert np.abs(found.rates[0, 0] - rates[0, -1]).sum() < 0.06
    assert not found.rates[..., (AGES < 14) | (AGES >= 50)].any()


def test_five_year_groups_give_what_single_ages_do():
    rates = schedule(np.array([[5.0, 4.6, 4.1, 3.6], [1.9, 1.8, 1.7, 1.7]]))[..., :100]
    single, grouped = (
        forecast_fertility(each, 2019, [5, 20, 50], period_years=5, age_width=width)
        for each, width in ((rates, 1), (rates.reshape(2, 4, 20, 5).mean(axis=-1), 5))
    )
    np.testing.assert_allclose(grouped.bounds, single.bounds)
    np.testing.assert_allclose(grouped.mean_age, single.mean_age, atol=0.05)
    np.testing.assert_allclose(
        grouped.rates, single.rates.reshape(2, 3, 20, 5).mean(-1), atol=0.005
    )


def test_all_places_near_one_level_within_ordered_bounds():
    found = forecast_fertility(schedule(np.repeat([[0.7], [1.5], [6.5]], 20, axis=1)), 2023, AHEAD)
    assert ((found.tfr[:, -1] > 1.3) & (found.tfr[:, -1] < 1.9)).all()
    ordered = np.insert(found.bounds, 2, found.tfr, axis=-1)
    assert (np.diff(ordered) > 0).all()


def test_one_year_gaps_and_years_without_births_still_give_a_schedule():
    tfr = np.array([[np.nan, np.nan, 2.0], [2.0, np.nan, 1.0], [3.0, 0, 0]])
    found = forecast_fertility(schedule(tfr), 2020, AHEAD, births=tfr)
    assert ((found.tfr[:, 0] > 0.8) & (found.tfr[:, 0] < 2.5)).all()
    np.testing.assert_allclose(found.rates.sum(axis=-1), found.tfr)
    np.testing.assert_allclose(found.mean_age[:, 0], 29, atol=0.3)


def test_a_projection_is_carried_on_without_a_jump():
    rates = schedule(np.linspace([1.25, 2.2], [1.3, 2.0], 20).T, 31.0)
    found = carry_on(rates, 50)
    np.testing.assert_allclose(found.tfr[:, 0], [1.3, 2.0], rtol=0.01)
    np.testing.assert_allclose(found.mean_age[:, 0], 31, atol=0.1)


def test_the_sex_ratio_leaves_out_chance_and_lets_selection_fade():
    ratios = np.repeat([[1.03], [1.5], [1.15]], 10, axis=1)
    births = np.repeat([[1e6], [10], [1e7]], 10, axis=1)
    found = forecast_sex_ratio(ratios, births, np.array([0.0, 15]))
    np.testing.assert_allclose(found, [[1.03, 1.03], [1.05, 1.05], [1.15, 1.11]], atol=0.005)


def test_planted_revisions_are_recovered():
    generator = np.random.default_rng(4)
    first, years = generator.uniform(0, 2, 20_000), generator.choice([3, 9], 20_000)
    found = fit_revisions(first, generator.normal(first, 0.02 * np.sqrt(years)), years)
    expected = 0.02 * np.sqrt(10) * norm.ppf([0.975, 0.9, 0.9, 0.975])
    np.testing.assert_allclose(np.outer(found["size"], found["quantiles"]), [expected] * 2, 0.03)
