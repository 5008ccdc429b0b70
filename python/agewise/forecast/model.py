"""Fit a migration model to a history: split, standardise, refit the split, and sample."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from agewise.demography.arrays import Floats, ratio
from agewise.forecast import sampler
from agewise.forecast.age_index import masi, sender_masi
from agewise.forecast.constants import Constants
from agewise.forecast.convergence import Diagnostics, diagnose
from agewise.forecast.flow_split import MixedModel, fit_mixed_model, split
from agewise.forecast.history import History
from agewise.forecast.sampler import Posterior, Variant, WorldPrior

# With fewer places or periods the vague priors of the world parameters would dominate the forecast.
MIN_PLACES_FOR_WORLD_PARAMETERS = 10
MIN_PERIODS_FOR_WORLD_PARAMETERS = 4
# Posterior means on WPP 2019 up to 2000 only, so that backtests from 2000 on may use them.
WORLD_PRIOR = WorldPrior(level=-0.0037, spread=0.0063, shape=1.002, scale=6.4e-5)
# Places that come alone are no random draw from the world, so their own past counts for more.
FIXED_PRIOR = WORLD_PRIOR._replace(spread=0.02)


@dataclass(frozen=True)
class Model:
    is_standardised: bool
    variant: Variant = field(default_factory=Variant)
    scales_assumed_flows: bool = True
    """Whether the gross flows that are assumed without a flow file are standardised one by one."""


def named_models(constants: Constants, follows_paper: bool) -> dict[str, Model]:
    """Every model that the setting `forecast.models` can name."""
    recency = Variant(memory=constants.memory, discount=constants.discount)
    return {
        "agnostic": Model(False, Variant(), follows_paper),
        "standardised": Model(True, Variant(), follows_paper),
        "recency_weighted": Model(True, recency, follows_paper),
    }


@dataclass(frozen=True)
class Sampling:
    seed: int = 1
    chains: int = 8
    iterations: int = 500
    max_iterations: int = 16_000


@dataclass(frozen=True)
class Rates:
    """A history's migration rates [place, period], on the scale that a model is fitted on."""

    inflow: Floats
    outflow: Floats
    mixed_model: MixedModel | None

    @property
    def net(self) -> Floats:
        return self.inflow - self.outflow


@dataclass(frozen=True)
class Fit:
    model: Model
    rates: Rates
    posterior: Posterior
    diagnostics: Diagnostics  # each place parameter for every place, then the world parameters
    prior: WorldPrior | None


def migration_rates(
    history: History, is_standardised: bool, scales_assumed_flows: bool = True
) -> Rates:
    """Split past net rates (equation 1), and put them on the origin's age structure (7)."""
    places, flows = len(history.population), history.flows

    def at_flow_ends(values: Floats) -> Floats:
        before, after = (values[flows.place, f(flows.end).astype(int)] for f in (np.floor, np.ceil))
        return before + (after - before) * (flows.end % 1)

    by_age = history.population.sum(axis=2)
    at_risk = at_flow_ends(by_age.sum(axis=2)) - (flows.inflow - flows.outflow)
    usable = at_risk > 0
    place = flows.place[usable]
    seen_in, seen_out = (flow[usable] / at_risk[usable] for flow in (flows.inflow, flows.outflow))
    mixed_model = fit_mixed_model(place, seen_in, seen_out, places)
    inflow, outflow = (rates.T for rates in split(history.net_rates.T, mixed_model))
    if not is_standardised:
        return Rates(inflow, outflow, mixed_model)

    by_time = np.nan_to_num(by_age).swapaxes(0, 1)
    scale_in, scale_out = (
        ratio(index[-1], index, empty=1.0).T
        for index in (sender_masi(by_time, history.is_world), masi(by_time))
    )
    if mixed_model is None and not scales_assumed_flows:
        # Scaled apart, two large assumed flows would leave a difference that nobody observed.
        net = history.net_rates
        return Rates(*split(net * np.where(net > 0, scale_in[:, 1:], scale_out[:, 1:]), None), None)
    refitted = fit_mixed_model(
        place,
        seen_in * at_flow_ends(scale_in)[usable],
        seen_out * at_flow_ends(scale_out)[usable],
        places,
    )
    return Rates(inflow * scale_in[:, 1:], outflow * scale_out[:, 1:], refitted)


def fit(history: History, model: Model, sampling: Sampling) -> Fit:
    return fit_all(history, {"": model}, sampling)[""]


def fit_all(history: History, models: Mapping[str, Model], sampling: Sampling) -> dict[str, Fit]:
    """Sample until each model's chains converge, doubling their length up to `max_iterations`."""
    rates = {
        name: migration_rates(history, model.is_standardised, model.scales_assumed_flows)
        for name, model in models.items()
    }
    known = np.isfinite(history.net_rates).sum(axis=1) >= MIN_PERIODS_FOR_WORLD_PARAMETERS
    prior = FIXED_PRIOR if known.sum() < MIN_PLACES_FOR_WORLD_PARAMETERS else None

    def finished(names: list[str], iterations: int) -> Iterator[tuple[str, Fit]]:
        posteriors = sampler.sample_together(
            [(rates[name].net, models[name].variant) for name in names],
            np.random.default_rng([sampling.seed, 0]),
            chains=sampling.chains,
            iterations=iterations,
            prior=prior,
            thorough=iterations > sampling.iterations,
        )
        for name, posterior in zip(names, posteriors, strict=True):
            sampled = [*posterior.places, *([] if prior else [posterior.world.transpose(1, 2, 0)])]
            diagnostics = Diagnostics(*np.concatenate([diagnose(x) for x in sampled], axis=1))
            if diagnostics.converged or 2 * iterations > sampling.max_iterations:
                yield name, Fit(models[name], rates[name], posterior, diagnostics, prior)

    fits: dict[str, Fit] = {}
    iterations = sampling.iterations
    while left := [name for name in models if name not in fits]:
        fits.update(finished(left, iterations))
        iterations *= 2
    return {name: fits[name] for name in models}
