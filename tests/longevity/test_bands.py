"""Single ages from age bands."""

import numpy as np
import pandas as pd
import pytest

from agewise.longevity.labour import Band, level_by_age, open_band_excess, participation_by_age
from tests.support import read_array

AGE = np.arange(101)
PEOPLE = np.exp(-((AGE / 75) ** 6))


def mean(rates, first, last=None, people=PEOPLE):
    ages = slice(first, None if last is None else last + 1)
    return np.average(rates[ages], weights=people[ages])


def test_overlapping_bands_count_each_worker_once():
    bands = [Band(15, 64, 0.7), Band(15, 24, 0.2), Band(65, None, 0.1), Band(65, 69, 0.3)]
    rates = participation_by_age(bands, np.ones(85), falls=False)
    assert np.isnan(rates[:15]).all()
    np.testing.assert_allclose(rates[[15, 25, 65, 70]], [0.2, 0.825, 0.3, 0.5 / 15])


@pytest.mark.parametrize(
    "bands",
    [
        [Band(15, 64, 0.85), Band(65, None, 0.58)],
        [Band(15, 64, 0.7), Band(65, None, 0.02)],
        [Band(15, 64, 0.7), Band(65, 99, 0.2)],
        [Band(15, 64, 0.7), Band(65, 69, 0.3), Band(65, None, 0.15)],
        [Band(25, 54, 0.9), Band(55, None, 0.4)],
        [Band(15, 74, 0.7), Band(65, None, 0.1)],
        [Band(25, 64, 0.8), Band(15, None, 0.6)],
        [Band(15, None, 0.65)],
        [Band(15, None, 0.9)],
    ],
)
def test_an_open_band_falls_with_age_and_every_band_keeps_its_total(bands):
    rates = np.nan_to_num(participation_by_age(bands, PEOPLE))
    for band in bands:
        assert mean(rates, band.first_age, band.last_age) == pytest.approx(band.value)
    assert (np.diff(rates[65:]) <= 0).all()
    assert rates[85] < rates[72] < rates[60]
    assert not rates[90:].any()
    assert rates.max() <= 1


@pytest.mark.parametrize("open_age", [65, 70, 85])
@pytest.mark.parametrize("rate", [0, 0.2, 1])
def test_the_total_is_kept_in_a_population_that_closes_early(open_age, rate):
    people = np.add.reduceat(PEOPLE, np.arange(open_age + 1))
    rates = participation_by_age([Band(15, 64, 0.7), Band(65, None, rate)], people)
    assert mean(rates, 65, people=people) == pytest.approx(rate)


def test_a_survey_that_stops_at_74_puts_nobody_back_to_work():
    bands = [Band(65, 69, 0.32), Band(70, 74, 0.1), Band(65, 74, 0.23), Band(65, None, 0.23)]
    rates = participation_by_age(bands, PEOPLE)
    assert (np.diff(rates[65:]) <= 0).all()
    assert open_band_excess(bands, rates, PEOPLE) > 0.05


def test_a_closed_band_that_copies_the_open_one_gives_way():
    bands = [Band(65, 69, 0.32), Band(65, 74, 0.16), Band(65, None, 0.16), Band(70, None, 0.08)]
    rates = participation_by_age(bands, PEOPLE)
    assert (np.diff(rates[65:]) <= 0).all()
    assert mean(rates, 70) == pytest.approx(0.08)


def test_the_fall_recovers_real_bands_that_it_was_not_given(real_warehouse, shared):
    """Given 60-64 and 65+ alone, it is nearer than a flat rate to 65-69 and 75-79."""
    rows = pd.read_csv(shared / "data" / "oecd" / "labour_force_participation.csv")
    rows = rows.query("SEX == 'M' and TIME_PERIOD == 2012")
    given = rows.pivot_table("OBS_VALUE", "REF_AREA", "AGE") / 100
    given = given[["Y60T64", "Y_GE65", "Y65T69", "Y75T79"]].dropna()
    errors = []
    for iso3, (before, oldest, *truth) in given.filter(regex="^[A-Z]{3}$", axis=0).iterrows():
        where = f"dataset = 'wpp2019' and iso3 = '{iso3}' and year = 2012"
        men = read_array(real_warehouse, "population", "population", where)[0, 1]
        rates = participation_by_age([Band(60, 64, before), Band(65, None, oldest)], men)
        ours = [mean(rates, 65, 69, men), mean(rates, 75, 79, men)]
        errors.append(np.abs([np.subtract(ours, truth), np.subtract(oldest, truth)]))
    falling, flat = np.mean(errors, axis=(0, 2))
    assert len(errors) > 10
    assert falling < flat


def test_hours_come_from_the_narrowest_band_or_the_nearest():
    hours = level_by_age([Band(15, 64, 38), Band(15, 24, 25)], 80)
    assert hours[[0, 24, 25, 79]].tolist() == [25, 25, 38, 38]
