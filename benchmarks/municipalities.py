"""A fictional country's municipalities as an office would give them: counts, with their chance."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from agewise.demography.arrays import SEXES
from agewise.frames.rows import rows

YEARS = np.arange(1999, 2025)
_AGES = np.arange(101)


def write_municipalities(folder: Path, places: int) -> None:
    """Population, deaths and births by mother's age, for 25 years. The median place has 15,000."""
    random = np.random.default_rng(1)
    hazard = (2e-4 + 2e-5 * np.exp(0.1 * _AGES) + 3e-3 * (_AGES == 0)) * np.array([[0.8], [1.25]])
    fertility = np.exp(-(((_AGES - 30) / 5.5) ** 2) / 2) * ((_AGES >= 15) & (_AGES < 50))
    fertility = fertility / fertility.sum() * random.uniform(1.4, 2, (places, 1))
    moving = 0.01 + 0.07 * np.exp(-(((_AGES - 24) / 9) ** 2) / 2)
    shape = np.exp(-np.cumsum(hazard, axis=1))
    sizes = random.lognormal(np.log(15_000), 0.9, (places, 1, 1))
    populations, deaths, births = [random.poisson(sizes * shape / shape.sum())], [], []
    pull = random.normal(1, 0.1, (places, 1, 1))
    for year in range(len(YEARS) - 1):
        start = populations[-1]
        births.append(random.poisson(start[:, 0] * fertility))
        born = births[-1].sum(axis=1)
        girls = random.binomial(born, 0.488)
        cohorts = np.concatenate(
            [np.stack([girls, born - girls], 1)[..., None], start[..., :-1]], -1
        )
        cohorts[..., -1] += start[..., -1]
        deaths.append(random.binomial(cohorts, -np.expm1(-hazard * 0.985**year)))
        left = cohorts - deaths[-1]
        drawn = pull * random.normal(1, 0.05, pull.shape)
        populations.append(
            random.binomial(left, 1 - moving) + random.poisson(left * moving * drawn)
        )

    folder.mkdir()
    names = np.array([f"Municipality {number}" for number in range(1, places + 1)])
    labels = np.array([*map(str, _AGES[:-1]), "100+"])

    def write(name: str, table: pa.Table) -> None:
        pyarrow.csv.write_csv(table, folder / f"{name}.csv")

    for name, values in (("population", populations), ("deaths", deaths)):
        keys = {"region": names[:, None, None, None], "year": YEARS[: len(values), None, None]}
        cells = {"sex": np.array(SEXES)[:, None], "age": labels, name: np.stack(values, axis=1)}
        write(name, rows(**keys, **cells))
    by_mother = np.stack(births, axis=1)[..., 15:50]
    keys = {"region": names[:, None, None], "year": YEARS[:-1, None], "age": _AGES[15:50]}
    write("births", rows(**keys, births=by_mother))
