"""The forecast's marts, in the demo world and on the real data."""

import shutil

import numpy as np
import pytest

from agewise.forecast.model import MODELS, WORLD_PRIOR, Sampling, fit
from tests.support import failing_rows, model_properties
from validation import forecast as validation
from validation.forecast_data import read_wpp2019


@pytest.fixture(scope="module")
def wpp2019(shared):
    return read_wpp2019(shared / "data")


def column(warehouse, query):
    return [value for (value,) in warehouse.execute(query).fetchall()]


def test_an_annual_release_runs_from_its_last_estimate(demo_warehouse):
    years = "select distinct year from marts.{}_forecast where indicator = '{}' order by year"
    for mart, indicator, expected in (
        ("population", "poadr", range(2025, 2101)),
        ("migration", "net_migration", range(2029, 2105, 5)),
        ("migration", "calendar_net_migration", range(2030, 2101, 5)),
    ):
        assert column(demo_warehouse, years.format(mart, indicator)) == list(expected)
    sources = column(
        demo_warehouse, "select distinct uncertainty_sources from marts.population_forecast"
    )
    assert sources == ["migration, fertility (past changes), mortality (past changes)"]


@pytest.mark.parametrize(
    ("indicator", "year", "tolerance"),
    [
        *(("population", 2029, 0.003), ("poat", 2029, 0.003), ("poadr", 2029, 0.03)),
        *(("population", 2025, 0.001), ("poat", 2025, 0.001), ("poadr", 2025, 0.01)),
    ],
)
def test_the_world_starts_near_the_release_s_own_projection(
    demo_warehouse, indicator, year, tolerance
):
    ours, theirs = demo_warehouse.execute(f"""
        select median, {indicator} from marts.population_forecast
        join marts.ageing_indicators using (dataset, location_id, year)
        where location_id = 900 and year = {year} and indicator = '{indicator}'
            and model = 'agnostic'
    """).fetchone()
    assert ours == pytest.approx(theirs, rel=tolerance)


