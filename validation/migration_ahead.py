"""The rules for projected years, tried on observed years that they have not seen.

Each trial is a place of its own, with 15 fitted years and five to project. The rules are the
project's own SQL models, run here without dbt.
"""

from pathlib import Path
from typing import Any

import duckdb
import jinja2
import numpy as np
import pandas as pd

from agewise.demography.arrays import Floats
from agewise.migration.fit import cohort_weights
from agewise.migration.settings import Migration
from agewise.migration.tables.schedules import fit_families
from validation.migration_profiles import (
    AGES,
    SHARES,
    baselines,
    profiles,
    relative_error,
    with_flow_shares,
)

ROOT = Path(__file__).resolve().parents[1]
PAST, AHEAD, FIRST_YEAR = 15, 5, 1950
FIT_SETTINGS = {"sexes_from_residuals", "steady_flows", "sex_pattern", "default_m", "highest_m"}
_PAPERS_FIT = {"sexes_from_residuals": False, "steady_flows": False}
RULES: dict[str, dict[str, Any]] = {
    "the paper's fit and mean": _PAPERS_FIT | {"projection_rule": "mean_parameters"},
    "the same, peaks weighed by flow": _PAPERS_FIT | {"weigh_peaks_by_flow": True},
    "fading (agewise's default)": {},
}
_MODELS = ("int_migration_fitted_years", "int_migration_means", "int_migration_parameters")


def parameters_of(years: pd.DataFrame, fits: pd.DataFrame, settings: Migration) -> pd.DataFrame:
    """The best row of `int_migration_parameters` for each row of `int_migration_years`."""
    files = [
        ROOT / "macros" / "migration" / f"{name}.sql"
        for name in ("rogers_castro", "mean_parameters")
    ]
    macros = "".join(path.read_text() for path in files)
    environment = jinja2.Environment()
    environment.globals["ref"] = str
    environment.globals["setting"] = lambda key, kind: (
        f"(select '{getattr(settings, key.removeprefix('migration.'))}'::{kind})"
    )
    places = years[["dataset", "location_id"]].drop_duplicates()
    places = places.assign(
        is_named_poor=pd.Series(dtype="boolean"),
        sexes_from_residuals=settings.sexes_from_residuals,
        **dict.fromkeys(SHARES, 0.5),
    )
    with duckdb.connect() as connection:
        for seed in (ROOT / "seeds" / "migration").glob("*.csv"):
            connection.read_csv(str(seed)).create(seed.stem)
        for name, frame in (("years", years), ("fits", fits), ("places", places)):
            connection.from_df(frame).create(f"int_migration_{name}")
        for name in _MODELS:
            model = (ROOT / "models" / "migration" / "intermediate" / f"{name}.sql").read_text()
            connection.sql(environment.from_string(macros + model).render()).create(name)
        rows = connection.sql(f"from {_MODELS[-1]} where is_best order by location_id, year").df()
    return with_flow_shares(rows.assign(sex_pattern=settings.sex_pattern))


def _trials(warehouse: duckdb.DuckDBPyConnection, dataset: str) -> tuple[pd.DataFrame, Floats]:
    """Rows as in `int_migration_years`, and their residuals."""
    observed = warehouse.execute(
        f"""
        select location_id, year, net_migration, population,
            abs(net_migration) / population as rate,
            least(avg(rate) over past, 2 * median(rate) over past) as usual_rate,
            list(vital_statistics order by sex, age) as residual
        from marts.migration_schedules
        inner join marts.migration_residuals using (dataset, location_id)
        where dataset = ? and is_best and year = start_year
            and year >= {FIRST_YEAR} and age < {AGES}
        group by location_id, year, net_migration, population
        window past as (partition by location_id order by year)
        order by location_id, year""",
        [dataset],
    ).df()
    spans = [
        place[end - PAST : end + AHEAD].assign(
            usual_rate=place["usual_rate"].iloc[end - 1],
            is_projection=np.arange(PAST + AHEAD) >= PAST,
        )
        for _, place in observed.groupby("location_id")
        for end in range(PAST, len(place) - AHEAD + 1, AHEAD)
    ]
    years = pd.concat(
        span.assign(dataset=dataset, location_id=number) for number, span in enumerate(spans)
    ).reset_index(drop=True)
    return years.drop(columns=["rate", "residual"]), np.stack(years["residual"]).reshape(
        -1, 2, AGES
    )


def _by_rule(years: pd.DataFrame, residuals: Floats, settings: Migration) -> pd.DataFrame:
    is_past = ~years["is_projection"].to_numpy()
    cases = years[is_past].assign(
        person_years=years["population"],
        start_year=years["year"],
        end_year=years["year"] + 1,
        **dict.fromkeys(SHARES, 0.5),
        **settings.model_dump(include=FIT_SETTINGS),
    )
    fits = pd.concat(fit_families(cases, residuals[is_past], cohort_weights()))
    unwanted = {*years.columns, *FIT_SETTINGS, "m"} - {"dataset", "location_id"}
    return parameters_of(years, fits.drop(columns=list(unwanted)), settings)


def years_ahead(warehouse: duckdb.DuckDBPyConnection, dataset: str) -> pd.DataFrame:
    """Each rule's mean error in each trial whose data the paper's fit finds good."""
    years, residuals = _trials(warehouse, dataset)
    rows = {name: _by_rule(years, residuals, Migration(**keys)) for name, keys in RULES.items()}
    papers, _, ours = rows.values()
    estimates = baselines(ours) | {name: profiles(each) for name, each in rows.items()}

    def by_trial(values: Floats) -> Floats:
        return values.reshape(-1, PAST + AHEAD, 2, AGES)

    size = by_trial(years["population"].to_numpy()[:, None, None] * np.ones((2, AGES)))
    naive = by_trial(estimates["naive"]) / size
    others = {"mean fitted profile": profiles(ours), "mean residual": residuals}
    for name, past in others.items():
        # Per head, with the change in the total spread by the Western standard.
        shape = (by_trial(past) / size - naive)[:, :PAST].mean(axis=1, keepdims=True)
        estimates[name] = (naive + shape) * size

    is_good = ~papers["has_poor_data"].to_numpy()[:: PAST + AHEAD]
    actual = by_trial(residuals)[is_good, PAST:]
    return pd.DataFrame(
        {
            name: relative_error(by_trial(each)[is_good, PAST:], actual).mean(axis=1)
            for name, each in estimates.items()
        }
    )
