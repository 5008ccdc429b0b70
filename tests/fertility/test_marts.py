"""The published forecast and backtest."""

import numpy as np
import pytest

from validation import fertility
from validation.fertility_data import wpp_table


@pytest.mark.parametrize("name", ["real_warehouse", "offices_warehouse", "demo_warehouse"])
def test_every_place_with_fertility_is_forecast_from_its_last_year_to_2150(request, name):
    spans = request.getfixturevalue(name).execute(
        """with observed as (
            select dataset, location_id, max(year) as last_year from marts.projection_fertility
            where not is_projection and level_source <> 'nearest_births' group by all
        )
        select last_year, min(year), max(year), count(year)
        from observed left join marts.fertility_forecast using (dataset, location_id)
        group by dataset, location_id, last_year"""
    )
    found = set(spans.fetchall())
    assert found
    assert found == {(last, last + 1, 2150, 2150 - last) for last, *_ in found}


def test_the_rates_by_age_give_the_tfr_and_the_mean_age(real_warehouse):
    [differences] = real_warehouse.execute(
        """select max(abs(total - tfr)), max(abs(mean - mean_age_at_birth)) from (
            select dataset, location_id, year, sum(fertility_rate) as total,
                sum(fertility_rate * (age + 0.5)) / total as mean
            from marts.forecast_fertility_rates group by all
        ) join marts.fertility_forecast using (dataset, location_id, year)"""
    ).fetchall()
    assert max(differences) < 1e-4


def test_a_five_year_release_starts_from_its_last_period(real_warehouse):
    starts = real_warehouse.execute(
        """select location_id, starting_tfr from marts.fertility_forecast
        where dataset = 'wpp2019' and year = 2020 and iso3 in ('IND', 'KOR', 'NER')"""
    ).fetchnumpy()
    published = wpp_table(2019).loc[starts["location_id"], 2015]
    np.testing.assert_allclose(starts["starting_tfr"], published, rtol=0.001)
    assert len(published) == 3


def test_the_backtest_of_no_change_is_that_of_the_uns_file(real_warehouse):
    held, ours = real_warehouse.execute(
        """select mean_absolute_error, forecasts from marts.fertility_backtest
        where dataset = 'wpp2019' and horizon_years = 10 order by model"""
    ).fetchall()
    tfr = wpp_table(2019).loc[:, 1985:].to_numpy()
    errors = np.abs(tfr[:, 2:] - tfr[:, :-2])
    assert held == (pytest.approx(errors.mean(), rel=0.001), errors.size)
    assert ours[0] < 0.5 * held[0]
    assert ours[1] == held[1]


def test_the_hmds_intervals_hold(real_warehouse):
    coverage = real_warehouse.execute(
        """select coverage_95 from marts.fertility_backtest
        where dataset = 'hmd' and model = 'pooled'"""
    ).fetchnumpy()["coverage_95"]
    assert len(coverage) == len(fertility.HORIZONS)
    assert coverage.min() >= 90


def test_greenlands_small_places_start_nearer_their_recent_means_than_their_last_years(
    offices_warehouse,
):
    starts, last, means = np.transpose(
        offices_warehouse.execute(
            """select any_value(starting_tfr), arg_max(past.tfr, past.year), avg(past.tfr)
            from marts.fertility_forecast
            join marts.annual_totals as past using (dataset, location_id)
            where dataset = 'greenland' and past.year > 2015 group by location_id"""
        ).fetchall()
    )
    assert len(starts) == 5
    assert np.abs(starts - means).mean() < 0.5 * np.abs(last - means).mean()
