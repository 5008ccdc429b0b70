"""The default model, on the real rows of a warehouse that was built with the paper's."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pytest

from agewise.demography.life_table import life_table
from agewise.mortality.settings import Mortality
from agewise.mortality.tables.backtest import pooled_scores
from agewise.mortality.tables.pooled import pooled_paths
from agewise.settings import Settings, setting_rows
from validation.mortality import pooled_backtest, pooling


def test_wpp_2019_from_2000(real_warehouse):
    scores = pooled_backtest(real_warehouse, "wpp2019", 2000)
    assert scores["mean absolute error"] <= 1.75
    assert 74 <= scores["80% coverage"] <= 86
    assert 91 <= scores["95% coverage"] <= 98


@pytest.mark.parametrize("lenders", ["true", "false"], ids=["a release", "stored parameters"])
def test_hmd_from_2000(real_warehouse, lenders):
    scores = pooled_backtest(real_warehouse, "hmd", 2000, lenders=lenders)
    assert scores["mean absolute error"] <= 0.97
    assert scores["95% coverage"] >= 88


@pytest.mark.parametrize("dataset", ["wpp2019", "hmd"])
def test_nothing_after_the_origin_enters_the_forecast(real_warehouse, dataset):
    def forecast(changed_from):
        chosen = pooling(
            real_warehouse, f"dataset = '{dataset}' and iso3 = 'JPN'", last_fit_year=1999
        )
        for name, year in (("life_tables", "year"), ("abridged_life_tables", "start_year")):
            rows = getattr(chosen.sources, name)
            changed = f"* replace (if({year} >= {changed_from}, ex * 1.1, ex) as ex)"
            object.__setattr__(chosen.sources, name, rows.project(changed))
        return next(pooled_paths(chosen)).e0

    assert np.array_equal(forecast(2000), forecast(9999))
    assert not np.array_equal(forecast(1995), forecast(9999))


def test_a_backtest_is_left_out_where_only_later_parameters_are_stored(real_warehouse):
    def scored(year):
        chosen = pooling(real_warehouse, "dataset = 'hmd' and iso3 = 'SWE'", last_fit_year=year)
        return list(pooled_scores(chosen))

    assert not scored(1950)
    assert pa.concat_tables(scored(1975)).num_rows == 2


@pytest.fixture(scope="module")
def world(real_warehouse):
    paths = list(pooled_paths(pooling(real_warehouse, "dataset = 'wpp2019'")))
    shown = paths[0].years <= 2100
    return [np.concatenate([getattr(x, name)[:, shown] for x in paths]) for name in ("e0", "mx")]


def test_every_country_has_a_believable_life_expectancy(world):
    e0, _ = world
    assert len(e0) == 201
    assert (e0[:, -1, :, 0] > e0[:, 0, :, 0] + 5).all()
    assert e0[:, -1, :, 0].max() < 102
    assert (e0[:, -1, :, 4] - e0[:, -1, :, 1]).min() > 4
    assert (e0[:, :, 0, 0] > e0[:, :, 1, 0]).all()


def test_womens_lower_bound_gains_by_2100_nearly_everywhere(world):
    e0, _ = world
    assert np.mean(e0[:, -1, 0, 1] > e0[:, 0, 0, 0]) > 0.97


def test_age_patterns_stay_sensible_for_a_century(world):
    e0, mx = world
    np.testing.assert_allclose(life_table(mx[:, ::10]).e0, e0[:, ::10, :, 0], rtol=1e-7)
    last = mx[:, -1]
    assert (np.diff(last[..., 40:96:5]) > 0).all()
    assert (last[..., 0] > last[..., 10]).all()
    male_over_female = last[:, 1, 15:90] / last[:, 0, 15:90]
    assert 1 < male_over_female.min() < male_over_female.max() < 8
    # No age jumps from one year to the next, not even as a war ends.
    assert np.abs(np.diff(np.log(mx), axis=1)).max() < 0.35


def test_one_country_borrows_from_a_release_or_else_from_stored_parameters(real_warehouse):
    borrowed, stored = (
        next(pooled_paths(pooling(real_warehouse, "dataset = 'sweden'", lenders)))
        for lenders in ("true", "dataset = 'sweden'")
    )
    assert (borrowed.pool, stored.pool) == ("wpp2024", "stored")
    assert borrowed.e0[0, 30, :, 0] == pytest.approx(stored.e0[0, 30, :, 0], abs=1.5)


def test_a_crisis_among_the_breaks_is_over_in_the_first_forecast_year(real_warehouse):
    """British e0 fell by over a year in 2020, and was hardly higher in 2021."""
    here = "dataset = 'hmd' and iso3 = 'GBR'"
    chosen = pooling(real_warehouse, here, last_fit_year=2021)
    paths, unaware = (next(pooled_paths(x)) for x in (chosen, replace(chosen, breaks=None)))
    before = next(pooled_paths(pooling(real_warehouse, here, last_fit_year=2019))).e0[0, 0, :, 0]
    assert paths.last_calm_year == 2019
    assert paths.e0[0, 1, :, 0] == pytest.approx(before, abs=0.4)
    assert (unaware.e0[0, 1, :, 0] < paths.e0[0, 1, :, 0] - 0.3).all()


def test_years_that_are_left_out_move_the_start_back(real_warehouse):
    here = "dataset = 'hmd' and iso3 = 'GBR'"
    paths = next(pooled_paths(pooling(real_warehouse, here, exclude_years=[2020, 2021, 2022])))
    observed = real_warehouse.sql(
        f"select mx from marts.life_tables where {here} and year = 2019 and sex <> 'both' "
        "order by sex, age"
    ).fetchnumpy()["mx"]
    assert paths.years[0] == 2019
    assert paths.mx[0, 0].ravel() == pytest.approx(observed, rel=1e-4)


@pytest.mark.parametrize(
    ("given", "model"),
    [
        ({}, "pooled"),
        ({"last_fit_year": 2010, "exclude_years": [2020]}, "pooled"),
        ({"factors": 2}, "common_factor"),
        ({"max_factors": 6}, "common_factor"),
        ({"factors": 2, "model": "pooled"}, "pooled"),
    ],
)
def test_the_papers_own_settings_choose_its_model_and_the_choice_is_kept(given, model):
    settings = Settings.model_validate({"mortality": given})
    assert settings.mortality.chosen_model == model
    assert Mortality(**settings.mortality.model_dump()).chosen_model == model
    is_stored = {key: not is_default for key, _, is_default in setting_rows(settings)}
    assert is_stored["mortality.model"] == bool(settings.mortality.model)
