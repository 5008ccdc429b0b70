"""Towns where nobody moves, each with one planted break in its counts."""

import numpy as np
import pandas as pd

from tests.samples import stationary_country, tidy_frame

YEARS = np.arange(2010, 2021)
OPEN_AGE = 100
_AGES = np.arange(OPEN_AGE + 1)
POPULATION, DEATHS = (
    np.add.reduceat(each, _AGES, axis=-1) for each in stationary_country(10, births=2000.0)
)
SIZE = POPULATION[0].sum()
SETTINGS = """
[breaks]
declared = [
  { place = "Declared", year = 2016, kind = "recount", explanation = "A new register." },
  { place = "Declared", year = 2012, last_year = 2013, kind = "mortality_crisis" },
  { place = "Declard", year = 2016, kind = "recount" },
]
ignored = [{ place = "ignored", year = 2016, dataset = "broken_counts" }]
"""


def changed(year, share, ages=None, deaths_from=None):
    """Population and deaths, if these ages gain `share` on 1 January of `year`.

    With no ages it is territory, which has births of its own. Otherwise the cohorts age on.
    """
    since = (YEARS - year)[:, None, None]
    is_hit = True if ages is None else np.isin(_AGES - since, ages)
    factor = 1 + share * ((since >= 0) & is_hit)
    on_deaths = factor if deaths_from is None else 1 + share * (since >= deaths_from - year)
    return POPULATION * factor, DEATHS * on_deaths[:-1]


def write_broken_counts(root):
    """The arguments of a build: the folders of two datasets, and the settings."""
    towns = {
        "Merged": changed(2016, 0.5),
        "Merged early": changed(2016, 0.5, deaths_from=2015),
        "Split": changed(2020, -0.3),
        "Recounted": changed(2016, -0.06, range(20, 46)),
        "Ignored": changed(2016, -0.06, range(20, 46)),
        "Flagged": changed(2016, -0.005, range(20, 46)),
        "Declared": changed(2016, -0.005, range(20, 46)),
        "Fled": changed(2018, -0.2, range(1, 50)),
    }
    people = _stacked({k: tidy_frame(YEARS, population=v) for k, (v, _) in towns.items()})
    is_flagged = (people.location == "Flagged") & (people.year == 2016)
    (root / "broken_counts").mkdir()
    people.assign(OBS_STATUS=np.where(is_flagged, "B", "A")).to_csv(
        root / "broken_counts" / "population.csv", index=False
    )
    deaths = _stacked({k: tidy_frame(YEARS[:-1], deaths=v) for k, (_, v) in towns.items()})
    deaths.to_csv(root / "broken_counts" / "deaths.csv", index=False)

    at_mid_year = {"Merged": changed(2016, 0.5), "Merged last": changed(2019, 0.5)}
    (root / "broken_at_mid_year").mkdir()
    _stacked(
        {k: tidy_frame(YEARS[:-1], exposure=v[:-1], deaths=d) for k, (v, d) in at_mid_year.items()}
    ).to_csv(root / "broken_at_mid_year" / "data.csv", index=False)
    (root / "breaks.toml").write_text(SETTINGS)
    return [root / "broken_counts", root / "broken_at_mid_year", "--config", root / "breaks.toml"]


def _stacked(frames):
    return pd.concat(frames, names=["location", None]).reset_index("location")
