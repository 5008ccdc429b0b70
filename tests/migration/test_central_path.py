"""The central path on planted pasts, its stored constants, and its rows for real places."""

import numpy as np
import pytest

from agewise.demography.cohort_component import Rates, step
from agewise.demography.migrant_ages import lasting_profile, standard_shares
from agewise.demography.stored_pools import stored_rows
from agewise.frames.places import batches
from agewise.migration.central import balanced, central_path
from agewise.migration.past import Past
from agewise.migration.tables.paths import read_paths
from validation import migration_design

AGES = np.arange(101)
PEOPLE = np.full((2, 101), 5000.0)
STANDARD = standard_shares(101)
STUDENTS = np.tile(2000.0 * (AGES == 18) - 2000.0 * (AGES == 22), (2, 1))


def path_of(totals, shape=STANDARD, extra=0, **known):
    residual = (np.multiply.outer(totals, shape) + extra)[None]
    at_risk = np.broadcast_to(PEOPLE, residual.shape)
    past = Past(at_risk, residual, residual.sum(axis=(2, 3)), population=PEOPLE[None], **known)
    return central_path(past, 100, 2020)


def projected(path, years):
    """With as many births as deaths, if nobody moved."""
    fertility = np.where((AGES >= 20) & (AGES < 40), 0.1, 0)
    rates, people = Rates(np.tile(1.0 * (AGES < 100), (2, 1)), fertility, 1.0), path.people
    for year in range(years):
        survivors = step(people, rates).survivors
        people = survivors + path.migrants(year, survivors).net
    return people[0]


@pytest.mark.parametrize("total", [-8000, 300, 12_000])
@pytest.mark.parametrize("years", [2, 7, 40])
def test_a_steady_flow_is_kept_whole(total, years):
    path = path_of([total] * years)
    np.testing.assert_allclose(path.net, total)
    np.testing.assert_allclose(path.held_by_age[0], total * STANDARD, atol=1e-6)


def test_an_erratic_flow_fades_without_a_jump_or_a_change_of_sign():
    net = path_of(np.repeat([9000, -8000, 2000, -9000, -4000, 15_000], 5)).net[0]
    assert (np.diff(net) < 0).all()
    assert 0.6 * 15_000 < net[0] < 15_000
    assert 0 < net[-1] < 500


def test_a_shock_changes_neither_level_nor_ages():
    is_shock = np.arange(20) == 18
    flight = -0.2 * is_shock[:, None, None] * PEOPLE
    path = path_of([2000] * 20, extra=flight, is_shock=is_shock[None])
    np.testing.assert_allclose(path.net, 2000)
    np.testing.assert_allclose(path.constant(path.people).net[0], 2000 * STANDARD, atol=1e-6)


def test_outflows_follow_the_people_at_their_ages_and_inflows_do_not():
    aged = (PEOPLE * np.where(AGES <= 75, 0.5, 4))[None]
    assert path_of([-8000] * 10).net_total(0, aged) == pytest.approx(-4000)
    assert path_of([8000] * 10).net_total(0, aged) == pytest.approx(8000)


def test_heavy_emigration_never_takes_more_than_a_cohort_has():
    path = path_of([-20_000] * 10)
    assert (projected(path, 200)[:, :100] > 0).all()
    assert (path.ages.flows(np.array([-1e9]), path.people).emigrants <= PEOPLE).all()


def test_students_keep_coming_and_going_with_no_net_total():
    people = projected(path_of([0] * 10, extra=STUDENTS + 0 * PEOPLE), 4)
    assert people[:, 18].sum() > 13_000
    assert people.sum() == pytest.approx(projected(path_of([0] * 10), 4).sum(), rel=0.002)


def test_an_exchange_does_not_grow_with_the_population_for_ever():
    path = path_of([0] * 10, extra=STUDENTS)
    for times, expected in ((2, 2), (50, 3)):
        moved = path.ages.net_by_age(np.zeros(1), times * path.people)
        np.testing.assert_allclose(moved[0], expected * STUDENTS)


def test_a_total_of_zero_that_the_user_sets_ends_the_exchange():
    path = path_of([0] * 10, extra=STUDENTS)
    zero = np.zeros(1)
    np.testing.assert_allclose(path.ages.net_by_age(zero, path.people)[0], STUDENTS)
    kept = path.ages.exchange_for(zero, path.people)
    assert not path.ages.net_by_age(zero, path.people, kept).any()


