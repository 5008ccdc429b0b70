import io
from dataclasses import replace

import numpy as np
import pytest

from agewise.demography import indicators
from agewise.demography.life_table import life_table
from agewise.forecast import backtest, joint, quantiles
from agewise.forecast.age_index import masi
from agewise.forecast.by_age import quantiles_by_age
from agewise.forecast.draws import paired_noise
from agewise.forecast.history import VitalRates
from agewise.forecast.model import MODELS, Sampling, fit
from agewise.forecast.outcomes import INDICATORS, Forecast, Run
from agewise.forecast.vital_outlook import Bounds, ages_of, vital_outlook
from agewise.forecast.vital_paths import central_rates, vital_paths
from agewise.frames.threads import in_order

QUICK = Sampling(iterations=60, max_iterations=60)
STEPS = 8


def central_path(past, steps, projected=None):
    return vital_outlook(past, 2020, steps, projected).central


def run(history, fitted, trajectories=40):
    simulation = joint.Simulation(history, fitted, STEPS, range(trajectories), seed=1)
    vital = central_rates(central_path(history.vital, STEPS))
    return [simulation.advance(rates) for rates in vital.each_step()]


def with_parameters(fitted, mu, phi, sigma):
    places = np.ones_like(fitted.posterior.places) * np.reshape([mu, phi, sigma], (3, 1, 1, 1))
    return replace(fitted, posterior=replace(fitted.posterior, places=places))


def paths_without_bounds(history):
    return vital_paths(history.vital, vital_outlook(history.vital, 2020, STEPS))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("sigma", [0.02, 2.0], ids=["calm", "wild"])
def test_each_group_balances_by_age_and_sex_and_nobody_is_negative(invent, model, sigma):
    history = invent(gulf=True)
    for period in run(history, with_parameters(fit(history, MODELS[model], QUICK), 0, 0.5, sigma)):
        moved = period.population - period.survivors
        assert period.population.min() >= 0
        assert np.abs(moved).max() > 100
        for group in (slice(0, 3), slice(3, None)):
            assert np.abs(moved[:, group].sum(axis=1)).max() < 1e-6


def test_an_open_place_follows_the_autoregression_damped_by_what_it_has_lost(invent):
    history = invent(is_world=False)
    history.net_migration[:, -1] = -abs(history.net_migration[:, -1])
    fitted = with_parameters(fit(history, MODELS["agnostic"], QUICK), -0.01, 0.5, 0)
    expected, left = history.net_rates[:, -1], 1
    for period in run(history, fitted, 1):
        expected = left * (-0.01 + 0.5 * (expected + 0.01))
        left *= 1 + expected
        assert (period.net_migration / period.at_risk)[0] == pytest.approx(expected, abs=1e-7)


def test_a_steady_inflow_adds_up_and_does_not_compound(invent):
    history = invent(is_world=False)
    history.net_migration[:, -1] = 0
    fitted = with_parameters(fit(history, MODELS["agnostic"], QUICK), 0.5, 0, 0)
    growth = np.prod([1 + x.net_migration / x.at_risk for x in run(history, fitted, 1)], axis=0)
    assert growth == pytest.approx(1 + 0.5 * STEPS)


def test_an_ageing_place_sends_fewer_migrants(invent):
    history = invent(is_world=False)
    fitted = with_parameters(fit(history, MODELS["standardised"], QUICK), -0.03, 0, 0)
    history.net_migration[:, -1] = 0
    *earlier, last = run(history, fitted, 1)
    left = np.prod([1 + each.net_migration / each.at_risk for each in earlier], axis=0)[0]
    ageing = masi(last.survivors[0].sum(axis=1)) / masi(history.population[:, -1].sum(axis=1))
    assert ageing.max() < 1
    assert (last.net_migration / last.at_risk)[0] == pytest.approx(-0.03 * ageing * left)


