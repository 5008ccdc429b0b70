"""Random draws for the sampler and the trajectories, each for a whole array at once."""

from collections.abc import Callable

import numpy as np
from scipy import special

from agewise.demography.arrays import Floats


def paired_noise(
    key: list[int],
    trajectories: range,
    shape: tuple[int, ...],
    mirrored: bool = True,
) -> Floats:
    """Standard normal noise [trajectory, ...] that depends on each trajectory's number only.

    Batches and threads therefore cannot change it. Trajectories come in antithetic pairs, which
    takes most of the Monte Carlo error out of medians. Unless `mirrored`, a pair shares its noise.
    """
    noise, sign = np.empty((len(trajectories), *shape)), -1 if mirrored else 1
    for row, trajectory in enumerate(trajectories):
        if row and trajectory % 2:
            noise[row] = sign * noise[row - 1]
            continue
        random = np.random.default_rng([*key, trajectory // 2])
        draws = random.standard_normal(shape)
        noise[row] = sign * draws if trajectory % 2 else draws
    return noise


def truncated_normal(
    random: np.random.Generator, mean: Floats, sd: Floats, low: float, high: float
) -> Floats:
    """Draw from a normal distribution restricted to [low, high], however far out that lies."""
    draws = mean + sd * random.standard_normal(mean.shape)
    outside = np.nonzero((draws < low) | (draws > high))
    if outside[0].size:
        centre, scale = mean[outside], sd[outside]
        # Mirror the interval into the lower tail, where the distribution function is accurate.
        scale = np.where(centre < (low + high) / 2, -scale, scale)
        ends = (low - centre) / scale, (high - centre) / scale
        log_below, log_above = (
            special.log_ndtr(np.minimum(*ends)),
            special.log_ndtr(np.maximum(*ends)),
        )
        share = random.random(centre.size) * np.expm1(log_below - log_above)
        redrawn = centre + scale * special.ndtri_exp(log_above + np.log1p(share))
        draws[outside] = np.minimum(np.maximum(redrawn, low), high)
    return draws


def capped_gamma(
    random: np.random.Generator, shape: Floats, rate: Floats, cap: Floats | float
) -> Floats:
    """Draw from a gamma distribution restricted to values below `cap`."""
    draws = random.standard_gamma(shape) / rate
    above = draws > cap
    if above.any():
        shapes, rates, caps = (np.broadcast_to(x, draws.shape)[above] for x in (shape, rate, cap))
        uniform = 1 - random.random(shapes.size)
        mass = special.gammainc(shapes, rates * caps)
        # Where the mass underflows, the density near the cap is a power law.
        power_law = caps * uniform ** (1 / np.maximum(shapes - rates * caps, 1))
        inverted = special.gammaincinv(shapes, uniform * mass) / rates
        draws[above] = np.where(mass > 1e-280, np.minimum(inverted, caps), power_law)
    return draws


class RandomWalk:
    """Metropolis updates of one scalar in each chain. The step is tuned during warm-up only."""

    TARGET_ACCEPTANCE = 0.44

    def __init__(self, random: np.random.Generator) -> None:
        self.random = random
        self.step = 1.0

    def update(
        self, value: Floats, log_density: Callable[[Floats], Floats], moves: int, tune: bool
    ) -> Floats:
        density = log_density(value)
        steps = self.step * self.random.standard_normal((moves, *value.shape))
        hurdles = -self.random.standard_exponential(steps.shape)
        for step, hurdle in zip(steps, hurdles, strict=True):
            proposed = log_density(value + step)
            accept = proposed > density + hurdle
            value = value + step * accept
            density = np.where(accept, proposed, density)
            if tune:
                self.step *= float(np.exp(0.1 * (accept.mean() - self.TARGET_ACCEPTANCE)))
        return value
