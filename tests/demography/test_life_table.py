from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from agewise.demography.arrays import FEMALE, MALE
from agewise.demography.life_table import abridged_ages, life_table, shift_to_life_expectancy

WPP2019 = Path(__file__).parents[3] / "shared" / "data" / "wpp2019"


def test_a_constant_hazard_gives_its_reciprocal_at_every_age():
    table = life_table(np.full(101, 0.02), sex=FEMALE)
    assert table.ex == pytest.approx(50)
    assert table.survival_ratios()[2:] == pytest.approx(np.exp(-0.02), rel=1e-5)


@pytest.mark.parametrize("ages", [np.arange(101), abridged_ages()])
def test_the_table_returns_its_rates_and_everybody_dies(ages, death_rates):
    table = life_table(death_rates(ages), ages)
    assert table.dx / table.person_years == pytest.approx(death_rates(ages))
    assert table.dx.sum(axis=-1) == pytest.approx(1)


@pytest.mark.parametrize("ages", [np.arange(101), abridged_ages()])
def test_zero_and_catastrophic_rates_stay_possible(ages):
    generator = np.random.default_rng(1)
    rates = generator.choice([0, 1e-4, 0.3, 6], size=(200, 2, len(ages)))
    table = life_table(rates, ages)
    for probability in (table.qx, table.lx, table.survival_ratios()):
        assert ((probability >= 0) & (probability <= 1)).all()
    assert np.isfinite(table.ex).all()


@pytest.mark.parametrize("ages", [np.arange(101), abridged_ages()])
@pytest.mark.parametrize("is_tilted", [False, True])
def test_shifted_rates_meet_their_targets(ages, is_tilted, death_rates):
    targets = np.array([[20, 18], [70.2, 70.2], [105, 99]])
    pattern = 2 - ages / 70 if is_tilted else 1
    shifted = shift_to_life_expectancy(death_rates(ages), targets, ages, pattern=pattern)
    assert life_table(shifted, ages).e0 == pytest.approx(targets, abs=1e-6)
    shift = np.log(shifted / death_rates(ages)) / pattern
    assert np.ptp(shift, axis=-1).max() < 1e-9


def test_rates_without_a_sex_are_refused():
    with pytest.raises(ValueError, match="sex axis"):
        life_table(np.full((3, 101), 0.02))


@pytest.mark.skipif(not WPP2019.exists(), reason="needs WPP 2019 in ../shared/data")
@pytest.mark.parametrize(("letter", "sex"), [("F", FEMALE), ("M", MALE)])
def test_abridged_tables_give_the_uns_life_expectancy(letter, sex):
    periods = [f"{year}-{year + 5}" for year in range(1950, 2020, 5)]
    rates = pd.read_csv(WPP2019 / f"mx{letter}.txt", sep="\t")
    rates = rates.drop_duplicates(["country_code", "age"]).query("country_code < 900")
    published = pd.read_csv(WPP2019 / f"e0{letter}.txt", sep="\t", index_col="country_code")
    mx = rates[periods].to_numpy().reshape(-1, 22, len(periods)).swapaxes(1, 2)
    e0 = life_table(mx, abridged_ages(), sex=sex).e0
    error = np.abs(e0 - published.loc[rates.country_code.unique(), periods].to_numpy())
    assert np.median(error) < 0.02
