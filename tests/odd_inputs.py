"""Small datasets that between them take every path through the models, and many odd ones."""

import numpy as np
import pandas as pd

from agewise.demography.life_table import life_table
from agewise.world import generate_world, write_release
from tests.hmd_downloads import period_tables, population_table
from tests.samples import (
    five_year_groups,
    group_labels,
    hmd_text,
    stationary_country,
    tidy_frame,
    write_wide_release,
)

WORLD = generate_world(countries=6, first_year=1985, last_estimate=2023, last_year=2041)
POPULATION, DEATHS = stationary_country(years=12)
YEARS = list(range(2000, 2013))
ODD_NAME = '=O\'Brien <b>"x"; --'


def write_odd_inputs(root):
    """Returns a folder for each dataset."""
    write_wide_release(WORLD, root / "wpp2019")
    small = generate_world(countries=2, first_year=2010, last_estimate=2021, last_year=2030)
    write_release(small, root / "wpp2022", release=2022, compression="zip", life_tables=False)
    write_release(small, root / "wpp2024")
    _write_hmd(root / "hmd")
    _write_tidy(root / "own")
    return sorted(root.iterdir())


def _write_hmd(folder):
    folder.mkdir()

    def write(code, table, years, values, decimals=2):
        (folder / f"{code}.{table}.txt").write_text(
            hmd_text("", years, values[:, 0], values[:, 1], decimals)
        )

    # France gains a fifth more old people with new territory on 1 January 2012.
    gained = POPULATION[:1] * np.where(np.arange(111) >= 70, 1.2, 1)
    write(
        "FRATNP",
        "Population",
        [*YEARS[:-1], "2012-", "2012+"],
        np.concatenate([POPULATION, gained]),
    )
    write("FRATNP", "Deaths_1x1", YEARS[:-1], DEATHS)

    # Belgium has two years of dots.
    holed = np.where(np.isin(YEARS[:-1], [2004, 2005])[:, None, None], np.nan, DEATHS)
    write("BEL", "Population", YEARS, POPULATION)
    write("BEL", "Deaths_1x1", YEARS[:-1], holed)

    # In Iceland in 2005 no age has 15 years left to live.
    rates = DEATHS / POPULATION[1:]
    shocked = rates + 0.1 * (np.array(YEARS[:-1]) == 2005)[:, None, None]
    write("ISL", "Exposures_1x1", YEARS[:-1], POPULATION[1:])
    write("ISL", "Mx_1x1", YEARS[:-1], shocked, 6)

    # Scotland is part of a country and comes in groups. East Germany has men's abridged tables.
    tables = period_tables("", "5x5", YEARS[0], DEATHS, POPULATION[1:])
    tables["Population5.txt"] = population_table("", YEARS[0], POPULATION, "5x1")
    for name in ("GBR_SCO.Population5.txt", "GBR_SCO.Deaths_5x5.txt", "DEUTE.mltper_5x5.txt"):
        (folder / name).write_text(tables[name.split(".", 1)[1]])

    # Denmark has nothing but a life table for women.
    table = life_table(rates[0])
    columns = {name: getattr(table, name)[0] for name in ("mx", "qx", "ax", "ex")}
    columns |= {
        name: 1e5 * getattr(table, key)[0]
        for name, key in (("lx", "lx"), ("dx", "dx"), ("Lx", "person_years"))
    }
    frame = pd.DataFrame({"Year": 2000, "Age": [*range(110), "110+"], **columns})
    (folder / "DNK.fltper_1x1.txt").write_text(frame.to_string(index=False, float_format="%.6f"))


def _write_tidy(folder):
    folder.mkdir()

    def folded(values, open_age):
        return np.add.reduceat(values, np.arange(open_age + 1), -1)

    grouped = tidy_frame(
        YEARS, group_labels(90), population=five_year_groups(folded(POPULATION, 90))
    )
    hamlet = tidy_frame(YEARS, population=folded(POPULATION / 20_000, 95).round())
    snapshot = tidy_frame(YEARS[:1], population=folded(POPULATION[:1], 85))
    people = {"Grouped": grouped, ODD_NAME: hamlet, "Snapshot": snapshot}
    died = {
        "Grouped": tidy_frame(YEARS[:-1], deaths=folded(DEATHS, 100)),
        ODD_NAME: tidy_frame(
            YEARS[:-1], deaths=np.random.default_rng(1).poisson(folded(DEATHS, 95) / 20_000)
        ),
    }
    for name, frames in (("population", people), ("deaths", died)):
        pd.concat(frames, names=["region", None]).reset_index("region").to_csv(
            folder / f"{name}.csv", index=False
        )
    fertility = [
        ("Grouped", year, label, 0.068) for year in YEARS[:-1] for label in group_labels()[3:9]
    ]
    pd.DataFrame(fertility, columns=["region", "year", "age", "fertility_rate"]).to_csv(
        folder / "fertility.csv", index=False
    )
