"""The years between the ends of the five-year periods."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.forecast.calendar_years import Guide, annual_stocks
from agewise.forecast.stocks import POAT
from agewise.forecast.tables.outlooks import prospects
from agewise.forecast.tables.results import results_table
from agewise.settings import Settings
from tests.forecast.conftest import (
    AGES,
    QUICK,
    invent_history,
    invent_outlook,
    release_of,
    results,
)


def oadr(population):
    return 100 * population[..., 65:].sum(axis=(-2, -1)) / population[..., 15:65].sum(axis=(-2, -1))


def straight(values):
    """What a line between every fifth year gives."""
    years = np.arange(len(values))
    return np.interp(years, years[::5], values[::5])


@pytest.mark.parametrize("rules", ["outlook", "welch"])
def test_a_large_cohort_turns_65_in_the_right_year(invent, rules):
    history = invent(places=1, is_world=False)
    start = 1e4 * np.exp(-((AGES / 85) ** 8)) * np.where(np.isin(AGES, [55, 64]), 2, 1)
    history.net_migration[:] = 0
    outlook = invent_outlook(history, population=np.tile(start, (1, 2, 1)))
    truth = outlook.population[0, :16]
    rows = results(release_of(history), outlook, end_year=2039, trajectories=400, rules=rules)
    rows = rows.query("kind == 'stock' and location_id == 1 and model == 'agnostic'")
    medians = rows.pivot(index="year", columns="indicator")["median"].loc[2025:]

    assert_allclose(medians.population, truth[1:].sum(axis=(1, 2)), rtol=0.005)
    assert_allclose(medians.oadr, oadr(truth[1:]), rtol=0.01)
    assert abs(straight(oadr(truth)) / oadr(truth) - 1).max() > 0.03


def test_the_threshold_spreads_as_a_random_walk_does():
    walks = 70 + np.cumsum(np.random.default_rng(1).normal(0, 0.2, (15, 20_000)), axis=0)
    ends = np.broadcast_to(walks[4::5], (1, 5, 3, 20_000)).astype(np.float32)
    flat = Guide(np.full((5, 16), 70.0), np.zeros(16), None, None)
    values = annual_stocks(ends, np.full((5, 3), 70.0), flat, 12, 100)
    assert_allclose(values[0, POAT].std(axis=1), walks[:12].std(axis=1), rtol=0.03)
    assert_allclose(values[:, :, 4::5], ends[:, :, :2], rtol=1e-6)


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    folder, history = tmp_path_factory.mktemp("kept"), invent_history()
    # The invented counts do not follow from the invented rates, which would pass for migration.
    for period in range(10):
        history.population[:, period + 1] = history.without_migration.survivors[:, period]
    sizes = history.population[:, 1:].sum(axis=(2, 3))
    history.net_migration[:] = sizes * np.random.default_rng(0).normal(0, 0.005, sizes.shape)
    results(release_of(history), trajectories_folder=folder, models=["agnostic"])
    return pd.read_parquet(folder / "d.parquet")


def test_intervals_open_from_the_origin_and_poadr_follows_its_threshold(kept):
    early = kept.query("location_id == 3 and year <= 2029")
    spread = early.groupby("year")[["population", "poat", "poadr"]].std()
    assert (spread.diff().dropna() > 0).all(axis=None)
    first = spread.iloc[0] / spread.iloc[-1]
    assert first.population == pytest.approx(0.2, abs=0.01)
    assert first.poadr == pytest.approx(0.2**0.5, abs=0.08)
    assert early.query("year == 2025")[["poat", "poadr"]].corr().iloc[0, 1] < -0.9


def test_each_flow_is_kept_once_and_calendar_periods_share_it_out(kept):
    one = kept.query("location_id == 3 and trajectory == 7").set_index("year")
    own = one.dropna(subset="end_year").set_index("end_year").net_migration
    assert own.index.tolist() == [2029, 2034, 2039, 2044]
    assert one.net_migration.count() == 4
    yearly = pd.Series(np.repeat(own.to_numpy() / 5, 5), range(2024, 2044))
    assert one.calendar_net_migration.dropna().to_dict() == pytest.approx(
        {end: yearly.loc[end - 5 : end - 1].sum() for end in (2030, 2035, 2040)}, rel=1e-4
    )


def test_each_place_runs_from_its_own_origin(invent):
    release = release_of(invent(places=4, is_world=False))
    release = replace(release, origin_years=np.array([2020, 2022, 2039, 2040, 2020]))
    outlook = invent_outlook(release.history, 25)
    alone = [(np.array([i]), type(outlook)(*(x[[i]] for x in outlook))) for i in (3, 1, 0, 2)]
    settings = Settings.model_validate({"forecast": QUICK | {"models": ["agnostic"]}}).forecast
    rows = results_table([prospects(release, alone, 15)], settings, 15).read_pandas()
    first_tfr = rows.query("indicator == 'tfr'").groupby("location_id")["median"].first()
    assert_allclose(first_tfr[:3], outlook.tfr[:3, 0], atol=0.01)

    def years(indicator):
        chosen = rows[(rows.indicator == indicator) & (rows.location_id < 900)]
        return chosen.groupby("location_id").year.agg(list).to_dict()

    assert years("oadr") == {1: [*range(2021, 2041)], 2: [*range(2023, 2041)], 3: [2040]}
    assert years("births")[3] == [2039, 2040]
    assert years("calendar_net_migration") == {1: [2025, 2030, 2035, 2040], 2: [2030, 2035, 2040]}
