"""Draw one country's history: a demographic transition with its own timing, shocks and noise."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from agewise.world.life import Floats, life_table

AGES = np.arange(101)
TINY_COUNTRY = 3
CATASTROPHE_COUNTRY = 5
_LAST_MIGRANT_AGE = 75

# Raymer et al. 2025, Table 1: heights of the child and labour curves, and the neutral peak.
_FAMILIES = {"western_standard": (0.0215, 0.0694, 21.04), "low_dependency": (0.005, 0.08, 17.09)}


@dataclass(frozen=True)
class Schedule:
    """A country's planted migration: flows are m x population, plus or minus half the net total.

    The population is that of 1 January. Each flow follows Rogers and Castro's curve up to age 75.
    """

    family: str
    m: float
    mu_immigration: float
    mu_emigration: float
    female_share: float

    def shares(self, mu: float) -> Floats:
        """Shares of a flow by sex and age."""
        child, labour, _ = _FAMILIES[self.family]
        curve = 0.0028 + child * np.exp(-0.105 * AGES)
        curve += labour * np.exp(-0.112 * (AGES - mu) - np.exp(-0.391 * (AGES - mu)))
        curve[_LAST_MIGRANT_AGE + 1 :] = 0
        return np.outer([self.female_share, 1 - self.female_share], curve / curve.sum())


@dataclass(frozen=True)
class Rates:
    """All that is planted for one country. Arrays run over year, sex and age, as they apply."""

    first_population: Floats
    mx: Floats
    fertility: Floats
    males_per_female_birth: float
    wanted_migration_rate: Floats
    schedule: Schedule


def draw_schedule(seed: int, country: int) -> Schedule:
    """Draw a country's migration parameters."""
    random = np.random.default_rng([seed, country, 1])
    family = "low_dependency" if country % 4 == 2 else "western_standard"
    peak = _FAMILIES[family][2]
    gap = random.choice([-1, 1]) * random.uniform(1, 3.5)
    centre = peak + random.uniform(0, 3)
    return Schedule(
        family=family,
        m=random.uniform(0.004, 0.012),
        mu_immigration=float(centre - gap),
        mu_emigration=float(centre + gap),
        female_share=random.uniform(0.44, 0.54),
    )


def draw_rates(seed: int, country: int, years: NDArray[np.int64], last_estimate: int) -> Rates:
    """Draw a country's rates. Estimates are noisy; projections, like the UN's, are smooth."""
    random = np.random.default_rng([seed, country, 0])
    observed = years <= last_estimate
    # Steps of the golden ratio spread even a handful of countries from early to late transitions.
    lateness = (0.618 * country + random.uniform(0, 0.1)) % 1
    mx = _mortality(random, years, observed, lateness)
    if country % 40 == CATASTROPHE_COUNTRY and observed.sum() > 2:
        mx[observed.sum() * 3 // 5] += [[0.03], [0.05]]
    fertility = _fertility(random, years, observed, lateness)
    size = 900 if country == TINY_COUNTRY else np.exp(random.uniform(np.log(5e5), np.log(4e7)))
    schedule = draw_schedule(seed, country)
    pull = 1 - 2 * lateness + random.normal(0, 0.4) + _wander(random, observed, 0.3)
    return Rates(
        first_population=size * _first_structure(random, mx[0], fertility[0]),
        mx=mx,
        fertility=fertility,
        males_per_female_birth=random.uniform(1.03, 1.07),
        wanted_migration_rate=schedule.m * np.tanh(pull),
        schedule=schedule,
    )


def _logistic(x: NDArray[np.floating]) -> Floats:
    return 1 / (1 + np.exp(-x))


def _wander(random: np.random.Generator, observed: NDArray[np.bool_], step: float) -> Floats:
    """An autoregressive disturbance that dies away after the last estimate."""
    shocks = random.normal(0, step, observed.size) * observed
    return np.convolve(shocks, 0.8 ** np.arange(observed.size))[: observed.size]


def _mortality(
    random: np.random.Generator,
    years: NDArray[np.int64],
    observed: NDArray[np.bool_],
    lateness: float,
) -> Floats:
    """Childhood, background, accident and senescent hazards, all falling with development."""
    midpoint = 1948 + 70 * lateness + random.normal(0, 4)
    trend = 1.15 * _logistic((years - midpoint) / random.uniform(32, 42))
    progress = (trend + _wander(random, observed, 0.005))[:, None, None]
    male = np.array([0.0, 1.0])[:, None]

    def falling(start: float, end: float) -> Floats:
        return start * (end / start) ** (np.abs(progress) ** 1.5)

    childhood = falling(0.19, 0.003) * np.where(
        AGES == 0, 1, falling(0.3, 0.07) * np.maximum(AGES, 1) ** -1.4
    )
    accidents = falling(0.002, 0.0004) * (0.25 + male) * np.exp(-(((AGES - 23) / 8) ** 2))
    slope = 0.088 + 0.03 * progress
    mode = 73 + 16 * progress**2 - random.uniform(3, 6) * male + random.normal(0, 1)
    senescence = _logistic(np.log(slope) + slope * (AGES - mode))
    mx = (childhood + falling(0.005, 0.0001)) * (1 + 0.18 * male) + accidents + senescence
    mx[..., -1] *= 1.12  # The open group is older than 100 on average.
    return mx * np.exp(random.normal(0, 0.015, mx.shape) * observed[:, None, None])


def _fertility(
    random: np.random.Generator,
    years: NDArray[np.int64],
    observed: NDArray[np.bool_],
    lateness: float,
) -> Floats:
    """Births per woman at ages 15 to 49: a fall from high to low, later childbearing, a boom."""
    fallen = _logistic((years - 1930 - 90 * lateness) / random.uniform(8, 16))
    high, low = random.uniform(5, 7), random.uniform(1.35, 1.95)
    boom = random.uniform(0, 0.8) * (1 - lateness) * np.exp(-(((years - 1961) / 8) ** 2))
    total = (high + (low - high) * fallen + boom) * np.exp(_wander(random, observed, 0.015))
    postponed = _logistic((years - 1995 - 70 * lateness) / 15)
    mean, spread = 14 + 4 * postponed[:, None], 7 - 1.5 * fallen[:, None]
    since_14 = np.maximum(AGES - 13.5, 0)
    shape = since_14 ** ((mean / spread) ** 2 - 1) * np.exp(-since_14 * mean / spread**2)
    shape *= (AGES >= 15) * np.clip((50 - AGES) / 10, 0, 1)
    return total[:, None] * shape / shape.sum(axis=-1, keepdims=True)


def _first_structure(random: np.random.Generator, mx: Floats, fertility: Floats) -> Floats:
    """Shares by sex and age: roughly stable under the first year's rates, with uneven cohorts."""
    lived = np.stack([life_table(mx[0], "female")["Lx"], 1.05 * life_table(mx[1], "male")["Lx"]])
    daughters = (fertility * lived[0]).sum() / 205_000
    cohorts = np.exp(-np.log(daughters) / 29 * AGES + _wander(random, AGES >= 0, 0.02))
    return lived * cohorts / (lived * cohorts).sum()
