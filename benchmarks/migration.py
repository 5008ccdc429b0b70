"""The schedule fit on a release's worth of cases, beside SciPy called once for each case."""

from itertools import product

import numpy as np
from scipy.optimize import minimize

from agewise.demography import rogers_castro
from agewise.demography.arrays import Floats
from agewise.demography.rogers_castro import FAMILIES, Family
from agewise.migration import fit as migration_fit
from agewise.migration import peak_search
from benchmarks.harness import Result, best_time

COUNTRIES, YEARS, SAMPLE = 237, 74, 15
AGES = np.arange(76)
STARTS = list(product((14, 22, 36), (16, 24, 38)))


def scipy_error(
    target: Floats,
    net: float,
    population: float,
    family: Family,
    female_shares: tuple[float, float] = (0.5, 0.5),
    weights: Floats | None = None,
    starts: list[tuple[int, int]] = STARTS,
) -> float:
    """The lowest error that L-BFGS-B finds over `m` and both peaks, as the paper's optim() does.

    The model is written out afresh here, so that the peer also checks the formulas.
    """
    childhood = family.a0 + family.a1 * np.exp(-family.alpha1 * AGES)
    scale = float(np.sum(target**2)) or 1.0

    def curve(mu: float) -> Floats:
        labour = np.exp(-family.alpha2 * (AGES - mu) - np.exp(-family.lambda2 * (AGES - mu)))
        rates = childhood + family.a2 * labour
        return rates / rates.sum()

    neutral = curve(family.mu2)
    inward, outward = (np.array([[share], [1 - share]]) / 2 for share in female_shares)

    def loss(parameters: Floats) -> float:
        mean_flow = population * parameters[0] / 1000
        profile = (mean_flow + net / 2) * inward * (curve(parameters[1]) + neutral)
        profile -= (mean_flow - net / 2) * outward * (curve(parameters[2]) + neutral)
        miss = (profile if weights is None else profile @ weights) - target
        return float(np.vdot(miss, miss)) / scale

    lowest = 1000 * abs(net) / (2 * population)
    peaks = (peak_search.YOUNGEST_PEAK, peak_search.OLDEST_PEAK)
    bounds = [(lowest, max(1000 * migration_fit.HIGHEST_M, 2 * lowest)), peaks, peaks]
    best = min(minimize(loss, [max(7, lowest), *start], bounds=bounds).fun for start in starts)
    return float(np.sqrt(best * scale / target.size))


def noisy_cases(count: int, seed: int = 1) -> tuple[Floats, Floats, Floats]:
    """Targets, net totals and populations, with about as much noise as real residuals have."""
    random = np.random.default_rng(seed)
    population = 10 ** random.uniform(4, 9, count)
    net = population * random.normal(0, 0.005, count)
    flows = rogers_castro.flows(net, population, random.uniform(0.003, 0.015, count))
    immigration, emigration = (
        total[:, None, None]
        * rogers_castro.flow_shares(
            rogers_castro.WESTERN_STANDARD, random.uniform(15, 30, count), open_age=75
        )
        for total in flows
    )
    target = immigration - emigration
    noise = np.sqrt(np.mean(target**2, axis=(1, 2), keepdims=True)) / 2
    return target + noise * random.normal(size=target.shape), net, population


def run() -> list[Result]:
    """SciPy is timed on a sample of the same cases, and scaled up."""
    target, net, population = noisy_cases(COUNTRIES * YEARS)
    seconds, fits = best_time(
        lambda: [migration_fit.fit(target, net, population, each) for each in FAMILIES.values()], 2
    )
    errors = np.array([fit.error for fit in fits])

    def beside_scipy(name: str, starts: list[tuple[int, int]], sample: int) -> Result:
        cases = list(zip(target[:sample], net[:sample], population[:sample], strict=True))
        sample_seconds, peer_errors = best_time(
            lambda: [
                [scipy_error(*case, family, starts=starts) for case in cases]
                for family in FAMILIES.values()
            ],
            2,
        )
        peer_seconds = sample_seconds * len(net) / sample
        is_as_good = bool((errors[:, :sample] <= 1.001 * np.array(peer_errors)).all())
        return Result(
            f"migration schedules: {COUNTRIES} countries x {YEARS} years x 2 families",
            f"{seconds:.1f} s",
            f"SciPy L-BFGS-B for each case, {name}: {peer_seconds:,.0f} s",
            f"{peer_seconds / seconds:.0f} times faster",
            "50 times, with errors as low",
            peer_seconds >= 50 * seconds and is_as_good,
        )

    return [
        beside_scipy("nine starts", STARTS, SAMPLE),
        beside_scipy("one start", [(20, 22)], 8 * SAMPLE),
    ]
