import io
from dataclasses import replace

import numpy as np
import pytest

from agewise.demography import indicators
from agewise.demography.cohort_component import Rates, step
from agewise.forecast import backtest, quantiles, welch
from agewise.forecast.age_index import masi
from agewise.forecast.batches import as_batch
from agewise.forecast.by_age import quantiles_by_age
from agewise.forecast.centre import in_periods
from agewise.forecast.constants import Constants, constants_at
from agewise.forecast.deviations import deviating_rates
from agewise.forecast.draws import paired_noise
from agewise.forecast.history import between_periods
from agewise.forecast.model import Model, Sampling, fit
from agewise.forecast.outcomes import INDICATORS, Forecast, Options, Run
from agewise.forecast.past_errors import older_migration, passing_shocks
from agewise.forecast.stocks import threshold_of
from agewise.forecast.vital_paths import node_weights, vital_paths
from agewise.frames.threads import in_order
from tests.forecast.conftest import invent_outlook

QUICK = Sampling(iterations=60, max_iterations=60)
STEPS = 8
AGNOSTIC, STANDARDISED = Model(False), Model(True)
CERTAIN = Options(Constants(), uncertain_fertility=False, uncertain_mortality=False)
WELCH = replace(CERTAIN, follows_paper=True)


def planted(history, model, mu, phi, sigma):
    fitted = fit(history, model, QUICK)
    places = np.ones_like(fitted.posterior.places) * np.reshape([mu, phi, sigma], (3, 1, 1, 1))
    return replace(fitted, posterior=replace(fitted.posterior, places=places))


def forecast_of(history, fitted, options, regions=()):
    centre = in_periods(invent_outlook(history, 5 * STEPS))
    members = np.reshape(regions, (-1, len(history.population))).astype(float)
    return Forecast(history, centre, {"": fitted}, members, options)


def periods_of(forecast, trajectories=40):
    run = Run(forecast, range(trajectories))
    return [run.advance()[0] for _ in range(STEPS)]


def outcome(forecast, name, trajectories=40):
    """[place, step, trajectory]"""
    return forecast.outcomes(range(trajectories))[:, 0, INDICATORS.index(name)]


@pytest.mark.parametrize("model", [AGNOSTIC, STANDARDISED])
@pytest.mark.parametrize("sigma", [0.02, 2.0], ids=["calm", "wild"])
@pytest.mark.parametrize(
    ("options", "groups"),
    [(WELCH, [slice(0, 3), slice(3, None)]), (CERTAIN, [slice(None)])],
    ids=["the paper's two groups", "the world"],
)
def test_migration_balances_by_age_and_sex_and_nobody_is_negative(
    invent, model, sigma, options, groups
):
    history = invent(gulf=True)
    for period in periods_of(forecast_of(history, planted(history, model, 0, 0.5, sigma), options)):
        moved = period.net_migration
        assert period.population.min() >= 0
        assert np.abs(moved).max() > 100
        for group in groups:
            rounding = 1e-5 * period.population[:, group].sum(axis=(1, 2, 3)).max()
            assert np.abs(moved[:, group].sum(axis=1)).max() < rounding


def test_by_the_paper_s_rules_an_open_place_follows_the_autoregression(invent):
    history = invent(is_world=False)
    forecast = forecast_of(history, planted(history, AGNOSTIC, -0.01, 0.5, 0), WELCH)
    expected = -0.01 + (history.net_rates[:, -1:] + 0.01) * 0.5 ** np.arange(1, STEPS + 1)
    assert outcome(forecast, "net_migration_rate")[..., 0] == pytest.approx(
        200 * expected, abs=1e-4
    )


def test_by_the_paper_s_rules_an_ageing_place_sends_fewer_migrants(invent):
    history = invent(is_world=False)
    forecast = forecast_of(history, planted(history, STANDARDISED, -0.03, 0, 0), WELCH)
    last = periods_of(forecast, 1)[-1]
    survivors = (last.population - last.net_migration)[0].sum(axis=1)
    ageing = masi(survivors) / masi(history.population[:, -1].sum(axis=1))
    assert np.abs(ageing - 1).max() > 0.1
    rates = outcome(forecast, "net_migration_rate")[:, -1, 0]
    assert rates == pytest.approx(200 * -0.03 * ageing, rel=1e-4)


def test_by_the_paper_s_rules_the_gulf_sends_home_older_workers(invent):
    def leavers(gulf):
        history = invent(gulf=gulf)
        people = as_batch(history.population[None, :, -1])
        outflow = 0.02 * people.sum(axis=(2, 3))
        moved = welch.spread_by_age(people, 0 * outflow, outflow, history)
        assert -moved.sum(axis=(2, 3)) == pytest.approx(outflow, rel=1e-5)
        return indicators.mean_age(-moved[0].sum(axis=1), 5)

    assert leavers(True)[0] > leavers(False)[0] + 10
    assert leavers(True)[1:] == pytest.approx(leavers(False)[1:])


