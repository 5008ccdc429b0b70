"""The HMD's grouped tables, against the single ages and years that they were made from."""

import duckdb
import jinja2
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.core.hmd_groups import to_single_ages_and_years
from agewise.demography.life_table import life_table
from agewise.errors import AgewiseError
from agewise.sources.inputs import gather
from agewise.warehouse.loading.load import load
from agewise.warehouse.schema import create_tables
from tests.hmd_downloads import period_tables
from tests.odd_inputs import DEATHS, POPULATION
from tests.support import ROOT

STAGING = (ROOT / "models/staging/hmd/stg_hmd__groups.sql").read_text()


def graduated(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text)
    connection = duckdb.connect()
    create_tables(connection)
    load(connection, gather([folder], "hmd", folder), folder, build_id=1)
    places = connection.sql(
        "select distinct dataset, location_id, location_name, 110 as open_age "
        "from raw.hmd_grouped_tables"
    )
    groups = connection.sql(
        jinja2.Template(STAGING).render(source=lambda schema, table: f"{schema}.{table}")
    )
    return to_single_ages_and_years(places, groups).read_pandas()


def cube(rows, measure):
    chosen = rows[rows.measure == measure].sort_values(["year", "sex", "age"])
    return chosen.value.to_numpy().reshape(-1, 2, 111)


def e0(deaths, exposure):
    """Closed at 100, above which single years are noise."""
    died, lived = (np.add.reduceat(counts, np.arange(101), -1) for counts in (deaths, exposure))
    return life_table(died / lived).e0


@pytest.mark.parametrize("grain", ["5x1", "1x5", "5x10"])
def test_real_tables_in_groups_give_back_their_life_expectancy(shared, tmp_path, grain):
    deaths, exposure = (
        pd.read_csv(shared / f"data/hmd/AUS.{table}_1x1.txt", sep=r"\s+", skiprows=2)
        .query("Year >= 1989")[["Female", "Male"]]
        .to_numpy()
        .reshape(-1, 111, 2)
        .swapaxes(1, 2)
        for table in ("Deaths", "Exposures")
    )
    tables = period_tables("Australia", grain, 1989, deaths, exposure)
    rows = graduated(tmp_path, {name: tables[name] for name in tables if name[0] in "DE"})
    assert rows.is_graduated.all()
    assert list(rows.year.unique()) == list(range(1989, 2021))
    died, lived = cube(rows, "deaths"), cube(rows, "exposure")
    assert_allclose(died[1:11, :, 80:85].sum(), deaths[1:11, :, 80:85].sum())
    error = abs(e0(died, lived) - e0(deaths, exposure))
    # Single years swing by some tenths around their period's level, which no split can know.
    assert error.max() < (0.05 if grain == "5x1" else 0.6)
    assert np.median(error) < 0.15


def test_years_and_ages_of_dots_stay_empty(tmp_path):
    deaths, exposure = DEATHS.copy(), POPULATION[1:].copy()
    deaths[5:10] = np.nan
    deaths[:5, :, 105:] = exposure[:5, :, 105:] = 0
    text = period_tables("Belgium", "5x5", 1910, deaths, exposure)["Mx_5x5.txt"]
    oldest = graduated(tmp_path, {"Mx_5x5.txt": text}).groupby("year").age.max().to_dict()
    assert oldest == {**dict.fromkeys(range(1910, 1915), 104), 1920: 110, 1921: 110}


def test_a_missing_count_is_refused(tmp_path):
    deaths = DEATHS.copy()
    deaths[3, 1, 42] = np.nan
    text = period_tables("Belgium", "5x1", 1910, deaths, POPULATION[1:])["Deaths_5x1.txt"]
    with pytest.raises(AgewiseError, match="Belgium, deaths, male, year 1913, age 40"):
        graduated(tmp_path, {"Deaths_5x1.txt": text})


def test_grouped_counts_and_abridged_tables_reach_the_marts(odd_warehouse):
    # In a stationary population, life expectancy is the population divided by the births.
    female, male = POPULATION[0].sum(axis=-1) / 50_000
    assert odd_warehouse.execute(
        "select location_name, sex, count(*), avg(ex) from marts.life_tables "
        "where dataset = 'hmd' and age = 0 and is_graduated and sex <> 'both' "
        "group by all order by all"
    ).fetchall() == [
        ("East Germany", "male", 12, pytest.approx(male, abs=0.05)),
        ("Scotland", "female", 12, pytest.approx(female, abs=0.05)),
        ("Scotland", "male", 12, pytest.approx(male, abs=0.05)),
    ]


def test_a_part_is_no_country_and_is_modelled_like_one(odd_warehouse):
    def names(query):
        return {name for (name,) in odd_warehouse.execute(query).fetchall()}

    parts = {"East Germany", "Scotland"}
    places = "select location_name from marts.locations where"
    assert names(f"{places} dataset = 'hmd' and not is_country") == parts
    assert names(f"{places} dataset in ('hmd', 'own') and parent_id is not null") == parts
    for mart in ("migration_residuals", "migration_by_age", "mortality_forecast"):
        assert "Scotland" in names(f"select distinct location_name from marts.{mart}"), mart
