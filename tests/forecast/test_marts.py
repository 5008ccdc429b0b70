"""The forecast's marts, in the demo world and on the real data."""

import shutil

import numpy as np
import pytest

from agewise.forecast.model import WORLD_PRIOR, Model, Sampling, fit
from agewise.forecast.settings import Forecast
from agewise.forecast.tables.inputs import read_release
from agewise.forecast.tables.outlooks import with_outlook
from agewise.forecast.tables.results import results_table
from tests.overlay import overlay
from tests.support import failing_rows, model_properties
from validation import forecast as validation
from validation.forecast_data import read_wpp2019


@pytest.fixture(scope="module")
def wpp2019(shared):
    return read_wpp2019(shared / "data")


@pytest.fixture(scope="module")
def default_scores(real_warehouse):
    """The real warehouse follows Welch's rules, so those of the outlook run on its arrays."""
    return validation.default_backtest(real_warehouse, "wpp2019", "hmd")


def default_forecast(warehouse, dataset, end_year, **chosen):
    settings = Forecast(models=("standardised",), end_year=end_year, **chosen)
    prospects = with_outlook(warehouse, read_release(warehouse, dataset), end_year, 15)
    return results_table([prospects], settings, 15).read_all()


def column(warehouse, query):
    return [value for (value,) in warehouse.execute(query).fetchall()]