def test_noise_is_not_kept_as_an_exchange():
    noise = np.random.default_rng(1).normal(0, 300, (50, 10, 2, 101))
    noise -= noise[..., :90].mean(axis=(-2, -1), keepdims=True)
    net, is_modelled = lasting_profile(noise, np.broadcast_to(PEOPLE, noise.shape))
    assert is_modelled.all()
    assert np.abs(net).mean() < 0.1 * np.abs(noise.mean(axis=1)).mean()


@pytest.mark.parametrize("total", [-30_000.0, 0.0, 4000.0])
def test_gross_flows_have_their_level_and_move_no_net_migrant(total):
    small, large = (path_of([3000] * 10, gross_rate=np.array([rate])) for rate in (0.005, 0.03))
    flows = large.migrants(0, large.people)
    assert (flows.immigrants + flows.emigrants).sum() / 2 == pytest.approx(0.03 * PEOPLE.sum())
    aged, totals = (PEOPLE * np.linspace(0.2, 2, 101))[None], np.array([total])
    net = [path.ages.flows(totals, aged).net for path in (small, large)]
    np.testing.assert_allclose(*net, atol=1e-6)
    assert net[0].sum() == pytest.approx(total, abs=1e-6)


def test_registered_flows_give_the_ages():
    shares = np.stack([STANDARD, np.roll(STANDARD, 10, axis=-1)])
    path = path_of([4000] * 10, gross_rate=np.array([0.01]), given_shares=shares[None])
    moved = 0.01 * PEOPLE.sum() + np.array([2000, -2000])
    flows = np.stack(path.migrants(0, path.people))[:, 0]
    np.testing.assert_allclose(flows, moved[:, None, None] * shares, atol=1e-6)


def test_a_world_balances_without_a_change_of_sign():
    np.testing.assert_allclose(balanced(np.array([1.0, 3, 0, -16])), [2, 6, 0, -8])


def test_single_years_and_periods_give_the_same_level():
    totals = np.repeat([4000.0, 7000, 5000, 9000], 5)
    at_risk = np.broadcast_to(np.full((2, 21), PEOPLE.sum() / 42), (1, 4, 2, 21))
    past = Past(at_risk, 0 * at_risk, 5 * totals[None, ::5], step_years=5)
    by_year = path_of(totals).net.reshape(20, 5).sum(axis=1)
    np.testing.assert_allclose(central_path(past, 20, 2020).net[0], by_year, rtol=0.01)


@pytest.fixture(scope="module")
def world(shared):
    return migration_design.read_world(shared / "data")


def test_the_constants_of_an_origin_follow_from_the_years_before_it(world):
    """If not: python -m validation.migration_design."""
    vital = world.vital.at(slice(10))
    known = migration_design.World(world.population[:, :11], world.net[:, :10], vital)
    for key, values in migration_design.design_rows(known, [2000]).items():
        np.testing.assert_allclose(stored_rows("net_migration")[key], values)


def test_the_path_beats_persistence_by_as_much_as_welchs_model(world):
    ratios = migration_design.scores(world)["ratio"]
    assert (ratios <= [0.85, 0.75, 0.67, 0.59]).all()


def real_path(warehouse, dataset, iso3):
    place = warehouse.table("marts.locations").filter(f"dataset = '{dataset}' and iso3 = '{iso3}'")
    return read_paths(warehouse.table("stored.migration_paths"), next(batches(place)))[0]


def test_real_places_keep_their_own_level_and_ages(real_warehouse):
    canada, india, emirates = (
        real_path(real_warehouse, "wpp2019", x) for x in ("CAN", "IND", "ARE")
    )
    # The UN's estimates for 2000-2020 lie between 200,000 and 270,000 a year.
    assert ((canada.net > 200_000) & (canada.net < 270_000)).all()
    assert (india.net < -300_000).all()
    moved = emirates.migrants(50, emirates.people).net[0].sum(axis=0)
    assert moved[20:30].sum() > 0 > moved[45:70].sum()


def test_registered_flows_set_the_size_of_icelands(real_warehouse):
    path = real_path(real_warehouse, "wpp2019", "ISL")
    query = "select any_value(m) from marts.migration_observed_profiles where dataset = 'wpp2019'"
    flows = path.constant(path.people)
    per_head = (flows.immigrants + flows.emigrants).sum() / 2 / path.people.sum()
    assert per_head == pytest.approx(real_warehouse.sql(query).fetchall()[0][0], rel=0.05)
