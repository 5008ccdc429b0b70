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
from agewise.migration.level import stored_design
from agewise.migration.settings import Migration
from agewise.migration.tables.schedules import fit_families
from validation.migration_ahead import FIT_SETTINGS, years_ahead
from validation.migration_design import read_world, scores
from validation.migration_profiles import (
    AGES,
    baselines,
    profiles,
    relative_error,
    with_flow_shares,
)
from validation.migration_scipy import excess_over_scipy

SWEDEN, ICELAND = 752, 352
UN_YEAR = 2030
UN_PEAKS = (19.0, 24.0)


def _best_rows(warehouse: DuckDBPyConnection, condition: str) -> pd.DataFrame:
    return warehouse.sql(
        f"from marts.migration_schedules where is_best and {condition} order by location_id, year"
    ).df()


def _refitted(rows: pd.DataFrame, target: Floats) -> pd.DataFrame:
    """The same years fitted to `target` and its own total, in the Western standard."""
    net = target.sum(axis=(1, 2))
    cases = rows.assign(
        net_migration=net,
        person_years=rows["population"],
        usual_rate=np.mean(np.abs(net) / rows["population"]),
        **Migration().model_dump(include=FIT_SETTINGS),
    )
    fitted = next(fit_families(cases, target, migration_fit.cohort_weights()))
    return with_flow_shares(fitted)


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
        estimates = baselines(rows) | {"fitted": profiles(rows)}
        errors = {name: relative_error(each, target).mean() for name, each in estimates.items()}
        results.append({"residual": label} | errors)
    return pd.DataFrame(results)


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
        "direct": relative_error(profiles(rows), net).mean(),
        # The variance of a difference of two Poisson counts is their sum.
        "chance": relative_error(net + np.sqrt(immigration + emigration), net).mean(),
    }


def united_nations(
    warehouse: DuckDBPyConnection, shared: Path, dataset: str = "wpp2019"
) -> dict[str, Any]:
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
        warehouse, f"dataset = '{dataset}' and year = {UN_YEAR} and location_id in {tuple(large)}"
    )
    target = np.array([published[code] for code in rows["location_id"]])
    rows = rows.assign(net_migration=target.sum(axis=(1, 2)))

    curves = rc.schedule(rc.WESTERN_STANDARD, UN_PEAKS, rc.LAST_AGE)
    levels = np.linalg.lstsq(curves.T, target.reshape(-1, AGES).T)[0]
    in_un_form = (levels.T @ curves).reshape(target.shape)
    estimates = baselines(rows) | {
        "the warehouse's parameters": profiles(rows),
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
        "ahead": years_ahead(warehouse, "hmd"),
        "iceland": iceland(warehouse),
        "un": united_nations(warehouse, shared),
        "path": scores(read_world(shared / "data")),
        "constants": stored_design(2020),
        "excess": excess_over_scipy(warehouse, 500),
    }
