"""The topic under other settings, computed from the demo's core marts without a build."""

import numpy as np
import pytest
from pydantic import ValidationError

from agewise.longevity.tables import assumptions
from agewise.longevity.tables.cost import longevity_results
from agewise.longevity.tables.labour import Labour
from agewise.mortality.settings import Mortality
from agewise.mortality.tables import history
from agewise.mortality.tables.chosen_model import mortality_paths
from agewise.mortality.tables.models import mortality_models
from agewise.mortality.tables.periods import choose_window
from agewise.mortality.tables.pooled import Pooling
from agewise.settings import Settings
from tests.overlay import overlay


@pytest.fixture
def run(demo_db, demo_warehouse):
    def mart(name):
        return demo_warehouse.table(f"marts.{name}")

    def fit(mortality, economy=None, life_tables="*"):
        settings = Settings(mortality=mortality, economy=economy or {})
        places = mart("locations").filter("iso3 in ('XAA', 'XAB')")
        tables = mart("life_tables").project(life_tables)
        abridged = mart("abridged_life_tables")
        sources = history.Sources(places, tables, mart("deaths"), abridged, None, None)
        models = mortality_models(sources, settings.mortality).read_all().sort_by("location_id")
        if economy is None:
            return models.to_pylist()
        pooling = Pooling(sources, places, settings.mortality)
        paths = mortality_paths(pooling, demo_warehouse.from_arrow(models)).read_all()
        with overlay(demo_db, settings) as warehouse:
            warehouse.from_arrow(paths).create("paths")
            warehouse.execute("create or replace view stored.mortality_paths as from main.paths")
            chosen = warehouse.sql("from marts.locations where iso3 in ('XAA', 'XAB')")
            results = longevity_results(
                assumptions.Sources(warehouse, chosen),
                Labour([], []),
                settings.economy,
                settings.mortality.last_forecast_year,
            ).read_all()
        return results.sort_by("location_id").to_pylist()

    return fit


def test_period_and_factors_can_be_set_for_one_place(run):
    first, second = run(
        {"first_fit_year": {"xaa": 1961}, "factors": {"XAB": 2}, "last_fit_year": 2012}
    )
    assert (first["first_fit_year"], first["last_fit_year"], first["periods"]) == (1961, 2012, 52)
    assert second["factors"] == 2
    assert second["first_fit_year"] in range(1972, 1993, 5)


def test_a_shock_in_years_left_out_changes_nothing(run):
    shock = "* replace (mx * if(year between 2020 and 2022, 1.3, 1) as mx)"
    settings = {"exclude_years": [2020, 2021, 2022], "last_fit_year": 2022}
    (calm, _), (shocked, _) = run(settings), run(settings, life_tables=shock)
    assert shocked["last_fit_year"] == 2019
    assert shocked["e0_array"] == calm["e0_array"]
    kept, _ = run({"last_fit_year": 2022}, life_tables=shock)
    assert kept["e0_array"][-5] < calm["e0_array"][-5] - 2


def test_a_fit_that_does_not_converge_gives_no_forecast_and_no_cost(run):
    for model in run({"max_iterations": 1}):
        assert model["status"] == "not_converged"
        assert model["index_forecasts"] == model["loadings"] == model["by_age"] == []
    for result in run({"max_iterations": 1}, {}):
        assert result["paths"] is None
        assert result["gap"].startswith("No mortality forecast")


def test_places_that_cannot_be_fitted_say_why(run):
    assert run({"last_fit_year": 1955})[0]["status"] == "too_few_years"
    assert run({"minimum_deaths": 1e12})[0]["status"] == "too_few_deaths"
    assert run({}, {"base_year": 1900})[0]["gap"] == "No population by age for 1900."


def test_needs_weights_raise_the_cost_and_equal_weights_do_not(run):
    def total(**economy):
        rates = {"sensitivity_growth_percent": [], "sensitivity_discount_percent": []}
        (value,) = run({}, economy | rates)[0]["valuations"]
        return (value["stable"] + value["transition"]) / value["constant_value"]

    heads = total()
    assert total(consumers="needs_weighted") < heads < 0
    assert total(consumers="needs_weighted", needs_weights={0: 2}) == pytest.approx(heads)


@pytest.mark.parametrize("base_year", [2005, 2015])
def test_the_base_year_may_lie_on_either_side_of_the_jump_off(run, demo_warehouse, base_year):
    result = run({"last_fit_year": 2010}, {"base_year": base_year})[0]
    actual = demo_warehouse.execute(
        "select population from marts.annual_totals where iso3 = 'XAA' and year >= ? order by year",
        [base_year],
    ).fetchnumpy()["population"]
    projected = [row["population"] for row in result["paths"][:3]]
    assert result["last_improvement_year"] == base_year + 40
    np.testing.assert_allclose(projected, actual[:3], rtol=0.01)


def test_five_year_periods_are_used_only_whole():
    settings = Mortality(exclude_years=[1992])
    window = choose_window(list(range(1950, 2020, 5)), 5, 1978, 2010, settings)
    assert window.years == (1980, 1985, 1995, 2000, 2005)
    assert window.steps.tolist() == [0, 1, 3, 4, 5]


@pytest.mark.parametrize(
    "sections",
    [
        {"economy": {"growth_percent": 2, "discount_percent": 2}},
        {"economy": {"needs_weights": {20: 1}}},
        {"mortality": {"first_fit_year": {"HUN": 2015}, "last_fit_year": 2010}},
        {"mortality": {"shortest_period": 50}},
    ],
)
def test_contradictory_settings_are_refused(sections):
    with pytest.raises(ValidationError):
        Settings(**sections)


def test_the_joint_likelihood_fits_closer(run):
    settings = {"factors": 1, "first_fit_year": 2010, "oldest_age": 60}
    conditional, joint = run(settings), run(settings | {"likelihood": "joint"})
    assert all(a["deviance"] < b["deviance"] for a, b in zip(joint, conditional, strict=True))
