"""The sampler beside JAGS, and the memory of the trajectories, on WPP 2019."""

import sys
import tempfile

import numpy as np

from agewise.demography.arrays import Floats
from agewise.forecast.backtest import forecast_from
from agewise.forecast.batches import batches
from agewise.forecast.constants import constants_at
from agewise.forecast.convergence import diagnose
from agewise.forecast.model import Model, Sampling, fit
from agewise.forecast.outcomes import Options
from agewise.forecast.quantiles import quantiles, regroup
from agewise.forecast.sampler import Posterior, sample
from benchmarks.harness import Result, best_time, run_python
from validation.forecast_data import DATA, ORIGIN, ROOT, read_wpp2019
from validation.forecast_jags import run_jags, sample_without_saving

CHAINS, ITERATIONS = 8, 500


def effective_sizes(posterior: Posterior) -> Floats:
    draws = [*posterior.places, posterior.world.transpose(1, 2, 0)]
    return np.concatenate([diagnose(each).effective_size for each in draws])


def compare_samplers() -> list[Result]:
    """The slowest parameter decides how long chains must run; the median one is typical."""
    rates = read_wpp2019().history.net_rates
    seconds, posterior = best_time(
        lambda: sample(rates, np.random.default_rng(1), chains=CHAINS, iterations=ITERATIONS)
    )
    peer_seconds, _ = best_time(lambda: sample_without_saving(rates, CHAINS, ITERATIONS), 1)
    ours = effective_sizes(posterior) / seconds
    peer = effective_sizes(run_jags(rates, CHAINS, ITERATIONS)) / peer_seconds
    return [
        Result(
            f"effective samples of the migration model's {name} parameter",
            f"{pick(ours):,.0f} a second",
            f"JAGS, {pick(peer):,.0f} a second",
            f"{pick(ours) / pick(peer):.0f} times as many",
            "at least 20 times",
            bool(pick(ours) >= 20 * pick(peer)),
        )
        for name, pick in (("slowest", np.min), ("median", np.median))
    ]


def compare_memory() -> list[Result]:
    few, many = (run_python(["-m", "benchmarks.forecast", n], cwd=ROOT) for n in (1000, 10_000))
    return [
        Result(
            "1,000 joint trajectories of 201 countries to 2100, one model",
            f"{few.seconds:.0f} s, {few.peak_gb:.2f} GB",
            "",
            "",
            "under 2 GB",
            few.peak_gb < 2,
        ),
        Result(
            "10,000 such trajectories",
            f"{many.seconds:.0f} s, {many.peak_gb:.2f} GB",
            f"1,000 of them, {few.peak_gb:.2f} GB",
            f"{many.peak_gb / few.peak_gb:.2f} times the memory",
            "flat: at most 1.25 times",
            many.peak_gb <= 1.25 * few.peak_gb,
        ),
    ]


def run() -> list[Result]:
    if not (DATA / "wpp2019").is_dir():
        print(f"forecast: skipped, as WPP 2019 is not in {DATA}", file=sys.stderr)
        return []
    memory = compare_memory()  # first, since a child's peak counts what its parent held
    return compare_samplers() + memory


def draw_to_2100(trajectories: int) -> None:
    """Fit, draw about our own central path, and take the quantiles at the ends of periods."""
    history = read_wpp2019().history
    fits = {"standardised": fit(history, Model(True), Sampling())}
    forecast = forecast_from(history, fits, ORIGIN, 16, Options(constants_at(ORIGIN)))
    drawn = map(forecast.outcomes, batches(trajectories, len(history.population)))
    with tempfile.TemporaryFile() as scratch:
        for block in regroup(drawn, scratch):
            quantiles(block)


if __name__ == "__main__":
    draw_to_2100(int(sys.argv[1]))
