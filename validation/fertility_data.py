"""Published fertility as arrays, read straight from the files and not through a warehouse."""

from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pandas as pd

from agewise.demography.arrays import Floats
from validation.forecast_data import DATA

FIELD = DATA.parent / "field"
FOLDERS = {
    2012: FIELD / "fertility" / "wpp2012",
    2015: FIELD / "fertility" / "wpp2015",
    2019: DATA / "wpp2019",
    2024: FIELD / "wpp2024",
}
_FIRST_AGGREGATE_ID = 900


def wpp_table(release: int, name: str = "tfr") -> pd.DataFrame:
    """A file's countries by code. Columns are the first years of its periods."""
    table = pd.read_csv(FOLDERS[release] / f"{name}.txt", sep="\t", encoding="latin-1")
    table = table.set_index("country_code").filter(regex=r"^\d").dropna(axis=1, how="all")
    table = table[table.index < _FIRST_AGGREGATE_ID].sort_index(kind="stable")
    return table.rename(columns=lambda period: int(period[:4]))


def period_tfr(release: int) -> pd.DataFrame:
    """A release's TFR in the five-year periods that had ended, from mid-year to mid-year."""
    table = wpp_table(release)
    if table.columns[1] - table.columns[0] == 5:
        return table.loc[:, : release - 4]
    weights = np.array([0.5, 1, 1, 1, 1, 0.5]) / 5
    starts = range(table.columns[0], table.columns[-1] - 4, 5)
    return pd.DataFrame({start: table.loc[:, start : start + 5] @ weights for start in starts})


def hfd_rates(path: Path = FIELD / "fertility" / "asfrRR.txt.zip") -> tuple[pd.DataFrame, Floats]:
    """The HFD's TFR by code and year, and its rates [place, year, age from 0]."""
    with ZipFile(path) as archive, archive.open("asfrRR.txt") as file:
        rows = pd.read_csv(file, sep=r"\s+", skiprows=2)
    rows["Age"] = rows.Age.str.rstrip("+-").astype(int)
    tfr = rows.groupby(["Code", "Year"]).ASFR.sum().unstack().sort_index(axis=1)
    rates = np.zeros((*tfr.shape, 60))
    rates[tfr.index.get_indexer(rows.Code), tfr.columns.get_indexer(rows.Year), rows.Age] = (
        rows.ASFR
    )
    rates[tfr.isna().to_numpy()] = np.nan
    return tfr, rates


def annual_history() -> tuple[Floats, Floats]:
    """WPP 2024's TFR and births [country, year from 1950]."""
    tfr = wpp_table(2024)
    births = 1000 * wpp_table(2024, "births").reindex_like(tfr)
    return tfr.to_numpy(), births.to_numpy()


def five_year_rates() -> Floats:
    """WPP 2019's estimates [country, period from 1950, five-year age group from 0]."""
    tfr = wpp_table(2019)
    percents = wpp_table(2019, "percentASFR").loc[tfr.index, tfr.columns].to_numpy()
    shares = percents.reshape(len(tfr), 7, -1).swapaxes(1, 2) / 100
    return np.pad(shares * tfr.to_numpy()[..., None] / 5, [(0, 0), (0, 0), (3, 2)])
