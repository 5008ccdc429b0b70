"""The hierarchical AR(1) model in JAGS: the peer that the sampler is checked and timed against."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from agewise.demography.arrays import Floats
from agewise.forecast.sampler import PLACE_PARAMETERS, WORLD_PARAMETERS, Posterior

# The floor on sigma is left out: real data never come near it, and it would slow JAGS down.
MODEL = """
model {
  for (c in 1:places) {
    for (t in 2:periods) {
      r[c, t] ~ dnorm(mu[c] + phi[c] * (r[c, t - 1] - mu[c]), precision[c])
    }
    mu[c] ~ dnorm(lambda, 1 / tau^2)
    phi[c] ~ dunif(0, 1)
    precision[c] ~ dgamma(a, b)
    sigma[c] <- 1 / sqrt(precision[c])
  }
  lambda ~ dunif(-0.5, 0.5)
  tau ~ dunif(0, 0.5)
  a ~ dunif(1, 10)
  b ~ dunif(0, (a - 1) / 2)
}
"""


def _run(rates: Floats, chains: int, iterations: int, folder: Path, last_command: str) -> None:
    """Sample rates [place, period], warming up for a quarter of `iterations` as agewise does."""
    places, periods = rates.shape
    values = ",".join(map(repr, rates.ravel(order="F").tolist()))
    files = {
        "model.bug": MODEL,
        "data.R": f"places <- {places}\nperiods <- {periods}\n"
        f"r <- structure(c({values}), .Dim = c({places}, {periods}))\n",
    }
    script = ['model in "model.bug"', 'data in "data.R"', f"compile, nchains({chains})"]
    for chain in range(1, chains + 1):
        files[f"start{chain}.R"] = (
            f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain}\n'
            f"lambda <- 0\ntau <- {0.01 * chain}\na <- 1.1\nb <- 0.0001\n"
        )
        script.append(f'parameters in "start{chain}.R", chain({chain})')
    script += ["initialize", f"update {iterations // 4}"]
    script += [f"monitor {name}" for name in PLACE_PARAMETERS + WORLD_PARAMETERS]
    files["script"] = "\n".join([*script, f"update {iterations}", last_command, "exit", ""])
    for file, text in files.items():
        (folder / file).write_text(text)
    subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)


def sample_without_saving(rates: Floats, chains: int, iterations: int) -> None:
    """The same draws as `run_jags`, for timing: writing them as text is no part of sampling."""
    with tempfile.TemporaryDirectory() as name:
        _run(rates, chains, iterations, Path(name), "")


def run_jags(rates: Floats, chains: int, iterations: int) -> Posterior:
    places = len(rates)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _run(rates, chains, iterations, folder, "coda *")
        # CODA files hold one parameter after another, in the order they were monitored.
        draws = np.stack(
            [np.loadtxt(folder / f"CODAchain{i + 1}.txt", usecols=1) for i in range(chains)]
        ).reshape(chains, -1, iterations)
    by_place = draws[:, : 3 * places].reshape(chains, 3, places, iterations).transpose(1, 0, 3, 2)
    world = draws[:, 3 * places :].swapaxes(0, 1)
    return Posterior(by_place.astype(np.float32), world)
