"""The Bayesian hierarchical AR(1) model of net migration rates (Azose and Raftery 2015).

    r[t] - mu = phi (r[t-1] - mu) + sigma e[t]      for each place
    mu ~ N(lambda, tau^2), phi ~ U(0, 1), sigma^2 ~ InverseGamma(a, b), sigma >= 1e-4
    lambda ~ U(-0.5, 0.5), tau ~ U(0, 0.5), a ~ U(1, 10), b | a ~ U(0, (a - 1) / 2)

The Gibbs sampler updates all places and chains at once. It draws lambda and tau with every mu
integrated out, and a with b integrated out, which removes the slowest directions of a plain one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from agewise.demography.arrays import Floats
from agewise.forecast.draws import RandomWalk, capped_gamma, truncated_normal

MAX_PRECISION = 1e8  # sigma >= 1e-4
MAX_LEVEL = 0.5  # the bound on tau and on the size of lambda
MAX_SHAPE = 10.0
TINY = 1e-300
PLACE_PARAMETERS = ("mu", "phi", "sigma")
WORLD_PARAMETERS = ("lambda", "tau", "a", "b")


class WorldPrior(NamedTuple):
    """Fixed values of the world parameters, for too few places to estimate them."""

    level: float  # lambda
    spread: float  # tau
    shape: float  # a
    scale: float  # b


@dataclass(frozen=True)
class Variant:
    """Departures from the published model. The default is none."""

    memory: float = 0.0  # the weight of r[t-2] beside r[t-1], which damps a single shock
    discount: float = 1.0  # the weight of each period in the likelihood, relative to the next

    def regressor(self, last: Floats, before_last: Floats) -> Floats:
        """The rate that the next one regresses on."""
        return last + self.memory * np.nan_to_num(before_last - last)


@dataclass(frozen=True)
class Posterior:
    places: NDArray[np.float32]  # PLACE_PARAMETERS, chain, draw, place
    world: Floats  # WORLD_PARAMETERS, chain, draw

    @cached_property
    def mean_mu(self) -> Floats:
        return self.places[0].mean(axis=(0, 1), dtype=float)

    def parameters(self, trajectories: ArrayLike) -> Floats:
        """mu, phi and sigma [trajectory, place], taken from the chains in turn."""
        _, chains, draws, _ = self.places.shape
        turn, chain = np.divmod(np.asarray(trajectories), chains)
        # A prime stride spreads any run of trajectories over the whole of each chain.
        return self.places[:, chain, turn * 104_729 % draws].astype(float)


Case = tuple[Floats, Variant]
"""Rates [place, period] per person and five years, NaN where missing, and their model."""


def _sums_of_products(rates: Floats, variant: Variant) -> Floats:
    """All that the likelihood needs of the rates, as [sum, 1, place]."""
    series = rates.T[:, None]  # period, 1, place
    regressors = variant.regressor(series, np.concatenate([series[:1], series[:-1]]))[:-1]
    observed = np.isfinite(regressors + series[1:])
    x, y = np.where(observed, regressors, 0), np.where(observed, series[1:], 0)
    weights = variant.discount ** np.arange(len(x))[::-1, None, None]
    return np.sum(weights * np.stack([observed, x, y, x * x, x * y, y * y]), axis=1)


class _Chains:
    """The state of all chains: [chain, place] for places and [chain, 1] for the world.

    Several models can be sampled side by side, each in a run of chains of its own.
    """

    def __init__(self, cases: Sequence[Case], chains: int, random: np.random.Generator) -> None:
        self.random = random
        sums = np.concatenate([_sums_of_products(*case) for case in cases], axis=1)
        self.sums = np.repeat(sums, chains, axis=1)  # sum, chain, place
        self.counts = self.sums[0]
        chains *= len(cases)
        # Starts are dispersed, so that R-hat can tell when chains have not met.
        size = self.counts.shape
        self.level = random.uniform(-0.1, 0.1, (chains, 1))
        self.spread = random.uniform(0.001, 0.2, (chains, 1))
        self.shape = random.uniform(1.1, 5, (chains, 1))
        self.scale = 10 ** random.uniform(-6, -2, (chains, 1))
        self.mu = random.normal(self.level, self.spread, size)
        self.phi = random.random(size)
        self.precision = 10 ** random.uniform(1, 5, size)
        self.spread_walk, self.shape_walk = RandomWalk(random), RandomWalk(random)

    def move_persistence(self) -> None:
        """A Metropolis move of phi with mu integrated out. The next update must redraw mu.

        For a trending series only (1 - phi) mu is well determined, and drawing the two in turn
        would creep along that ridge.
        """
        count, x, y, xx, xy, _ = self.sums

        def log_density(phi: Floats) -> Floats:
            pull, drift = (1 - phi) * self.precision, (1 - phi) * self.level
            total = y - phi * x
            squares = phi * (phi * xx - 2 * xy) + drift * (drift * count - 2 * total)
            inflation = 1 + pull * (1 - phi) * count * self.spread**2
            explained = (pull * (total - drift * count) * self.spread) ** 2 / inflation
            return (explained - self.precision * squares - np.log(inflation)) / 2

        # Steps in log(1 - phi), mostly small and sometimes very large.
        step = self.random.uniform(-1.4, 1.4, self.phi.shape)
        step *= step * step
        proposed = 1 - (1 - self.phi) * np.exp(step)
        gain = log_density(proposed) - log_density(self.phi) + step
        accept = (proposed > 0) & (gain > -self.random.standard_exponential(gain.shape))
        self.phi = np.where(accept, proposed, self.phi)

    def update_levels(self, update_world: bool, tune: bool) -> None:
        """Draw tau and lambda with mu integrated out, then mu."""
        count, x, y = self.sums[:3]
        pull = (1 - self.phi) * self.precision
        information, score = pull * (1 - self.phi) * count, pull * (y - self.phi * x)
        if update_world:
            squared = (score - information * self.level) ** 2

            def log_density(log_spread: Floats) -> Floats:
                variance = np.exp(2 * log_spread)
                inflation = 1 + information * variance
                terms = squared * variance / inflation - np.log(inflation)
                total = terms.sum(axis=1, keepdims=True) / 2 + log_spread
                return np.where(variance < MAX_LEVEL**2, total, -np.inf)

            self.spread = np.exp(self.spread_walk.update(np.log(self.spread), log_density, 2, tune))
            shrink = 1 / (1 + information * self.spread**2)
            total = (information * shrink).sum(axis=1, keepdims=True) + 1e-9
            mean = (score * shrink).sum(axis=1, keepdims=True) / total
            self.level = truncated_normal(self.random, mean, total**-0.5, -MAX_LEVEL, MAX_LEVEL)
        variance = 1 / (information + self.spread**-2)
        noise = np.sqrt(variance) * self.random.standard_normal(variance.shape)
        self.mu = variance * (score + self.level / self.spread**2) + noise

    def update_dynamics(self) -> None:
        """Draw phi, then sigma, from the sums of squares about mu."""
        count, x, y, xx, xy, yy = self.sums
        centred = count * self.mu
        xx, yy = xx + self.mu * (centred - 2 * x), yy + self.mu * (centred - 2 * y)
        xy = xy + self.mu * (centred - x - y)
        information, score = xx * self.precision, xy * self.precision
        # The floor leaves phi uniform for a place with no history.
        variance = 1 / np.maximum(information, 1e-9)
        self.phi = phi = truncated_normal(self.random, score * variance, np.sqrt(variance), 0, 1)
        residual = np.maximum(yy + phi * (phi * xx - 2 * xy), 0)
        self.precision = capped_gamma(
            self.random, self.shape + self.counts / 2, self.scale + residual / 2, MAX_PRECISION
        )

    def update_variance_prior(self, tune: bool) -> None:
        """Draw a with b integrated out, then b. The walk is on log(a - 1), where a is flat."""
        places = self.precision.shape[1]
        total = self.precision.sum(axis=1, keepdims=True)
        log_product = np.log(self.precision / total).sum(axis=1, keepdims=True)

        def log_density(log_excess: Floats) -> Floats:
            excess = np.exp(log_excess)
            shape = 1 + excess
            order = places * shape + 1
            mass = special.gammainc(order, total * excess / 2)
            density = shape * log_product - places * special.gammaln(shape) + special.gammaln(order)
            return np.where(shape < MAX_SHAPE, density + np.log(mass + TINY), -np.inf)

        excess = np.exp(self.shape_walk.update(np.log(self.shape - 1), log_density, 3, tune))
        self.shape = 1 + excess
        self.scale = capped_gamma(self.random, places * self.shape + 1, total, excess / 2)


def sample(
    rates: Floats, random: np.random.Generator, *, variant: Variant | None = None, **options: Any
) -> Posterior:
    """One model's posterior. See `sample_together`."""
    return sample_together([(rates, variant or Variant())], random, **options)[0]