def test_masi_by_hand(demo_warehouse):
    ages = np.arange(76)
    curve = 0.0028 + 0.0215 * np.exp(-0.105 * ages)
    curve += 0.0694 * np.exp(-0.112 * (ages - 21.04) - np.exp(-0.391 * (ages - 21.04)))
    where = "where location_id = 900 and year = 1990"
    people = column(
        demo_warehouse,
        f"select sum(population) from marts.population {where} group by age // 5 order by age // 5",
    )
    expected = sum(rate * people[age // 5] for age, rate in enumerate(curve / curve.sum())) / sum(
        people
    )
    assert column(demo_warehouse, f"select masi from marts.masi {where}") == pytest.approx(
        [expected]
    )


def test_the_warehouse_fits_the_rates_that_the_files_give(real_warehouse, wpp2019):
    """Equal flows show too that the extract of 40 countries is left out of the mixed model."""
    direct = fit(
        wpp2019.history, MODELS["standardised"], Sampling(iterations=20, max_iterations=20)
    )
    stored = column(
        real_warehouse,
        """
        select inflow_rate from marts.migration_flow_rates
        where dataset = 'wpp2019' and model = 'standardised' order by location_id, year
    """,
    )
    assert stored == pytest.approx(200 * direct.rates.inflow.ravel(), rel=1e-5)


def test_the_fixed_world_prior_is_the_posterior_mean_up_to_2000(wpp2019):
    posterior = fit(wpp2019.history.until(10), MODELS["agnostic"], Sampling()).posterior
    assert posterior.world.mean(axis=(1, 2)) == pytest.approx(WORLD_PRIOR, rel=0.1)


def test_the_backtest_against_the_paper(real_warehouse):
    scores = validation.backtest(real_warehouse).set_index(["model", "years"])
    ratios = scores.MAE["standardised"] / scores.MAE["persistence"]
    assert np.all(ratios <= np.array([0.88, 0.74, 0.68, 0.60]) + 0.02)
    assert scores.coverage["standardised"].between(89, 97).all()
    assert scores.MAE["persistence"].tolist() == pytest.approx([4.22, 5.31, 5.18, 4.87], abs=0.006)


def test_population_intervals_cover_what_came_about(real_warehouse):
    covered = column(
        real_warehouse,
        """select coverage_95 from marts.population_backtest
        where dataset = 'wpp2019' and indicator = 'population' and horizon_years in (10, 20)""",
    )
    assert len(covered) == 6
    assert all(88 <= each <= 98 for each in covered)


def test_few_upper_bounds_are_vast_and_those_have_a_caution(real_warehouse, shared):
    query = (shared / "plausibility" / "population_bounds_explode.sql").read_text()
    found = real_warehouse.sql(query).project("dataset, location_id").fetchall()
    cautioned = (
        "select dataset, location_id from marts.cautions where reason = 'upper_bound_explodes'"
    )
    assert len(found) <= 4
    assert set(found) <= set(real_warehouse.execute(cautioned).fetchall())


@pytest.mark.parametrize(
    ("mart", "indicator", "tolerance"),
    [("population", "population", "0.01 * median"), ("migration", "net_migration", "0.1 * width")],
)
def test_ages_add_up_to_about_the_total(demo_warehouse, mart, indicator, tolerance):
    agree = column(
        demo_warehouse,
        f"""select abs(summed - median) <= {tolerance} + 1 from (
            select location_id, model, year, sum(median) as summed
            from marts.{mart}_forecast_by_age where year <= 2040 group by all
        ) left join (
            select *, upper_95 - lower_95 as width from marts.{mart}_forecast
            where indicator = '{indicator}' and location_id <> 900
        ) using (location_id, model, year) where location_id <> 900""",
    )
    assert len(agree) > 100
    assert all(agree)


def test_2100_against_the_paper(real_warehouse):
    off = validation.populations(real_warehouse)[["S, % off", "A, % off"]].abs()
    assert off.loc[900].max() < 5
    assert off.to_numpy().max() < 10


@pytest.mark.skipif(not shutil.which("jags"), reason="JAGS is not installed")
def test_the_sampler_agrees_with_jags(real_warehouse, wpp2019):
    gaps = validation.against_jags(real_warehouse, wpp2019.history.net_rates, 1000)
    assert gaps["largest gap"].max() < 0.5
    assert gaps["median gap"][:3].max() < 0.06
    assert gaps["ratio of 80% widths"][:3].between(0.9, 1.1).all()


def test_datasets_that_are_not_a_world(real_warehouse):
    assert real_warehouse.execute("""
        select distinct dataset, is_rebalanced, world_parameters, fertility_dataset
        from marts.migration_models join marts.population_forecast using (dataset, model) order by 1
    """).fetchall() == [
        ("hmd", False, "fixed", "wpp2019"),
        ("sweden", False, "fixed", "sweden"),
        ("wpp2019", True, "estimated", "wpp2019"),
    ]
    ends = "select max(year) from marts.population_forecast group by dataset, location_id"
    assert set(column(real_warehouse, ends)) == {2100}


QUANTILES = {"lower_95": 1, "lower_80": 2, "median": 3, "upper_80": 4, "upper_95": 5}
CONVERGED = {"max_r_hat": 1.01, "min_effective_sample_size": 400}
GOOD_ROWS = {
    "population_forecast": QUANTILES,
    "population_forecast_by_age": QUANTILES,
    "migration_forecast": {**QUANTILES, "location_id": 4},
    "migration_forecast_by_age": QUANTILES,
    "migration_flow_rates": {"inflow_rate": 1, "outflow_rate": 0},
    "migration_models": CONVERGED,
    "migration_backtest_origins": CONVERGED,
    "masi": {
        "dataset": 0,
        "location_id": 4,
        "year": 1,
        "base_year": 1,
        "masi": 0.1,
        "masi_ratio": 1,
    },
}


@pytest.mark.parametrize(
    ("mart", "fault"),
    [
        ("population_forecast", {"median": 9}),
        ("population_forecast", {"lower_95": -1}),
        ("population_forecast", {"upper_95": "'inf'::double"}),
        ("migration_forecast", {"location_id": 900}),
        ("population_forecast_by_age", {"lower_95": -1}),
        ("migration_forecast_by_age", {"median": 9}),
        ("migration_flow_rates", {"outflow_rate": -1}),
        ("migration_models", {"max_r_hat": 1.2}),
        ("migration_models", {"min_effective_sample_size": 30}),
        ("migration_backtest_origins", {"max_r_hat": "null"}),
        ("masi", {"masi_ratio": 1.1}),
    ],
)
def test_data_tests_fail_on_bad_rows(mart, fault):
    [(test, definition)] = model_properties(mart)["data_tests"][-1].items()
    for row, failures in ((GOOD_ROWS[mart], 0), (GOOD_ROWS[mart] | fault, 1)):
        query = "select " + ", ".join(f'{value} as "{name}"' for name, value in row.items())
        assert len(failing_rows(test, query, **definition["arguments"])) == failures