def test_the_gulf_sends_home_older_workers(invent):
    def leavers(gulf):
        history = invent(gulf=gulf)
        people = history.population[None, :, -1]
        outflow = 0.02 * people.sum(axis=(2, 3))
        after = joint.migrate(people, people.sum(axis=2), 0 * outflow, outflow, history)
        assert (people - after).sum(axis=(2, 3)) == pytest.approx(outflow)
        return indicators.mean_age((people - after)[0].sum(axis=1), 5)

    assert leavers(True)[0] > leavers(False)[0] + 10
    assert leavers(True)[1:] == pytest.approx(leavers(False)[1:])


def test_vital_paths_match_skewed_bounds_and_persist(invent):
    history = invent(places=3)
    outlook = vital_outlook(history.vital, 2020, STEPS)
    central = outlook.central
    ages, widening = ages_of(central.mx), np.sqrt(np.arange(1, STEPS + 1))[:, None]
    tfr = 5 * central.fertility.sum(axis=-1, keepdims=True) + widening * [-0.3, -0.2, 0.1, 0.15]
    e0 = life_table(central.mx, ages).e0[..., None] + widening[..., None] * [-2, -1, 1.5, 2.5]
    paths = vital_paths(history.vital, outlook, Bounds(tfr, e0))
    steps = list(paths.draw(paired_noise([1], range(6000), (2, 4, STEPS))))
    drawn = np.stack([5 * step.rates.fertility.sum(axis=-1) for step in steps], axis=-1)
    levels = [0.025, 0.1, 0.9, 0.975]
    assert np.moveaxis(np.quantile(drawn, levels, axis=0), 0, -1) == pytest.approx(tfr, abs=0.04)
    # Widths that grow with the root of time are those of a random walk.
    assert np.corrcoef(drawn[:, 0, 1], drawn[:, 0, 7])[0, 1] == pytest.approx(0.5, abs=0.05)
    survival = steps[-1].rates.survival
    person_years = 5 * np.cumprod(survival, axis=-1)
    person_years[..., -1] /= 1 - survival[..., -1]
    drawn_e0 = person_years.sum(axis=-1)
    drawn_bounds = np.moveaxis(np.quantile(drawn_e0, levels, axis=0), 0, -1)
    assert drawn_bounds == pytest.approx(e0[:, -1], abs=0.3)


def test_the_central_path_continues_where_a_projection_stops(invent):
    past = invent().vital
    falling = past._replace(mx=past.mx[:, :1] * 0.9 ** np.arange(10)[:, None, None])
    projected = VitalRates(*(np.stack([2 * x[:, -1], np.nan * x[:, -1]], axis=1) for x in falling))
    central = central_path(falling, 2, projected)
    own = central_path(falling, 2)
    assert central.mx[:, 0] == pytest.approx(2 * falling.mx[:, -1])
    assert central.mx[:, 1] == pytest.approx(central.mx[:, 0] * own.mx[:, 1] / own.mx[:, 0])
    assert (central.mx[:, 1] < central.mx[:, 0]).all()
    assert central.fertility[:, 1] == pytest.approx(2 * past.fertility[:, -1], rel=0.1)


def test_a_period_without_deaths_is_not_carried_forward(invent):
    past = invent().vital
    past.mx[:] = 0.007
    past.mx[:, -1, :, 5] = 0
    mx = central_path(past, 3).mx
    assert mx[..., 5] / mx[..., 6] == pytest.approx(6 / 7)


@pytest.fixture
def forecast(invent):
    history = invent()
    regions = np.array([np.arange(12) < 4, np.arange(12) == 5], float)
    fits = {"standardised": fit(history, MODELS["standardised"], QUICK)}
    return Forecast(history, fits, paths_without_bounds(history), regions, 15, seed=1)


def test_regions_are_summed_per_trajectory(forecast):
    outcomes = forecast.outcomes(range(20))[:, 0]
    for name in ("population", "net_migration"):
        values = outcomes[:, INDICATORS.index(name)]
        rounding = 2**-22 * np.abs(values[:4]).max()  # of four 32-bit floats
        assert values[12] == pytest.approx(values[:4].sum(axis=0), rel=1e-6, abs=rounding)


def test_tabulated_thresholds_match_a_life_table_for_each_trajectory(forecast):
    """The second region is one place, and regions do get a life table each time."""
    thresholds = forecast.outcomes(range(20))[:, 0, INDICATORS.index("poat")]
    assert thresholds[5, -1].std() > 0.5
    assert thresholds[5] == pytest.approx(thresholds[13], abs=0.15)


