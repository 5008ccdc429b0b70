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
    paper = np.array(validation.PAPER_MAE["standardised"])
    # Ten years ahead the paper's model misses the aim of 0.25; see docs/validation.md.
    assert np.all(scores.MAE["standardised"] < paper + np.array([0.25, 0.4, 0.25, 0.25]))
    assert scores.coverage["standardised"].between(89, 97).all()
    assert np.all(scores.MAE["recency_weighted"] < scores.MAE["standardised"])
    assert scores.MAE["persistence"].tolist() == pytest.approx([4.22, 5.31, 5.18, 4.87], abs=0.006)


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
    "migration_forecast": {**QUANTILES, "location_id": 4},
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
