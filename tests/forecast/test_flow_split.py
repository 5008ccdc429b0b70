from dataclasses import replace

import numpy as np
import pytest
from statsmodels.regression.mixed_linear_model import MixedLM

from agewise.forecast.age_index import masi, reference_schedule
from agewise.forecast.flow_split import fit_mixed_model, split
from agewise.forecast.model import migration_rates


@pytest.fixture
def flows():
    random = np.random.default_rng(2)
    place = random.integers(0, 60, 250)
    net = random.normal(0, 3, 250)
    inflow = random.normal(8, 1, 60)[place] + 1.1 * np.maximum(net, 0) + random.normal(0, 0.5, 250)
    return place, inflow, inflow - net


def test_the_mixed_model_agrees_with_statsmodels(flows):
    place, inflow, outflow = flows
    ours = fit_mixed_model(place, inflow, outflow, 61)
    design = np.column_stack([np.ones(250), np.maximum(inflow - outflow, 0)])
    peer = MixedLM(inflow, design, place).fit(reml=True, gtol=1e-9)
    assert [ours.mean_intercept, ours.slope] == pytest.approx(peer.fe_params, rel=1e-5)
    assert ours.sd_within**2 == pytest.approx(peer.scale, rel=1e-4)
    assert ours.sd_between**2 == pytest.approx(peer.cov_re[0, 0], rel=1e-3)
    for index, effect in peer.random_effects.items():
        assert ours.intercepts[index] - ours.mean_intercept == pytest.approx(
            effect.iloc[0], abs=1e-3
        )
    assert ours.intercepts[60] == ours.mean_intercept


def test_one_period_of_flows_fits_no_model(flows):
    _, inflow, outflow = flows
    assert fit_mixed_model(np.arange(250), inflow, outflow, 250) is None


def test_flows_are_never_negative_and_give_the_net_rate(flows):
    net = np.linspace(-200, 200, 60)
    for model in (None, fit_mixed_model(*flows, 60)):
        inflow, outflow = split(net, model)
        assert min(inflow.min(), outflow.min()) >= 0
        assert inflow - outflow == pytest.approx(net)


def test_without_a_model_flows_average_raymers_m():
    assert split(np.array([0.01]), None) == pytest.approx((5 * 0.007 + 0.005, 5 * 0.007 - 0.005))


def test_theorem_1():
    """Equal age-specific rates give crude rates in the ratio of the indices."""
    young, old = np.exp(-np.arange(21) / 5), np.ones(21)
    rates = 0.3 * reference_schedule(21)
    crude = [(rates * people).sum() / people.sum() for people in (young, old)]
    assert crude[0] * masi(old) / masi(young) == pytest.approx(crude[1])
    assert masi(old) == pytest.approx(1 / 21)


def test_standardising_scales_inflows_by_the_world_and_outflows_by_the_place(invent):
    history = invent()
    crude, standard = migration_rates(history, False), migration_rates(history, True)
    by_age = history.population.sum(axis=2)
    own, world = masi(by_age), masi(by_age.sum(axis=0))
    assert crude.net == pytest.approx(history.net_rates)
    assert standard.inflow == pytest.approx(crude.inflow * world[-1] / world[1:])
    assert standard.outflow == pytest.approx(crude.outflow * own[:, -1:] / own[:, 1:])
    assert standard.mixed_model.mean_intercept < crude.mixed_model.mean_intercept


def test_assumed_gross_flows_are_not_scaled_apart(invent):
    """Without a flow file, a place that had no net migration has none when standardised."""
    history = invent()
    history = replace(history, flows=history.flows.where(history.flows.place < 0))
    history.net_migration[0] = 0
    by_age = history.population.sum(axis=2)
    own, world = masi(by_age), masi(by_age.sum(axis=0))
    scale = np.where(history.net_rates > 0, world[-1] / world[1:], own[:, -1:] / own[:, 1:])
    assert migration_rates(history, True, False).net == pytest.approx(history.net_rates * scale)
    assert np.abs(migration_rates(history, True, True).net[0]).max() > 1e-4
