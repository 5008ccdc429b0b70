"""From a release's arrays to the rows of the marts, without dbt."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from agewise.errors import AgewiseError
from agewise.forecast.history import VitalRates
from agewise.forecast.tables.backtests import backtest_table
from agewise.forecast.tables.inputs import Release
from agewise.forecast.tables.results import results_table
from agewise.forecast.vital_outlook import Bounds
from agewise.settings import Settings

QUICK = {"trajectories": 40, "iterations": 40, "max_iterations": 40, "end_year": 2040}


def release_of(history, steps=4):
    places = len(history.population)
    unknown = (np.full((places, steps, *rates.shape[2:]), np.nan) for rates in history.vital)
    bounds = Bounds(np.full((places, steps, 4), np.nan), np.full((places, steps, 2, 4), np.nan))
    ids, world = np.array([*range(1, places + 1), 900]), np.ones((1, places))
    return Release(
        "d", ids, np.full(places + 1, 2024), False, world, history, VitalRates(*unknown), bounds
    )


def results(release, threads=1, **chosen):
    settings = Settings.model_validate({"forecast": QUICK | chosen, "build": {"threads": threads}})
    return results_table(
        [release], settings.forecast, settings.ageing.remaining_years
    ).read_pandas()


def test_the_seed_alone_decides_the_tables(invent):
    release = release_of(invent())
    one = results(release, trajectories=600)
    pd.testing.assert_frame_equal(one, results(release, 4, trajectories=600), check_exact=True)
    assert not one.equals(results(release, trajectories=600, seed=2))


def test_kept_trajectories_give_the_quantiles(invent, tmp_path):
    rows = results(release_of(invent()), trajectories_folder=tmp_path / "new")
    kept = pd.read_parquet(tmp_path / "new" / "d.parquet")
    key = ["location_id", "model", "year"]
    expected = kept.groupby(key).poadr.quantile(0.9)
    stored = rows[rows.indicator == "poadr"].set_index(key).upper_80.sort_index()
    assert stored.index.tolist() == expected.index.tolist()
    assert stored.tolist() == pytest.approx(expected.tolist(), rel=1e-6)
    assert sorted(set(kept.year)) == list(range(2025, 2041))
    sums = kept.groupby([kept.location_id == 900, "model", "year", "trajectory"]).population.sum()
    assert sums[False].tolist() == pytest.approx(sums[True].tolist(), rel=1e-5)


def test_a_folder_that_cannot_be_made_is_named(invent, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(AgewiseError, match="trajectories_folder"):
        results(release_of(invent()), trajectories_folder=tmp_path / "file")


def test_mid_year_populations_are_moved_to_1_january(invent):
    release = release_of(invent())
    world = "location_id == 900 and indicator == 'population' and model == 'agnostic'"
    fixed = {"uncertain_fertility": False, "uncertain_mortality": False}
    at_ends = results(release, **fixed).query(f"{world} and year % 5 == 4")
    moved = results(replace(release, is_mid_year=True), **fixed).query(world)
    first, second = at_ends["median"][:2]
    assert moved["median"].iloc[1] == pytest.approx(0.1 * first + 0.9 * second, rel=1e-4)
    assert set(at_ends.uncertainty_sources) == {"migration"}
    assert at_ends.upper_95.iloc[0] == pytest.approx(at_ends.lower_95.iloc[0], rel=1e-6)


def test_odd_places_give_numbers(invent):
    history = invent()
    history.population[0, :, :, 12:] = 0
    history.population[1] *= 5 / history.population[1, -1].sum()
    history.net_migration[1] = 0
    history.vital.mx[1, :, :, :12] = 0
    history.vital.mx[2, -1] *= 30
    history.vital.fertility[3] = 0
    history.net_migration[4, -1] = history.population[4, -1].sum()
    for values in (history.population[:, 1:], history.net_migration, *history.vital):
        values[5, :-1] = np.nan
    rows = results(release_of(history)).query("kind in ['stock', 'flow']")
    assert len(rows) == 13 * 3 * (5 * 16 + 2 * 4 + 2 * 3)
    assert np.isfinite(rows[["median", "lower_95", "upper_95"]]).all(axis=None)
    scores = backtest_table(
        [release_of(history)], Settings.model_validate({"forecast": QUICK}).forecast
    )
    assert np.isfinite(scores.read_pandas()[["mae", "coverage_80"]].sum(axis=1, min_count=1)).all()


def test_a_short_history_has_no_backtest(invent):
    assert backtest_table([release_of(invent(periods=3))], Settings().forecast).read_pandas().empty