def test_an_annual_release_runs_from_its_last_estimate(demo_warehouse):
    years = "select distinct year from marts.{}_forecast where indicator = '{}' order by year"
    for mart, indicator, expected in (
        ("population", "poadr", range(2025, 2101)),
        ("population", "births", range(2024, 2101)),
        ("migration", "immigration", range(2029, 2105, 5)),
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
    direct = fit(wpp2019.history, Model(True), Sampling(iterations=20, max_iterations=20))
    stored = column(
        real_warehouse,
        """
        select inflow_rate from marts.migration_flow_rates
        where dataset = 'wpp2019' and model = 'standardised' order by location_id, year
    """,
    )
    assert stored == pytest.approx(200 * direct.rates.inflow.ravel(), rel=1e-5)


def test_the_fixed_world_prior_is_the_posterior_mean_up_to_2000(wpp2019):
    posterior = fit(wpp2019.history.until(10), Model(False), Sampling()).posterior
    assert posterior.world.mean(axis=(1, 2)) == pytest.approx(WORLD_PRIOR, rel=0.1)


def test_the_backtest_by_the_paper_s_rules(real_warehouse):
    scores = validation.backtest(real_warehouse).set_index(["model", "years"])
    assert scores.MAE["persistence"].tolist() == pytest.approx([4.22, 5.31, 5.18, 4.87], abs=0.006)
    # An independent trial of the same model on the same files, which the paper's rates are not.
    assert scores.MAE["agnostic"].tolist() == pytest.approx([3.75, 4.30, 3.61, 3.03], rel=0.03)
    ratios = scores.MAE["standardised"] / scores.MAE["persistence"]
    assert ratios.tolist() == pytest.approx([0.88, 0.74, 0.68, 0.60], abs=0.08)
    assert scores.coverage["standardised"].tolist() == pytest.approx([93, 90, 92, 94], abs=3)


def test_migration_about_the_outlook_beats_persistence_as_the_paper_does(default_scores):
    scores = validation.migration_scores(default_scores[default_scores.indicator.isna()])
    world, hmd = (scores[scores.dataset == name] for name in ("wpp2019", "hmd"))
    assert np.all(world.ratio <= np.array([0.88, 0.74, 0.68, 0.60]) + 0.02)
    assert world["95% coverage"].between(89, 98).all()
    assert hmd.MAE.mean() <= 2.93


def test_intervals_cover_what_came_about(default_scores):
    scores = (
        validation.stock_scores(default_scores).set_index(["dataset", "indicator"]).sort_index()
    )
    covered = scores["95% coverage"]
    assert len(covered["wpp2019"]) == 6
    assert covered["wpp2019"].between(90, 98).all()
    # Over 20 years the HMD has only eight forecasts, all from one spell of rising immigration.
    at_10, at_20 = covered["hmd", "population"]
    assert at_10 >= 85
    assert at_20 >= 75


FROM_THE_OUTLOOK = """
    select dataset, abs(median / population - 1) from (
        select *, min(year) over (partition by dataset, location_id) as first_year from {}
        where indicator = 'population' and model = 'standardised'
    ) join marts.outlook using (dataset, location_id, year) where year = first_year + 34
"""


def test_the_median_is_within_2_per_cent_of_the_outlook_after_35_years(
    offices_warehouse, real_warehouse
):
    found = offices_warehouse.sql(FROM_THE_OUTLOOK.format("marts.population_forecast")).fetchall()
    hmd = real_warehouse.from_arrow(default_forecast(real_warehouse, "hmd", 2060))
    found += hmd.query("hmd_forecast", FROM_THE_OUTLOOK.format("hmd_forecast")).fetchall()
    assert {"greenland", "nz", "student_town", "hmd"} <= {dataset for dataset, _ in found}
    assert max(gap for _, gap in found) < 0.02


def test_the_thresholds_of_small_places_do_not_leap(offices_warehouse):
    changes = column(
        offices_warehouse,
        """select abs(median - lag(median) over (partition by location_id, model order by year))
        as change from marts.population_forecast
        where dataset = 'greenland' and indicator = 'poat' qualify change is not null""",
    )
    assert len(changes) == 5 * 3 * 78
    assert max(changes) < 1


def test_no_large_country_s_forecast_is_beyond_belief(real_db, real_warehouse, shared):
    with overlay(real_db) as warehouse:
        rows = default_forecast(warehouse, "wpp2019", 2100, trajectories=300)
        warehouse.register("forecast_rows", rows)
        for mart, kind in (("population_forecast", "stock"), ("migration_forecast", "flow")):
            warehouse.execute(f"""create or replace view marts.{mart} as
                select forecast_rows.*, location_name, iso3 from forecast_rows
                join marts.locations using (dataset, location_id) where kind = '{kind}'""")
        assert len(column(warehouse, "select distinct iso3 from marts.migration_forecast")) > 195
        large = "select location_id from marts.annual_totals where year = 2020 and population > 1e6"
        listed = {
            name: warehouse.sql((shared / "plausibility" / f"{name}.sql").read_text())
            .filter(f"location_id in ({large})")
            .project("location_id, figure")
            .fetchall()
            for name in (
                *("population_bounds_explode", "gulf_workers_age_in_place", "immigration_fades"),
                *("threshold_runs_away", "migration_sign_flips"),
            )
        }
    # The UN itself has Venezuela's refugees return, and South Africa's immigration fade.
    ((returning, fading),) = real_warehouse.sql("""
        select avg(net_migration) filter (location_id = 862 and year between 2020 and 2024),
            avg(1000 * net_migration / population)
            filter (location_id = 710 and year between 2065 and 2069)
        from marts.annual_totals where dataset = 'wpp2019'
    """).fetchall()
    assert listed.pop("migration_sign_flips") == [(862, pytest.approx(returning, rel=0.1))]
    assert listed.pop("immigration_fades") == [(710, pytest.approx(fading, abs=0.25))]
    assert listed == {name: [] for name in listed}


def test_vast_upper_bounds_have_a_caution(real_warehouse, shared):
    """By the paper's rules, migration compounds in the Gulf."""
    query = (shared / "plausibility" / "population_bounds_explode.sql").read_text()
    found = real_warehouse.sql(query).project("dataset, location_id").fetchall()
    cautioned = (
        "select dataset, location_id from marts.cautions where reason = 'upper_bound_explodes'"
    )
    assert ("wpp2019", 784) in found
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
    "migration_forecast": {**QUANTILES, "location_id": 4, "indicator": "'net_migration'"},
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


PLACE = "select 'd' as dataset, 4 as location_id"


@pytest.mark.parametrize(
    ("indicator", "median", "failures"),
    [("tfr", 1.505, 0), ("tfr", 1.55, 1), ("e0_male", 78, 0), ("e0_female", 78, 1)],
)
def test_a_median_that_leaves_the_outlook_is_caught(indicator, median, failures):
    row = f"""{PLACE}, 'm' as model, 2030 as year, '{indicator}' as indicator, {median} as median,
        median - 0.5 as lower_95, median + 0.5 as upper_95"""
    outlook = f"({PLACE}, 2030 as year, 1.5 as tfr, 83 as e0_female, 78 as e0_male)"
    arguments = {"outlook": outlook, "places": f"({PLACE})", "trajectories": 1000}
    assert len(failing_rows("medians_follow_outlook", row, **arguments)) == failures


@pytest.mark.parametrize(
    ("rules", "emigration", "failures"),
    [
        *(("outlook", "20, 30, 45", 0), ("outlook", "20, 32, 45", 1), ("outlook", "22, 30, 45", 1)),
        *(("welch", "20, 32, 45", 0), ("welch", "-1, 30, 45", 1), ("welch", "70, 80, 90", 1)),
        ("welch", "null, null, null", 1),
    ],
)
def test_flows_that_contradict_each_other_are_caught(rules, emigration, failures):
    rows = f"""{PLACE}, 'm' as model, 2030 as year, * from (
        values ('immigration', 40, 60, 90), ('emigration', {emigration}),
            ('net_migration', -5, 30, 70)
    ) as flows (indicator, lower_95, median, upper_95)"""
    arguments = {"places": f"({PLACE})", "rules": f"'{rules}'"}
    assert len(failing_rows("flows_agree", rows, **arguments)) == failures