def test_threads_change_nothing(forecast):
    tasks = [range(start, start + 3) for start in range(0, 15, 3)]
    one, four = (np.concatenate(list(in_order(forecast.outcomes, tasks, n)), -1) for n in (1, 4))
    assert np.array_equal(one, four)
    assert one == pytest.approx(forecast.outcomes(range(15)), rel=2e-7, abs=1e-6)  # 32-bit floats


def test_quantiles_by_age_are_those_of_the_trajectories(forecast):
    runs = [Run(forecast, range(7)), Run(forecast, range(7, 30))]
    population, migration = quantiles_by_age(runs, np.full(14, 0.2), threads=2)
    whole = Run(forecast, range(30))
    before, last = [whole.advance()[0] for _ in range(STEPS)][-2:]
    levels = list(quantiles.QUANTILES.values())
    for found, drawn in (
        (population, 0.2 * before.population + 0.8 * last.population),
        (migration, last.population - last.survivors),
    ):
        for place, values in ((3, drawn[:, 3]), (12, drawn[:, :4].sum(axis=1))):
            expected = np.moveaxis(np.quantile(values, levels, axis=0), 0, -1)
            assert found[place, 0, -1] == pytest.approx(expected, rel=1e-5, abs=0.01)


def test_quantiles_through_scratch_space_are_exact(monkeypatch):
    monkeypatch.setattr(quantiles, "VALUES_AT_ONCE", 700)
    values = np.random.default_rng(1).normal(size=(7, 3, 101)).astype(np.float32)
    values[0, 0, :30] = np.nan
    blocks = list(quantiles.regroup(np.array_split(values, 4, axis=-1), io.BytesIO()))
    expected = np.nanquantile(values, list(quantiles.QUANTILES.values()), axis=-1)
    assert len(blocks) == 4
    result = np.concatenate([quantiles.quantiles(block) for block in blocks])
    assert result == pytest.approx(np.moveaxis(expected, 0, -1), abs=1e-6)


@pytest.mark.parametrize("places", [12, 60], ids=["stored pools", "its own pools"])
def test_a_backtest_sees_nothing_after_its_origin(invent, places):
    def predicted(history):
        past = next(backtest.origins(history, [6])).past
        fits = {"standardised": fit(past, MODELS["standardised"], QUICK)}
        return backtest.predict(backtest.forecast_from(past, fits, 2000, 3), 20)

    history, scrambled = invent(places), invent(places)
    for values in (scrambled.population[:, 1:], scrambled.net_migration, *scrambled.vital):
        values[:, 6:] *= 1.7
    scrambled.flows.inflow[scrambled.flows.end > 6] *= 3
    assert np.array_equal(predicted(history), predicted(scrambled))
    scrambled.net_migration[:, 5] *= 1.7
    assert not np.array_equal(predicted(history), predicted(scrambled))


def test_scores_by_hand():
    observed = np.array([[1.0], [-3.0], [np.nan]])
    prediction = backtest.Prediction(*np.array([[-1.0, -2, 0], [0, 1, 0], [3, 4, 0]])[..., None])
    scores = backtest.score([(observed, prediction)], horizon=1, naive=5)
    lmae = (np.log(2) + np.log(2) + np.log(4)) / 2
    assert scores[:7] == pytest.approx((2, 2.5, lmae, 0.5, 50, 2.5, (4 + 6 + 40) / 2))
    assert backtest.score([(observed, prediction)], horizon=2, naive=5) is None


def test_population_scores_by_hand():
    observed = np.array([[100.0], [100], [100], [np.nan]])
    bounds = [
        [101, 95, 110, 1],
        [99, 94, 105, 1],
        [103, 99, 115, 1],
        [98, 90, 104, 1],
        [104, 101, 116, 1],
    ]
    scores = backtest.score_stock([(observed, np.array(bounds, float)[..., None])], horizon=1)
    assert scores == pytest.approx((3, 5, 1, 100 / 3, 200 / 3))
