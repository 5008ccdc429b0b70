"""The migration model against Sweden's residuals, Iceland's flows, the UN's profiles and SciPy."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rdata
from duckdb import DuckDBPyConnection

from agewise.demography import rogers_castro as rc
from agewise.demography.arrays import Floats
from agewise.migration import fit as migration_fit
from agewise.migration.settings import Migration
from validation.migration_scipy import excess_over_scipy

SWEDEN, ICELAND = 752, 352
UN_YEAR = 2030
UN_PEAKS = (19.0, 24.0)
AGES = rc.LAST_AGE + 1
PARAMETERS = ["m", "mu_immigration", "mu_emigration"]


def relative_error(estimate: Floats, actual: Floats) -> Floats:
    """As in the marts: root mean square error per 100 of the root mean square of the truth."""
    return 100 * np.sqrt(((estimate - actual) ** 2).sum((-2, -1)) / (actual**2).sum((-2, -1)))


def _profiles(rows: pd.DataFrame) -> Floats:
    """Net migration at ages 0 to 75 from rows shaped as marts.migration_schedules."""
    profiles = []
    for row in rows.to_dict("records"):
        immigration, emigration = rc.flows(row["net_migration"], row["population"], row["m"])
        inward, outward = (
            rc.flow_shares(
                rc.FAMILIES[row["family"]],
                row[f"mu_{flow}"],
                row[f"female_share_{flow}"],
                row["sex_pattern"],
                rc.LAST_AGE,
            )
            for flow in ("immigration", "emigration")
        )
        profiles.append(immigration * inward - emigration * outward)
    return np.array(profiles)


def _baselines(rows: pd.DataFrame) -> dict[str, Floats]:
    net = rows["net_migration"].to_numpy()
    peaks = rc.default_peaks(rc.WESTERN_STANDARD, net)
    defaults = dict(zip(PARAMETERS, (rc.DEFAULT_M, *peaks), strict=True))
    one_schedule = rc.flow_shares(rc.WESTERN_STANDARD, rc.WESTERN_STANDARD.mu2, open_age=75)
    return {
        "naive": net[:, None, None] * one_schedule,
        "default": _profiles(rows.assign(family="western_standard", **defaults)),
    }


def _best_rows(warehouse: DuckDBPyConnection, condition: str) -> pd.DataFrame:
    return warehouse.sql(
        f"from marts.migration_schedules where is_best and {condition} order by location_id, year"
    ).df()


def _refitted(rows: pd.DataFrame, target: Floats) -> pd.DataFrame:
    """The same years fitted to `target` and its own total, in the Western standard."""
    net = target.sum(axis=(1, 2))
    female = rows[["female_share_immigration", "female_share_emigration"]].to_numpy()
    population = rows["population"].to_numpy()
    fit = migration_fit.fit(target, net, population, rc.WESTERN_STANDARD, female_shares=female)
    fitted = {name: getattr(fit, name) for name in PARAMETERS}
    return rows.assign(family="western_standard", net_migration=net, **fitted)


def _residuals(warehouse: DuckDBPyConnection, rows: pd.DataFrame, method: str) -> Floats:
    """The residuals of one place's `rows`."""
    return (
        warehouse.execute(
            f"""select {method} from marts.migration_residuals
        where dataset = ? and location_id = ? and start_year between ? and ? and age < {AGES}
        order by start_year, sex, age""",
            [
                rows["dataset"].iloc[0],
                *map(int, (rows["location_id"].iloc[0], *rows["year"].iloc[[0, -1]])),
            ],
        )
        .fetchnumpy()[method]
        .reshape(-1, 2, AGES)
    )


