"""The forecast on real data: against the UN's own record, and out of sample."""

import numpy as np
import pytest

from agewise.demography.stored_pools import stored_set
from agewise.fertility.starting_level import starting_levels
from validation import fertility
from validation.fertility_data import annual_history, wpp_table
from validation.fertility_parameters import fertility_files

pytestmark = pytest.mark.usefixtures("shared")
ERROR, COVERAGES = "mean absolute error", ["80% coverage", "95% coverage"]


def test_against_the_uns_forecasts_of_2012_and_2015():
    record = fertility.record()
    un, ours, held = (record.xs(x, level="forecast") for x in ("UN", "agewise", "no change"))
    # The scoring agrees with an independent one of the same files.
    np.testing.assert_allclose(un[ERROR], [0.212, 0.289, 0.247], atol=0.0005)
    np.testing.assert_allclose(un[COVERAGES], [[56, 68], [63, 83], [61, 73]], atol=0.51)

    assert ours[ERROR].mean() < 1.005 * un[ERROR].mean()
    assert (ours[ERROR] < 1.03 * un[ERROR]).all()
    assert (ours[ERROR] < 0.9 * held[ERROR]).all()
    assert (abs(ours[COVERAGES] - [80, 95]) < abs(un[COVERAGES] - [80, 95])).all(axis=None)


def test_the_worlds_countries_out_of_sample():
    scores = fertility.backtest(*annual_history())
    assert (scores[ERROR] < 0.65 * scores["error of no change"]).all()
    assert scores["mean error"].abs().max() < 0.05
    assert scores["80% coverage"].between(75, 88).all()
    assert scores["95% coverage"].between(92, 99).all()


def test_rich_countries_have_honest_intervals_and_moving_ages():
    rates = fertility.hfd_since_1950()
    scores, timing = fertility.backtest(rates.sum(axis=-1)), fertility.timing_backtest(rates)
    assert scores["80% coverage"].between(70, 93).all()
    assert scores["95% coverage"].min() >= 90
    for error in ("mean age", "births at the wrong age"):
        assert (timing[error] < 0.7 * timing[f"{error}, if held"]).all()


@pytest.mark.parametrize(
    ("code", "year", "is_shock"),
    [(392, 1966, True), (804, 2023, True), (578, 2023, False), (410, 2023, False)],
    ids=["Japan's fire horse", "Ukraine's war", "Norway", "Korea"],
)
def test_known_shocks_are_found_and_known_falls_are_not(code, year, is_shock):
    tfr, births = (each[:, : year - 1949] for each in annual_history())
    shock = starting_levels(tfr, 1, births).shock[wpp_table(2024).index.get_loc(code)]
    assert (shock < 0) == is_shock


def test_the_stored_parameters_are_those_that_the_script_gives():
    for quantity, rows in fertility_files([2015]).items():
        stored = stored_set(quantity, 2014)
        assert stored.keys() == {name for _, name in rows}
        for (_, name), values in rows.items():
            np.testing.assert_allclose(stored[name], values, rtol=1e-4, err_msg=quantity)