def sample_together(
    cases: Sequence[Case],
    random: np.random.Generator,
    *,
    chains: int = 4,
    iterations: int = 1000,
    prior: WorldPrior | None = None,
    thorough: bool = False,
) -> list[Posterior]:
    """Sample models of the same places, in little more time than one takes.

    Each chain keeps `iterations` draws, after a quarter as many to warm up. `thorough` adds a
    costly move that only smooth, trending series need.
    """
    state = _Chains(cases, chains, random)
    if prior:
        state.level, state.spread, state.shape, state.scale = (
            np.full((chains * len(cases), 1), value) for value in prior
        )
    # An array for each model, so that keeping one does not keep the others.
    shape = (len(PLACE_PARAMETERS), chains, iterations, len(cases[0][0]))
    places = [np.empty(shape, np.float32) for _ in cases]
    world = np.empty((len(WORLD_PARAMETERS), chains * len(cases), iterations, 1))
    for draw in range(-(iterations // 4), iterations):
        state.update_dynamics()
        if thorough:
            state.move_persistence()
        state.update_levels(update_world=not prior, tune=draw < 0)
        if not prior:
            state.update_variance_prior(tune=draw < 0)
        if draw >= 0:
            drawn = np.array([state.mu, state.phi, state.precision**-0.5])
            for case, kept in enumerate(places):
                kept[:, :, draw] = drawn[:, case * chains : (case + 1) * chains]
            world[:, :, draw] = state.level, state.spread, state.shape, state.scale
    return list(map(Posterior, places, np.split(world[..., 0], len(cases), axis=1)))