def test_without_noise_five_year_steps_give_the_annual_projection(invent):
    """Whatever the model's own mean, and though the Gulf corridor loses people to the others."""
    history = invent(gulf=True)
    forecast = forecast_of(history, planted(history, STANDARDISED, 0.2, 0.5, 0), CERTAIN)
    outlook = invent_outlook(history, 5 * STEPS)
    net = outlook.net_migration.reshape(12, STEPS, -1).sum(axis=-1)
    assert net[:3].sum() < -100
    assert outcome(forecast, "net_migration")[..., 0] == pytest.approx(net, rel=1e-3, abs=0.1)
    for name in ("births", "deaths"):
        assert outcome(forecast, name) == pytest.approx(1, abs=1e-4)
    expected = np.add.reduceat(outlook.population[:, -1], np.arange(0, 101, 5), axis=-1)
    assert periods_of(forecast, 1)[-1].population[0] == pytest.approx(expected, rel=1e-4)


def test_deviations_have_the_variance_of_the_autoregression(invent):
    history = invent(places=3)
    fitted = planted(history, AGNOSTIC, 0.2, 0.6, 0.01)
    rates = deviating_rates(
        fitted, Constants(level_error=0.04), np.full(3, 3e7), STEPS, range(8000), 1
    )
    ahead = np.arange(1, STEPS + 1)
    variance = 0.01**2 * (1 - 0.36**ahead) / (1 - 0.36) + (0.02 * (1 - 0.6**ahead)) ** 2
    assert rates.var(axis=(0, 1)) == pytest.approx(variance, rel=0.05)
    assert np.abs(rates.mean(axis=0)).max() < 1e-8


def test_wild_deviations_neither_compound_nor_move_the_median(invent):
    history = invent(is_world=False)
    forecast = forecast_of(history, planted(history, AGNOSTIC, 0, 0.7, 0.3), CERTAIN)
    relative = (
        outcome(forecast, "population", 1000)[:, -1] / forecast.central_stocks[0, -1, :, None]
    )
    assert np.median(relative, axis=1) == pytest.approx(1, abs=0.02)
    assert 0.02 < relative.min() < 0.5
    assert 1.8 < relative.max() < 4


def test_the_variation_in_older_people_s_migration_is_recovered(invent):
    history, random = invent(places=200), np.random.default_rng(0)
    usual = random.normal(0, 0.05, 200)
    for period in range(10):
        rates = usual + random.normal(0, 0.02, 200)
        people = history.without_migration.survivors[:, period]
        older = people[..., 10:].sum(axis=(1, 2))
        people[..., 10:] *= 1 + rates[:, None, None]
        people[..., 1:10] *= 1 - (rates * older / people[..., 1:10].sum(axis=(1, 2)))[:, None, None]
        history.population[:, period + 1] = people
    sigma, persistence = older_migration(history)
    assert sigma.mean() == pytest.approx(0.02, rel=0.1)
    assert persistence == pytest.approx(0, abs=0.05)
    history.population[:, 6:] *= 1.6
    assert older_migration(history)[0].mean() > 0.04
    history.has_break[:, 5] = True
    assert older_migration(history)[0].mean() == pytest.approx(0.02, rel=0.25)


def test_passing_shocks_are_a_single_year_s_departure_from_the_trend(invent):
    history = invent(places=100)
    trend = between_periods(history.vital.mx)
    history.mx_of_year[:] = trend * np.exp(
        np.random.default_rng(0).normal(0, 0.05, (100, 10, 1, 1))
    )
    people = history.population[:, -1]
    expected = np.subtract(*(threshold_of(people, trend[:, 5] * x, 15) for x in (1, np.exp(0.05))))
    assert passing_shocks(history, 15).mean() == pytest.approx(expected.mean(), rel=0.1)
    history.mx_of_year[:] = np.nan
    assert not passing_shocks(history, 15).any()


def test_old_age_mortality_moves_the_threshold_at_a_given_e0(invent):
    history = invent()
    history.mx_of_year[:] = np.nan
    centre = in_periods(invent_outlook(history))
    centre = centre._replace(e0_errors=0 * centre.e0_errors)
    options = Options(Constants(old_age_mortality=0.1))
    forecast = Forecast(
        history, centre, {"": fit(history, AGNOSTIC, QUICK)}, np.eye(12)[:1], options
    )
    # The region's e0 comes from a life table of the rates drawn.
    assert outcome(forecast, "e0_female")[12] == pytest.approx(1, abs=1e-3)
    assert outcome(forecast, "poat")[:, -1].std(axis=-1).min() > 0.3


