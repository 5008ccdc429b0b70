"""The rules for years without a fit, on typed rows and on the HMD's later years."""

import numpy as np
import pandas as pd
import pytest

from agewise.migration.settings import Migration
from validation.migration_ahead import parameters_of, years_ahead
from validation.migration_profiles import profiles

# Nearly one profile, twice: large flows with close peaks, then small flows with distant ones.
FITS = pd.DataFrame(
    {
        "start_year": [2000, 2001],
        "end_year": [2001, 2002],
        "counterflow": [0.04, 0.002],
        "mu_immigration": [21.9, 20.0],
        "mu_emigration": [22.1, 24.0],
    }
).assign(
    dataset="d",
    location_id=1,
    family="western_standard",
    female_share_immigration=0.5,
    female_share_emigration=0.5,
    female_surplus=0.0,
    error=1.0,
    relative_error=10.0,
)


def project(later_net=100.0, **settings):
    year = np.arange(1999, 2070)
    years = pd.DataFrame({"year": year, "is_projection": year > 2001}).assign(
        dataset="d",
        location_id=1,
        net_migration=np.where(year > 2001, later_net, 100.0),
        population=1e6,
        usual_rate=1e-4,
    )
    # Only one family is typed, so the other has no misfit and is never the best.
    return parameters_of(years, FITS, Migration(**settings)).set_index("year")


def churn(rows):
    return pd.Series(np.abs(profiles(rows)).sum(axis=(1, 2)), rows.index)


def test_the_papers_rule_takes_the_plain_means_and_multiplies_the_profile():
    rows = project(projection_rule="mean_parameters")
    found = rows.loc[2002, ["m", "mu_immigration", "mu_emigration"]].tolist()
    assert found == pytest.approx([0.02105, 20.95, 23.05])
    assert churn(rows)[2002] > 4 * churn(rows)[2001]


def test_years_on_either_side_carry_on_from_the_nearest_fit():
    rows = project()
    assert rows.loc[[1999, 2002], "counterflow"].tolist() == pytest.approx([0.0362, 0.0058])
    assert rows.loc[2069, "counterflow"] == pytest.approx(0.021, rel=1e-5)
    assert churn(rows)[2002] < 1.5 * churn(rows)[2001]


def test_without_net_migration_no_age_gains_in_the_long_run_though_people_move():
    rows = project(later_net=0.0)
    assert churn(rows)[2069] < 0.1 < 100 < churn(rows)[2002]
    assert rows.loc[2069, "m"] == pytest.approx(0.021, rel=1e-5)


def test_the_default_predicts_unseen_years_best_on_average(real_warehouse):
    errors = years_ahead(real_warehouse, "hmd")
    assert len(errors) > 50
    assert errors.mean().idxmin() == "fading (agewise's default)"
    assert errors["fading (agewise's default)"].median() < 0.9 * errors["naive"].median()