def sweden(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    results = []
    for label, dataset, method, is_refitted in (
        ("vital statistics, HMD, 1999-2013", "hmd", "vital_statistics", False),
        ("survival ratios, 1999-2018", "sweden", "survival_ratio", False),
        ("the same, with the total of ages 0-75", "sweden", "survival_ratio", True),
    ):
        years = f"year between 1999 and {2013 if dataset == 'hmd' else 2018}"
        rows = _best_rows(
            warehouse, f"dataset = '{dataset}' and location_id = {SWEDEN} and {years}"
        )
        target = _residuals(warehouse, rows, method)
        rows = _refitted(rows, target) if is_refitted else rows
        estimates = _baselines(rows) | {"fitted": _profiles(rows)}
        errors = {name: relative_error(each, target).mean() for name, each in estimates.items()}
        results.append({"residual": label} | errors)
    return pd.DataFrame(results)


def years_ahead(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    """The rule for projected years, tried on each five years of the HMD from 1965."""
    fits = warehouse.sql(
        "from marts.migration_schedules where dataset = 'hmd' and year >= 1950 order by year"
    ).df()
    trials = []
    for _, place in fits.groupby("location_id"):
        families = [rows for _, rows in place.groupby("family")]
        target = _residuals(warehouse, families[0], "vital_statistics")
        for end in range(15, len(target) - 4, 5):
            misfits = [rows[end - 15 : end]["relative_error"].mean() for rows in families]
            if min(misfits) > Migration().highest_relative_error:
                continue
            rows = families[np.argmin(misfits)]
            past, ahead = rows[end - 15 : end], rows[end : end + 5]
            weighted = {
                f"mu_{flow}": np.average(
                    past[f"mu_{flow}"], weights=past[flow] / past["population"] + 1e-12
                )
                for flow in ("immigration", "emigration")
            }
            plain = ahead.assign(**past[PARAMETERS].mean())
            estimates = _baselines(ahead) | {
                "plain mean": _profiles(plain),
                "peaks weighed by flow": _profiles(plain.assign(**weighted)),
            }
            actual = target[end : end + 5]
            trials.append({name: relative_error(x, actual).mean() for name, x in estimates.items()})
    return pd.DataFrame(trials)


def iceland(warehouse: DuckDBPyConnection) -> dict[str, float]:
    place = f"dataset = 'wpp2019' and location_id = {ICELAND}"
    errors = warehouse.sql(
        f"select method, avg(relative_error) from marts.migration_errors where {place} group by 1"
    ).fetchall()
    emigration, immigration = (
        warehouse.sql(
            f"select migrants from raw.observed_flows where location_id = {ICELAND} "
            f"and age < {AGES} order by direction, year, sex, age"
        )
        .fetchnumpy()["migrants"]
        .reshape(2, -1, 2, AGES)
    )
    net = immigration - emigration
    rows = _refitted(_best_rows(warehouse, f"{place} and year between 1986 and 2015"), net)
    return dict(errors) | {
        "direct": relative_error(_profiles(rows), net).mean(),
        # The variance of a difference of two Poisson counts is their sum.
        "chance": relative_error(net + np.sqrt(immigration + emigration), net).mean(),
    }


def united_nations(warehouse: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    with warnings.catch_warnings(action="ignore"):
        (table,) = rdata.read_rda(shared / "data" / "wpp2024" / "migprojAge1dt.rda").values()
    table = table[(table["year"] == UN_YEAR) & (table["age"] < AGES)].sort_values("age")
    published = {
        code: 1000 * rows[["migF", "migM"]].to_numpy(float).T
        for code, rows in table.groupby("country_code")
    }
    # The file holds whole persons, so a smaller profile is mostly rounding.
    large = [int(code) for code, profile in published.items() if np.abs(profile).sum() >= 5000]
    rows = _best_rows(
        warehouse, f"dataset = 'wpp2019' and year = {UN_YEAR} and location_id in {tuple(large)}"
    )
    target = np.array([published[code] for code in rows["location_id"]])
    rows = rows.assign(net_migration=target.sum(axis=(1, 2)))

    curves = rc.schedule(rc.WESTERN_STANDARD, UN_PEAKS, rc.LAST_AGE)
    levels = np.linalg.lstsq(curves.T, target.reshape(-1, AGES).T)[0]
    in_un_form = (levels.T @ curves).reshape(target.shape)
    estimates = _baselines(rows) | {
        "the warehouse's parameters": _profiles(rows),
        "peaks 19 and 24, flows fitted to the UN's profile": in_un_form,
    }
    agreement = [
        {
            "profile": name,
            "median relative error": np.median(relative_error(each, target)),
            "median correlation": np.median(
                [np.corrcoef(a.ravel(), b.ravel())[0, 1] for a, b in zip(each, target, strict=True)]
            ),
        }
        for name, each in estimates.items()
    ]
    return {
        "countries": len(rows),
        "reproduced": int((relative_error(in_un_form, target) < 2).sum()),
        "agreement": pd.DataFrame(agreement),
    }


def figures(warehouse: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    world = warehouse.sql("""
        select
            count(distinct location_id) as countries,
            count(distinct location_id) filter (has_poor_data) as poor,
            median(relative_error) as error,
            median(relative_error * default_error / error) as default_error,
            100 * avg(is_at_bound::int) as at_bound,
            100 * avg(is_at_ceiling::int) as at_ceiling
        from marts.migration_schedules
        where dataset = 'wpp2019' and is_best and parameter_source = 'optimised'
    """).df()
    return {
        "world": world.to_dict("records")[0],
        "sweden": sweden(warehouse),
        "ahead": years_ahead(warehouse),
        "iceland": iceland(warehouse),
        "un": united_nations(warehouse, shared),
        "excess": excess_over_scipy(warehouse, 500),
    }
