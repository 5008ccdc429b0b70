"""Runs R's gnm on a table of deaths, for the benchmark, the validation and the tests."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from agewise.demography.arrays import Floats


def has_gnm() -> bool:
    if shutil.which("Rscript") is None:
        return False
    return subprocess.run(["Rscript", "-e", "library(gnm)"], capture_output=True).returncode == 0


def fit_with_gnm(
    deaths: Floats, exposure: Floats, factors: int, likelihood: str = "conditional"
) -> tuple[float, float]:
    """gnm's deviance for (year, sex, age) counts, and the CPU seconds of the fit alone."""
    year, sex, age = np.indices(deaths.shape).reshape(3, -1)
    cells = pd.DataFrame({"year": year, "sex": sex, "age": age})
    cells = cells.assign(deaths=deaths.ravel(), exposure=exposure.ravel())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cells.csv"
        cells[cells.exposure > 0].to_csv(path, index=False)
        command = ["Rscript", Path(__file__).with_suffix(".R"), path, str(factors), likelihood]
        output = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if output.returncode:
        raise RuntimeError(f"gnm failed: {output.stderr}")
    deviance, seconds = output.stdout.split()[-2:]
    return float(deviance), float(seconds)
