"""The years between the ends of the five-year periods."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.demography.life_table import abridged_ages, life_table
from agewise.forecast.annual_path import Origin, annual_populations, in_groups
from agewise.forecast.calendar_years import POAT, Guide, every_year
from agewise.forecast.history import VitalRates
from agewise.forecast.vital_outlook import vital_outlook
from agewise.forecast.vital_paths import BOUND_SCORES
from tests.forecast.conftest import invent_history
from tests.forecast.test_results import release_of, results

AGES = np.arange(101)


def oadr(population):
    return 100 * population[..., 65:].sum(axis=(-2, -1)) / population[..., 15:65].sum(axis=(-2, -1))


def straight(values):
    """What a line between every fifth year gives."""
    years = np.arange(len(values))
    return np.interp(years, years[::5], values[::5])


def test_a_large_cohort_turns_65_in_the_right_year(invent):
    """The truth is a closed population with constant rates, aged year by year."""
    mx = np.tile(0.0005 + 3e-5 * np.exp(0.095 * (AGES + 0.5)), (2, 1))
    lived = np.exp(mx / 2 - np.cumsum(mx, axis=1))
    fertility = np.where((AGES >= 15) & (AGES < 50), 0.06, 0)
    truth = [1e4 * lived * np.where(np.isin(AGES, [55, 64]), 2, 1)]
    for _ in range(15):
        aged = np.roll(truth[-1], 1, axis=1) * lived / np.roll(lived, 1, axis=1)
        aged[:, -1] += truth[-1][:, -1] * np.exp(-mx[:, -1])
        aged[:, 0] = truth[-1][0] @ fertility / 2
        truth.append(aged)
    truth = np.array(truth)

    history = invent(places=1, is_world=False)
    history.population[:] = in_groups(truth[0])
    history.net_migration[:] = 0
    deaths, people = (np.add.reduceat(x, abridged_ages(), axis=1) for x in (mx * lived, lived))
    history.vital.mx[:], history.vital.fertility[:] = deaths / people, fertility[::5]
    constant = VitalRates(*(rates[:, -4:] for rates in history.vital))
    release = replace(release_of(history), origin=Origin(truth[:1], mx[None]), projected=constant)
    rows = results(release, end_year=2039, models=["agnostic"]).query("location_id == 1")
    medians = rows.query("kind == 'stock'").pivot(index="year", columns="indicator")["median"]

    assert_allclose(medians.population, truth[1:].sum(axis=(1, 2)), rtol=0.005)
    assert_allclose(medians.oadr, oadr(truth[1:]), rtol=0.01)
    assert abs(straight(oadr(truth)) / oadr(truth) - 1).max() > 0.04


@pytest.mark.parametrize("origin", [1959, 1984])
def test_cohorts_give_norway_s_years_from_every_fifth(shared, origin):
    def read(name):
        table = pd.read_csv(
            shared / f"data/hmd/NOR.{name}.txt", sep=r"\s+", skiprows=2, dtype={"Year": str}
        )
        rows = table[table.Year.between(str(origin), str(origin + 35))]
        counts = rows[["Female", "Male"]].to_numpy(float).reshape(-1, 111, 2).swapaxes(1, 2)
        return np.add.reduceat(counts, AGES, axis=-1)

    truth, deaths = read("Population"), read("Deaths_1x1")
    died, lived = (
        np.add.reduceat(x[:35].reshape(1, 7, 5, 2, -1).sum(axis=2), abridged_ages(), axis=-1)
        for x in (deaths, truth)
    )
    fertility = np.where((AGES >= 15) & (AGES < 50), 0.06, 0)[::5]
    central = VitalRates(died / lived, np.tile(fertility, (1, 7, 1)), np.full((1, 7), 1.05))
    targets = in_groups(truth[5::5, None])
    path = np.concatenate([truth[:1], *annual_populations(truth[:1], central, targets)])
    assert_allclose(in_groups(path[::5]), in_groups(truth[::5]))
    error, by_line = (abs(x - oadr(truth)).mean() for x in (oadr(path), straight(oadr(truth))))
    # What remains is the ages of migrants within their groups, and single years of deaths.
    assert error < 2 / 3 * by_line


def test_the_threshold_spreads_as_a_random_walk_does():
    walks = 70 + np.cumsum(np.random.default_rng(1).normal(0, 0.2, (12, 20_000)), axis=0)
    times = np.array([5, 10, 12])
    ends = np.broadcast_to(walks[times - 1], (1, 5, 3, 20_000)).astype(np.float32)
    flat = Guide(np.full((1, 1, 5, 13), 70.0), np.zeros((1, 1, 13)), 100)
    values = every_year(ends, times, flat, 0)
    assert_allclose(values[0, POAT].std(axis=1), walks.std(axis=1), rtol=0.03)
    assert np.array_equal(values[:, :, times - 1], ends)


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kept")
    release = release_of(invent_history())
    # Mortality is given the spread of a typical country, so that it is what moves POADR.
    mx = vital_outlook(release.history.vital, 2024, 4).central.mx
    spread = 1.1 * np.sqrt(np.arange(1, 5))[:, None, None] * BOUND_SCORES
    release.bounds.e0[:] = life_table(mx, abridged_ages()).e0[..., None] + spread
    results(release, trajectories_folder=folder, models=["agnostic"])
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
    rows = results(release, models=["agnostic"])

    def years(indicator):
        chosen = rows[(rows.indicator == indicator) & (rows.location_id < 900)]
        return chosen.groupby("location_id").year.agg(list).to_dict()

    assert years("oadr") == {1: [*range(2021, 2041)], 2: [*range(2023, 2041)], 3: [2040]}
    assert years("calendar_net_migration") == {1: [2025, 2030, 2035, 2040], 2: [2030, 2035, 2040]}
