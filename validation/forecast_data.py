"""WPP 2019 as the forecast's arrays, read straight from its files.

This bypasses the warehouse, so it also serves as an independent check of the five-year grid.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pycountry

from agewise.demography.arrays import Floats
from agewise.forecast.history import History, ObservedFlows, VitalRates
from agewise.forecast.tables.inputs import WORLD_ID, Release

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("AGEWISE_SHARED") or ROOT.parent / "shared") / "data"
FIRST_YEAR, ORIGIN, PERIODS = 1950, 2020, 14


def read_wpp2019(data: Path = DATA) -> Release:
    def table(name: str) -> pd.DataFrame:
        return pd.read_csv(data / "wpp2019" / f"{name}.txt", sep="\t")

    locations = table("UNlocations").query("location_type == 4").set_index("country_code")
    ids = np.intersect1d(locations.index, table("popF").country_code)

    def read(*names: str) -> Floats:
        """[place, time, file, age]"""
        values = [
            table(name).set_index("country_code").loc[ids].filter(regex=r"^\d") for name in names
        ]
        shaped = [each.to_numpy().reshape(len(ids), -1, each.shape[1]) for each in values]
        return np.ascontiguousarray(np.stack(shaped).transpose(1, 3, 0, 2))

    tfr = np.concatenate([read("tfr"), read("tfrprojMed")], axis=1)
    fertility = np.pad((read("percentASFR") * tfr)[:, :, 0] / 500, [(0, 0), (0, 0), (3, 11)])
    vital = read("mxF", "mxM"), fertility, read("sexRatio")[..., 0, 0]
    roles = pd.read_csv(ROOT / "seeds" / "forecast" / "gulf_corridor.csv").set_index("location_id")
    role = roles.corridor_role.reindex(ids).to_numpy()
    history = History(
        1000 * read("popF", "popM"),
        1000 * read("migration")[:, :PERIODS, 0, 0],
        VitalRates(*(rates[:, :PERIODS] for rates in vital)),
        _flows(data / "migration" / "abel_sander_flows.csv", ids),
        True,
        role == "gulf_state",
        role == "labour_supplier",
        np.full_like(vital[0][:, :PERIODS], np.nan),
        np.zeros((len(ids), PERIODS), bool),
    )
    region_ids, members = [WORLD_ID], [np.ones(len(ids))]
    for column in ("area_code", "reg_code"):
        for region in np.setdiff1d(locations.loc[ids, column], region_ids):
            region_ids.append(region)
            members.append(locations.loc[ids, column] == region)
    return Release(
        "wpp2019",
        np.concatenate([ids, region_ids]),
        np.full(len(ids) + len(region_ids), ORIGIN),
        np.array(members, float),
        history,
        np.ones((len(ids), 2), bool),
    )


def _flows(path: Path, ids: np.ndarray) -> ObservedFlows:
    flows = pd.read_csv(path, usecols=lambda name: name.startswith("country"))
    codes = {country.alpha_3: int(country.numeric) for country in pycountry.countries} | {
        "CHI": 830
    }
    inflow, outflow = (
        flows.filter(like="countryflow")
        .groupby(flows[side].map(codes))
        .sum()
        .reindex(ids)
        .to_numpy()
        for side in ("country_dest_id", "country_orig_id")
    )
    place, period = np.nonzero(np.isfinite(inflow))
    end = (1995 - FIRST_YEAR) / 5 + period.astype(np.float64)
    return ObservedFlows(place, end, inflow[place, period], outflow[place, period])
