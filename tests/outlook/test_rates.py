"""Choosing among the source's rates, ours and a held level, on planted arrays."""

import numpy as np
import pytest

from agewise.demography.life_table import life_table
from agewise.mortality.age_pattern import at_life_expectancy
from agewise.outlook.basis import choose
from agewise.outlook.cohorts import cohort_life_expectancy, rates_at_bound
from agewise.outlook.rates import BirthRates, DeathRates, future_fertility, future_mortality

YEARS, OBSERVED, SOURCE_ENDS = 60, 10, 30
TIME = np.arange(YEARS)
IS_FUTURE = TIME >= OBSERVED
SCORES = np.array([-1.959964, -1.281552, 1.281552, 1.959964])


def marks(text):
    return np.array([[each == "x" for each in text]])


@pytest.mark.parametrize(
    ("basis", "source", "ours", "expected"),
    [
        ("source", "xxxxx..", "...xxx.", "ooossac"),
        ("agewise", "xxxxx..", "...xxx.", "oooaaac"),
        ("constant", "xxxxx..", "...xxx.", "ooocccc"),
        ("source", "xxx....", "..xxxxx", "oooaaaa"),
        # A region has no forecast of ours.
        ("agewise", "xxxxx..", ".......", "ooosscc"),
        # Estimates that end early, a gap in them, and a projection with a hole.
        ("source", "x......", ".xxxxxx", "oaaaaaa"),
        ("source", "x.x....", "...xxxx", "o-oaaaa"),
        ("source", "xxxx.xx", "...xxxx", "ooosaaa"),
        ("source", ".......", ".......", "-------"),
    ],
)
def test_the_basis_of_each_year(basis, source, ours, expected):
    has_level = marks(source).any(axis=1)
    (labels,) = choose(basis, marks("...xxxx")[0], marks(source), marks(ours), has_level)
    assert "".join(label[:1] or "-" for label in labels) == expected


@pytest.fixture
def mortality(death_rates):
    """The source gains 0.3 years a year and gives 95% bounds. Ours gains 0.1."""
    first = death_rates(np.arange(101)) * np.ones((1, 1, 2, 1))
    start, ahead = life_table(first).e0, np.maximum(TIME - OBSERVED + 1, 0)[None, :, None]
    source = at_life_expectancy(first, start + 0.3 * ahead)
    ours = at_life_expectancy(first, start + 0.1 * ahead)
    source[:, SOURCE_ENDS:], ours[:, : OBSERVED - 1] = np.nan, np.nan
    spread = np.sqrt(ahead)[..., None] * np.ones((2, 1)) * SCORES
    given = 2 * spread * [1, np.nan, np.nan, 1]
    offers = DeathRates(source, given), DeathRates(ours, spread)
    return lambda basis: (future_mortality(basis, IS_FUTURE, *offers, 1.1 * first[:, 0]), *offers)


def test_after_the_source_life_expectancy_makes_our_gains(mortality):
    found, source, _ = mortality("source")
    assert np.array_equal(found.mx[:, :SOURCE_ENDS], source.mx[:, :SOURCE_ENDS])
    gains = np.diff(found.e0[0], axis=0)
    assert gains[OBSERVED - 1 : SOURCE_ENDS - 1] == pytest.approx(0.3, abs=1e-4)
    assert gains[SOURCE_ENDS - 1 :] == pytest.approx(0.1, abs=1e-4)
    steps = np.abs(np.diff(np.log(found.mx[0]), axis=0)).max(axis=(1, 2))
    assert steps[SOURCE_ENDS - 1] < steps[SOURCE_ENDS - 2]


def test_the_sources_bounds_are_completed_and_go_on_widening(mortality):
    found, _, ours = mortality("source")
    assert found.e0_bounds - found.e0[..., None] == pytest.approx(2 * ours.spread, abs=1e-5)


def test_the_other_bases_ignore_the_sources_projection(mortality):
    found, _, ours = mortality("agewise")
    assert np.array_equal(found.mx[:, OBSERVED:], ours.mx[:, OBSERVED:])
    assert found.e0_bounds - found.e0[..., None] == pytest.approx(ours.spread)
    held, source, _ = mortality("constant")
    assert held.mx[0, OBSERVED:] / source.mx[0, 0] == pytest.approx(1.1, rel=1e-5)


def test_fertility_goes_on_from_the_sources_level_and_not_from_ours():
    shape = np.exp(-(((np.arange(101) - 30) / 5) ** 2) / 2) * (abs(np.arange(101) - 32) < 18)
    shape = np.broadcast_to(shape / shape.sum(), (1, YEARS, 101))
    source = np.where(TIME[:, None] < SOURCE_ENDS, 1.9 * shape, np.nan)
    ours = np.where(IS_FUTURE[:, None], 1.2 * shape, np.nan)
    spread = np.broadcast_to(0.1 * SCORES, (1, YEARS, 4))
    found = future_fertility(
        "source",
        IS_FUTURE,
        BirthRates(source, np.full((1, YEARS), 1.1), np.nan * spread),
        BirthRates(ours, np.full((1, YEARS), 1.05), spread),
        source[:, 0],
        np.array([1.1]),
    )
    assert found.tfr[0, :SOURCE_ENDS] == pytest.approx(1.9)
    assert np.abs(np.diff(found.tfr)).max() < 0.02
    assert found.sex_ratio_at_birth == pytest.approx(1.1)
    assert np.log(found.tfr_bounds / found.tfr[..., None])[:, OBSERVED:] == pytest.approx(
        spread[:, OBSERVED:]
    )


def test_rates_along_a_bound_have_its_life_expectancy(mortality):
    found, *_ = mortality("agewise")
    moved = rates_at_bound(found.mx, found.e0, found.e0_bounds[..., 0])
    assert np.array_equal(moved[:, :OBSERVED], found.mx[:, :OBSERVED])
    assert life_table(moved).e0 == pytest.approx(found.e0_bounds[..., 0], abs=0.15)


def test_a_cohort_lives_through_the_diagonal():
    """With a hazard that is constant over age and halves in one year, ex has a closed form."""
    mx = np.where(np.arange(200) < 50, 0.02, 0.01)[None, :, None, None] * np.ones((2, 101))
    ex = cohort_life_expectancy(mx, np.array([-70, 10, 60, 150]), np.array([0, 70]))[0, :, 0]
    survive = np.exp(-0.02 * np.array([49.5, 39.5]))
    mixed = 50 * (1 - survive) + 100 * survive
    expected = [[np.nan, np.nan], [mixed[1], 100], [100, 100], [np.nan, np.nan]]
    # The cohort that is 70 in year 0 joins the open group, at the old rate, before the change.
    expected[0][1] = 50
    np.testing.assert_allclose(ex, expected, rtol=1e-3)
