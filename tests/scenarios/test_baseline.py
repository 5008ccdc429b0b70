"""Baselines of offices' and HMD data, and of inputs whose last years are no guide to the future."""

import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from agewise.scenarios.tables.results import scenario_years
from tests.offices import FUTURES


def run(warehouse, where, horizon, **keys):
    """A scenario from each place's last population, without a build."""
    definition = json.dumps({"name": "test", "places": "all", "horizon": horizon, **keys})
    places = warehouse.sql(
        f"""select dataset, location_id, least(last_year, last_observed_year + 1) as base_year
        from marts.locations where {where}"""
    ).to_arrow_table()
    if "base_year" in keys:
        places = places.set_column(2, "base_year", pa.array([keys["base_year"]] * len(places)))
    rows = places.append_column("definition", pa.array([definition] * len(places)))
    years = scenario_years(warehouse, warehouse.from_arrow(rows), 15).read_all().to_pandas()
    years["people"] = years.female + years.male
    years["population"] = years.people.map(np.sum)
    years["migrants"] = years.net_migration.map(np.sum)
    return years.set_index(["variant", "year"]).sort_index()


@pytest.fixture(params=["source", "constant"])
def case(request, offices_warehouse):
    def baseline(name):
        found = run(offices_warehouse, f"dataset = '{name}'", 2050, basis=request.param)
        return found.loc["baseline"]

    return baseline


def breaks(warehouse, dataset):
    query = "select year, kind from marts.breaks where dataset = ? order by all"
    return warehouse.execute(query, [dataset]).fetchall()


def test_a_pandemic_is_not_held(case):
    e0 = case("pandemic_baseline").e0_female
    assert e0.min() >= 82.17  # that of 2019, the last year before it
    assert e0.loc[2050] < 90


def test_a_merger_is_no_migration(case, offices_warehouse):
    assert case("merger_held_as_migration").population[2050] == pytest.approx(650_000, rel=0.02)
    assert breaks(offices_warehouse, "merger_held_as_migration") == [(2019, "territory")]


def test_a_recount_is_no_emigration(case, offices_warehouse):
    assert case("census_rebased").migrants.abs().max() < 100
    assert [kind for _, kind in breaks(offices_warehouse, "census_rebased")] == ["recount"]


def test_students_go_on_coming_and_leaving(case):
    assert case("student_town").people[2032][18:24].sum() == pytest.approx(21_736, rel=0.1)


@pytest.mark.parametrize(
    ("fixture", "where"),
    [
        ("offices_warehouse", "dataset in ('nz', 'greenland')"),
        ("real_warehouse", "dataset = 'hmd'"),
        ("real_warehouse", "dataset = 'wpp2019' and iso3 in ('UKR', 'SYR')"),
    ],
)
def test_a_baseline_is_the_outlook(request, fixture, where):
    warehouse = request.getfixturevalue(fixture)
    ours = run(warehouse, where, 2150).loc["baseline"].reset_index()
    outlook = warehouse.sql(f"from marts.outlook where {where} and year < 2150").df()
    both = outlook.merge(ours, on=["dataset", "location_id", "year"], suffixes=("", "_ours"))
    assert len(both) == outlook.population.count() > 250
    for column in ("tfr", "e0_female", "e0_male", "population"):
        np.testing.assert_allclose(both[f"{column}_ours"], both[column], rtol=1e-6)


def test_the_constant_basis_freezes_the_last_observed_year(real_warehouse):
    where = "dataset = 'wpp2019' and iso3 = 'ITA'"
    frozen = run(real_warehouse, where, 2060, basis="constant").loc["baseline"]
    [(tfr, e0)] = real_warehouse.sql(
        f"""select tfr, ex from marts.projection_fertility
        join marts.life_expectancy using (dataset, location_id, iso3, year)
        where {where} and year = 2019 and sex = 'female' and age = 0"""
    ).fetchall()
    assert frozen.e0_female.to_numpy() == pytest.approx(e0, abs=0.01)
    assert frozen.tfr.loc[:2059].to_numpy() == pytest.approx(tfr, abs=0.03)
    assert frozen.is_extrapolated.loc[2021:].all()


def test_two_ways_to_close_a_population_agree(real_warehouse):
    where = "dataset = 'wpp2019' and (iso3 in ('ARE', 'PRT', 'SYR') or location_id = 908)"
    scaled, constant = (
        run(real_warehouse, where, 2100, migration=path).loc["scenario", 2100].population
        for path in ({"path": "scaled", "factor": 0}, {"path": "constant", "value": 0})
    )
    assert len(scaled) == 4
    pd.testing.assert_series_equal(scaled, constant)


def test_a_base_year_in_the_past_retraces_the_estimates_first(offices_warehouse):
    where = "dataset = 'nz' and location_name like 'Auckland%'"
    early, late = (run(offices_warehouse, where, 2060, **x) for x in ({"base_year": 2005}, {}))
    assert early.population["baseline", 2060] == pytest.approx(late.population["baseline", 2060])
    assert early.loc["baseline"].is_extrapolated.idxmax() == 2018
    # The last counts come two years after the last deaths.
    assert late.boundary.notna().all()


def test_the_cost_of_longevity_holds_no_shock(offices_warehouse):
    held = offices_warehouse.sql(
        """select dataset, net_migration, max(population) filter (year = 2050) as population
        from marts.longevity_cost join marts.support_ratios using (dataset, location_id)
        where scenario = 'constant_mortality' group by dataset, location_id, net_migration"""
    ).df()
    held = held.set_index("dataset")
    assert held.net_migration[list(FUTURES)].drop("student_town").abs().max() < 100
    # Its 4,000 arrivals are numbers and its leavers a rate, which cancel over the years.
    assert held.population["student_town"] == pytest.approx(104_150, rel=0.02)
    assert held.population["merger_held_as_migration"] == pytest.approx(650_000, rel=0.02)


def test_after_35_years_a_baseline_is_within_2_percent_of_the_forecast(offices_warehouse):
    where = f"dataset in {('nz', 'greenland', 'hmd', *FUTURES)}"
    baseline = run(offices_warehouse, where, 2065).loc["baseline"].reset_index()
    medians = offices_warehouse.sql(
        f"""select dataset, location_id, location_name, year, median
        from marts.population_forecast
        where {where} and model = 'standardised' and indicator = 'population'
        qualify year = min(year) over (partition by dataset, location_id) + 34"""
    ).df()
    both = medians.merge(baseline, on=["dataset", "location_id", "year"]).set_index("location_name")
    assert set(both.dataset) >= {"nz", "greenland", "hmd"}
    assert len(both) == len(medians) > 22
    gaps = (both.population / both["median"] - 1).abs()
    assert gaps[gaps > 0.02].to_dict() == {}
