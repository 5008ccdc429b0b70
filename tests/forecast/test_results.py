"""From a release's arrays to the rows of the marts, without dbt."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.errors import AgewiseError
from agewise.forecast import batches
from agewise.forecast.tables.backtests import backtest_table
from agewise.settings import Settings
from tests.forecast.conftest import AGES, QUICK, invent_outlook, release_of, results


def by_year(rows, column="median", model="standardised"):
    chosen = rows[rows.kind.isin(["stock", "flow"]) & (rows.model == model)]
    return chosen.pivot(index=["indicator", "location_id"], columns="year", values=column)


def test_the_seed_alone_decides_the_tables(invent, monkeypatch):
    monkeypatch.setattr(batches, "PLACE_TRAJECTORIES", 2000)
    release = release_of(invent())
    one = results(release, trajectories=900)
    four = results(release, threads=4, trajectories=900)
    pd.testing.assert_frame_equal(one, four, check_exact=True)
    assert not one.equals(results(release, trajectories=900, seed=2))


@pytest.mark.parametrize("model", ["agnostic", "standardised", "recency_weighted"])
@pytest.mark.parametrize("is_world", [True, False])
def test_the_medians_are_the_outlook(invent, model, is_world):
    history = invent(is_world=is_world)
    outlook = invent_outlook(history, 40)
    rows = results(release_of(history), outlook, trajectories=1000, end_year=2060, models=[model])
    medians = by_year(rows, model=model).drop(900, level=1)

    def found(indicator):
        return medians.loc[indicator].dropna(axis=1)

    assert_allclose(found("population"), outlook.population[:, 1:37].sum(axis=(2, 3)), rtol=0.02)
    assert_allclose(found("tfr"), outlook.tfr[:, :37], atol=0.001)
    assert_allclose(found("e0_female"), outlook.e0[:, :37, 0], atol=0.01)
    assert_allclose(found("e0_male"), outlook.e0[:, :37, 1], atol=0.01)
    for name in ("births", "deaths"):
        assert_allclose(found(name), getattr(outlook, name)[:, :37], rtol=0.025)
    for name in ("immigration", "emigration"):
        in_periods = getattr(outlook, name).reshape(12, 8, 5).sum(axis=2)
        upper = by_year(rows, "upper_95", model).loc[name].drop(900).dropna(axis=1)
        assert (abs(found(name) - in_periods) < 0.05 * (upper - in_periods)).all(axis=None)


def test_tfr_and_e0_have_the_outlook_s_bounds_in_each_year(invent):
    history = invent()
    outlook = invent_outlook(history)
    rows = results(release_of(history), outlook, trajectories=4000, models=["standardised"])
    for bound, name in enumerate(("lower_95", "lower_80", "upper_80", "upper_95")):
        bounds = by_year(rows, name).drop(900, level=1).loc[:, :2040]
        for indicator, central, given in (
            ("tfr", outlook.tfr, outlook.tfr_bounds[..., bound]),
            ("e0_male", outlook.e0[..., 1], outlook.e0_bounds[..., 1, bound]),
        ):
            distance = bounds.loc[indicator] - central[:, :17]
            assert_allclose(distance, (given - central)[:, :17], rtol=0.1)


def test_a_region_s_rates_come_from_its_summed_counts(invent):
    history = invent()
    outlook = invent_outlook(history)
    world = by_year(results(release_of(history), outlook)).xs(900, level=1)[2030]
    women = outlook.population[:, 6:8, 0].mean(axis=1)
    tfr = ((women * outlook.fertility[:, 6]).sum(axis=0) / women.sum(axis=0)).sum()
    assert world.tfr == pytest.approx(tfr, abs=0.01)
    assert abs(outlook.tfr[:, 6].mean() - tfr) > 0.05
    assert world.births == pytest.approx(outlook.births[:, 6].sum(), rel=0.01)


def test_students_keep_coming_and_leaving(invent):
    history = invent(places=1, is_world=False)
    town = 1000 * np.exp(-((AGES / 85) ** 8)) + 4000 * np.isin(AGES, range(18, 22))
    history.population[:] *= 2 * town.sum() / history.population[:, -1].sum()
    history.net_migration[:] = 0
    students = np.tile(4000.0 * (AGES == 18) - 4000.0 * (AGES == 22), (1, 2, 1))
    outlook = invent_outlook(history, 40, np.tile(town, (1, 2, 1)), students)
    rows = results(release_of(history), outlook, trajectories=400, end_year=2060)
    last = rows.query("kind == 'population_by_age' and location_id == 1 and year == 2060")
    expected = np.add.reduceat(outlook.population[0, 36], AGES[::5], axis=-1)
    for sex, medians in zip(last.sex, last.median_by_age, strict=True):
        assert_allclose(medians[:16], expected[int(sex == "male"), :16], rtol=0.02)


@pytest.mark.parametrize("rules", ["outlook", "welch"])
def test_kept_trajectories_give_the_quantiles_and_their_accounts_close(invent, tmp_path, rules):
    rows = results(release_of(invent()), trajectories_folder=tmp_path / "new", rules=rules)
    kept = pd.read_parquet(tmp_path / "new" / "d.parquet")
    key = ["location_id", "model", "year"]
    for indicator in ("poadr", "births", "e0_male"):
        expected = kept.groupby(key)[indicator].quantile(0.9)
        stored = rows[(rows.indicator == indicator) & (rows.year > 2024)].set_index(key).upper_80
        assert stored.sort_index().index.tolist() == expected.index.tolist()
        assert stored.sort_index().tolist() == pytest.approx(expected.tolist(), rel=1e-6)
    assert sorted(set(kept.year)) == list(range(2025, 2041))
    sums = kept.groupby([kept.location_id == 900, "model", "year", "trajectory"]).population.sum()
    assert sums[False].tolist() == pytest.approx(sums[True].tolist(), rel=1e-5)

    paths = kept.pivot(index=["location_id", "model", "trajectory"], columns="year")
    natural = (paths.births - paths.deaths).loc[:, 2029:2033].sum(axis=1)
    end = paths.population[2029] + natural + paths.net_migration[2034]
    assert_allclose(end, paths.population[2034], rtol=0.001)
    flows = kept.dropna(subset="net_migration")
    assert (flows[["immigration", "emigration"]] >= 0).all(axis=None)
    assert_allclose(flows.immigration, flows.emigration + flows.net_migration, rtol=1e-5, atol=0.1)


def test_a_folder_that_cannot_be_made_is_named(invent, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(AgewiseError, match="trajectories_folder"):
        results(release_of(invent()), trajectories_folder=tmp_path / "file")


def test_fertility_and_mortality_can_be_held_to_their_centres(invent):
    rows = results(release_of(invent()), uncertain_fertility=False, uncertain_mortality=False)
    assert set(rows.uncertainty_sources.dropna()) == {"migration"}
    widths = by_year(rows, "upper_95") - by_year(rows, "lower_95")
    assert widths.loc[["tfr", "e0_female", "e0_male", "poat"]].max(axis=None) < 1e-4
    assert widths.loc["population"].drop(900).min(axis=None) > 1


def test_a_year_between_two_counts_needs_no_events(invent):
    history = invent()
    outlook = invent_outlook(history)
    whole = by_year(results(release_of(history), outlook))
    for values in (outlook.net_migration, outlook.births, outlook.deaths, outlook.mx, outlook.e0):
        values[2, 0] = np.nan
    found = by_year(results(release_of(history), outlook))
    for indicator in ("population", "births", "deaths"):
        assert_allclose(found.loc[indicator], whole.loc[indicator], rtol=0.015)


def test_a_place_without_an_outlook_is_left_out_with_its_regions(invent):
    history = invent()
    outlook = invent_outlook(history)
    largest = history.population[:, -1].sum(axis=(1, 2)).argmax()
    outlook.population[largest, 3:] = np.nan
    rows = results(release_of(history), outlook).query("kind == 'stock'")
    assert set(rows.location_id) == set(range(1, 13)) - {largest + 1}


@pytest.mark.parametrize("rules", ["outlook", "welch"])
def test_odd_places_give_numbers(invent, rules):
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
    outlook = invent_outlook(history)
    for values in (outlook.fertility, outlook.tfr, outlook.tfr_bounds):
        values[3] = 0
    outlook.immigration[6] = outlook.emigration[6] = np.nan
    rows = results(release_of(history), outlook, rules=rules).query("kind in ['stock', 'flow']")
    assert len(rows) == 13 * 3 * (5 * 16 + 5 * 17 + 4 * 4 + 4 * 3)
    assert np.isfinite(rows[["median", "lower_95", "upper_95"]]).all(axis=None)
    settings = Settings.model_validate({"forecast": QUICK | {"rules": rules}}).forecast
    scores = backtest_table([release_of(history)], settings).read_pandas()
    assert np.isfinite(scores[["mae", "coverage_80"]].sum(axis=1, min_count=1)).all()


def test_a_short_history_has_no_backtest(invent):
    assert backtest_table([release_of(invent(periods=3))], Settings().forecast).read_pandas().empty