def test_vital_paths_match_skewed_bounds_and_persist(invent):
    history = invent(places=3)
    centre, widening = (
        in_periods(invent_outlook(history, 5 * STEPS)),
        np.arange(1, STEPS + 1) ** 0.5,
    )
    central = centre.vital
    tfr = central.tfr[..., None] + widening[:, None] * [-0.3, -0.2, 0.1, 0.15]
    e0 = central.e0[..., None] + widening[:, None, None] * [-2, -1, 1.5, 2.5]
    centre = centre._replace(
        tfr_ratios=tfr / central.tfr[..., None],
        e0_errors=e0 - central.e0[..., None],
        has_source_bounds=np.ones((3, 2), bool),
    )
    paths = vital_paths(history.vital, centre, matches_centre=False)
    noise = paired_noise([1], range(12_000), (2, 4, STEPS))
    weights = node_weights(paths.fertility_scores.draw(noise[:, 0]))
    drawn = central.tfr * np.vecdot(weights, paths.tfr_ratio)
    levels = [0.025, 0.1, 0.9, 0.975]
    assert np.moveaxis(np.quantile(drawn, levels, axis=0), 0, -1) == pytest.approx(tfr, abs=0.04)
    # Widths that grow with the root of time are those of a random walk.
    assert np.corrcoef(drawn[:, 0, 1], drawn[:, 0, 7])[0, 1] == pytest.approx(0.5, abs=0.05)
    scores = paths.mortality_scores.draw(noise[:, 1])[..., -1]
    survival = paths.rates(STEPS - 1, 1 + 0 * scores, node_weights(scores, 0 * scores)).survival
    person_years = 5 * np.cumprod(survival, axis=-1)
    person_years[..., -1] /= 1 - survival[..., -1]
    drawn_e0 = person_years.sum(axis=-1)
    drawn_bounds = np.moveaxis(np.quantile(drawn_e0, levels, axis=0), 0, -1)
    assert drawn_bounds == pytest.approx(e0[:, -1], abs=0.3)


def test_the_engine_keeps_a_batch_s_type_and_order():
    random = np.random.default_rng(0)
    people, survival = random.random((2, 6, 3, 2, 21))
    fertility = random.random((6, 3, 21))
    batch = step(as_batch(people), Rates(as_batch(survival), as_batch(fertility), 1.05)).survivors
    assert batch.dtype == np.float32
    assert batch.flags.f_contiguous
    assert batch == pytest.approx(
        step(people, Rates(survival, fertility, 1.05)).survivors, rel=1e-5
    )


@pytest.fixture
def forecast(invent):
    history, regions = invent(), [np.arange(12) < 4, np.arange(12) == 5]
    options = Options(constants_at(2024))
    return forecast_of(history, fit(history, STANDARDISED, QUICK), options, regions)


def test_regions_are_summed_per_trajectory(forecast):
    outcomes = forecast.outcomes(range(20))[:, 0]
    for name in ("population", "net_migration", "immigration", "emigration"):
        values = outcomes[:, INDICATORS.index(name)]
        rounding = 2**-22 * float(np.abs(values[:4]).max())  # of four 32-bit floats
        assert values[12] == pytest.approx(values[:4].sum(axis=0), rel=1e-6, abs=rounding)


def test_tabulated_thresholds_match_a_life_table_for_each_trajectory(forecast):
    """The second region is one place, and regions do get a life table each time."""
    shifted = outcome(forecast, "poat")
    assert np.abs(shifted[5] - shifted[13]).mean() < 0.1
    forecast.options = Options(Constants())
    thresholds = forecast.outcomes(range(20))[:, 0, INDICATORS.index("poat")]
    assert thresholds[5, -1].std() > 0.5
    assert thresholds[5] == pytest.approx(thresholds[13], abs=0.15)
    for name in ("tfr", "e0_female", "e0_male"):
        assert outcome(forecast, name)[5] == pytest.approx(outcome(forecast, name)[13], abs=0.005)


def test_threads_change_nothing(forecast):
    tasks = [range(start, start + 3) for start in range(0, 15, 3)]
    one, four = (np.concatenate(list(in_order(forecast.outcomes, tasks, n)), -1) for n in (1, 4))
    assert np.array_equal(one, four)
    assert one == pytest.approx(forecast.outcomes(range(15)), rel=1e-4, abs=0.05)  # 32-bit floats


def test_quantiles_by_age_are_those_of_the_trajectories(forecast):
    ends = forecast.centre.population
    between = 0.2 * ends[:, :-1] + 0.8 * ends[:, 1:]
    runs = [Run(forecast, range(7)), Run(forecast, range(7, 30))]
    population, migration = quantiles_by_age(runs, np.full(12, 0.2), 1.1 * between, threads=2)
    whole = Run(forecast, range(30))
    before, last = [whole.advance()[0] for _ in range(STEPS)][-2:]
    levels = list(quantiles.QUANTILES.values())
    for found, drawn in (
        (population, 1.1 * (0.2 * before.population + 0.8 * last.population)),
        (migration, last.net_migration),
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
    options = Options(constants_at(2000))

    def predicted(history):
        past = next(backtest.origins(history, [6])).past
        fits = {"standardised": fit(past, STANDARDISED, QUICK)}
        return backtest.predict(backtest.forecast_from(past, fits, 2000, 3, options), 20)

    history, scrambled = invent(places), invent(places)
    for values in (scrambled.population[:, 1:], scrambled.net_migration, *scrambled.vital):
        values[:, 6:] *= 1.7
    scrambled.mx_of_year[:, 5:] *= 1.7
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
