"""Births by mother's age, and the agreement of fertility rates, births and infants."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.errors import AgewiseError
from tests.offices import OFFICES
from tests.samples import tidy_frame
from tests.support import on_the_grid

AGES = range(15, 50)


@pytest.fixture
def rates_from(read, tmp_path):
    """The rates of 2000 by age that some births give, among 1,000 women of each age."""

    def run(births):
        people = tidy_frame([2000, 2001], [*range(90), "90+"], population=np.full((2, 2, 91), 1e3))
        for name, frame in (("people", people), ("births", births.assign(year=2000))):
            frame.assign(location="Here").to_csv(tmp_path / f"{name}.csv", index=False)
        rows = on_the_grid(read(tmp_path))
        return rows[rows.measure == "fertility_rate"].set_index("age").value

    return run


@pytest.mark.parametrize("split", [[], ["sex"], ["triangle"], ["sex", "triangle"]])
@pytest.mark.parametrize("lists_zeros", [True, False])
def test_births_give_the_same_rates_however_they_are_split(rates_from, split, lists_zeros):
    labels = {"age": AGES, "sex": ["female", "male"], "triangle": ["Lower", "Upper"]}
    cells = pd.MultiIndex.from_product(labels.values(), names=labels)
    births = pd.Series(np.random.default_rng(0).poisson(2, len(cells)), cells, name="births")
    given = births.groupby(["age", *split]).sum().reset_index()
    rates = rates_from(given if lists_zeros else given[given.births > 0])
    assert_allclose(rates.reindex(AGES, fill_value=0), births.groupby("age").sum() / 1000)


def test_boys_and_girls_in_different_age_groups_are_refused(rates_from):
    groups = {"female": ["15-19", "20-29", "30-49"], "male": ["15-29", "30-49"]}
    rows = [(sex, age, 100) for sex, ages in groups.items() for age in ages]
    with pytest.raises(AgewiseError, match=r"births.csv, Here: .* two age groups start at 15"):
        rates_from(pd.DataFrame(rows, columns=["sex", "age", "births"]))


def test_greenlands_tfr_is_its_births_over_its_women(offices_warehouse):
    births, people = (
        pd.read_csv(OFFICES / "statbank_greenland" / f"reg_{name}_region.csv")
        for name in ("births", "popn")
    )
    women = people[(people.sex == "Female") & (people.age != "100+")].astype({"age": int})
    women = women.groupby(["region", "age", "time"])["count"].sum()
    lived = (women + women.groupby(["region", "age"]).shift()) / 2
    rates = births.groupby(["region", "age", "time"])["count"].sum() / lived
    expected = rates.dropna().groupby(["region", "time"]).sum()
    ours = offices_warehouse.execute(
        "select location_name, year, tfr from marts.annual_totals where dataset = 'greenland'"
    ).df()
    assert_allclose(ours.set_index(["location_name", "year"]).tfr[expected.index], expected)
    assert expected["Avannaata kommunia", 2020] == pytest.approx(2.36, abs=0.005)


def test_rates_that_are_shares_are_reported_and_real_ones_are_not(offices_warehouse):
    [(warning,)] = offices_warehouse.execute(
        "select message from meta.checks where name = 'rates_births_and_infants_agree'"
    ).fetchall()
    assert "Shareland (fertility_as_shares): its fertility rates give 12,511 births" in warning
    assert offices_warehouse.execute(
        "select distinct dataset from marts.cautions where reason = 'births_disagree'"
    ).fetchall() == [("fertility_as_shares",)]


def test_norways_hmd_and_hfd_files_give_one_place_with_a_forecast(offices_warehouse):
    def ask(columns, mart, where="true"):
        query = f"select {columns} from marts.{mart} where iso3 = 'NOR' and {where} order by all"
        return offices_warehouse.execute(query).fetchall()

    assert ask("dataset, first_year, last_observed_year", "locations") == [("hmd", 1846, 2023)]
    # Statistics Norway has 1.41 and 1.40. The HFD ends in 2022, and the HMD's births go on.
    assert ask("level_source, pattern_year, tfr", "projection_fertility", "year > 2021") == [
        ("own_births", 2022, pytest.approx(1.40, abs=0.01)),
        ("own_rates", 2022, pytest.approx(1.41, abs=0.01)),
    ]
    assert ask("min(year)", "fertility_forecast") == [(2024,)]
    [(people,)] = ask("max(median)", "population_forecast", "indicator = 'population'")
    assert 5.5e6 < people < 9e6
