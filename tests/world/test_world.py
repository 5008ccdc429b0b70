"""The generated world is the truth for other tests, so its own books must balance."""

import ast
from pathlib import Path

import numpy as np
import pandas as pd
import pycountry
import pytest
from numpy.testing import assert_allclose

import agewise.world
from agewise.world import generate_world, write_release
from agewise.world.life import life_table

PERSON = 0.000501  # Half a person in thousands: the rounding of the UN's files.


@pytest.fixture(scope="module")
def world():
    return generate_world(countries=30)


@pytest.fixture(scope="module")
def short_world():
    return generate_world(countries=26, first_year=2020, last_year=2026)


@pytest.fixture(scope="module")
def release(short_world, tmp_path_factory):
    return write_release(short_world, tmp_path_factory.mktemp("release"))


def read(release, kind):
    return pd.concat(pd.read_csv(path) for path in release if kind in path.name)


def test_every_cohort_balances(world):
    start = np.concatenate([world.births[..., None], world.population[:, :-1, :, :-1]], axis=-1)
    start[..., -1] += world.population[:, :-1, :, -1]
    end = start - world.history.cohort_deaths + world.net_migration
    assert_allclose(end, world.population[:, 1:], rtol=1e-9)
    assert_allclose(world.deaths.sum(axis=-1), world.history.cohort_deaths.sum(axis=-1))
    assert world.population.min() > 0


def test_migration_sums_to_zero_over_the_world(world):
    totals = world.net_migration.sum(axis=(2, 3))
    assert_allclose(totals.sum(axis=0), 0, atol=1e-6)
    assert np.abs(totals).sum(axis=0).min() > 1000


def test_flows_follow_the_planted_rate(world):
    flows = (world.history.immigration + world.history.emigration).sum(axis=(2, 3))
    m = flows / 2 / world.population[:, :-1].sum(axis=(2, 3))
    assert_allclose(m.T, np.tile([schedule.m for schedule in world.schedules], (151, 1)))


def test_deaths_over_exposure_give_the_planted_rates(world):
    exposure = (world.population[:, :-1] + world.population[:, 1:] - world.net_migration) / 2
    error = (world.deaths / exposure / world.mx - 1)[..., 1:90]
    assert np.quantile(np.abs(error), 0.99) < 0.01


def test_a_constant_hazard_gives_its_reciprocal_as_life_expectancy():
    assert_allclose(life_table(np.full(101, 0.05), "male")["ex"][1:], 20)


def test_histories_are_varied_and_plausible(world):
    e0 = life_table(world.mx[:, :, 0], "female")["ex"][..., 0]
    tfr = world.fertility.sum(axis=-1)
    assert 30 < e0[:, 0].min() < 50 < 65 < e0[:, 0].max() < 78
    assert 78 < e0[:, -1].min() < e0[:, -1].max() < 97
    assert 1 < tfr[:, 70].min() < 1.7 < 3 < tfr[:, 70].max() < 6
    assert np.diff(e0[5]).min() < -20


def test_codes_and_names_are_unique_and_belong_to_no_real_country():
    countries = generate_world(countries=2370).countries
    codes = {country.iso3 for country in countries}
    assert len(codes) == len({country.name for country in countries}) == 2370
    assert not codes & {country.alpha_3 for country in pycountry.countries}


def test_files_hold_the_planted_counts(short_world, release):
    for kind, column, planted in (
        ("Population1January", "PopMale", short_world.population[:, :-1, 1]),
        ("Deaths", "DeathFemale", short_world.deaths[:, :, 0]),
        ("Complete_Medium_Male", "mx", 1000 * short_world.mx[:, :, 1]),
    ):
        rows = read(release, kind).query("LocTypeName == 'Country/Area'")
        written = rows.sort_values(["LocID", "Time", "AgeGrpStart"])[column]
        assert_allclose(written, planted.ravel() / 1000, atol=1e-8 if column == "mx" else PERSON)


def test_aggregates_are_the_sums_of_their_members(short_world, release):
    rows = read(release, "Indicators").query("Time == 2027").set_index("LocID")
    totals = short_world.population[:, -1].sum(axis=(1, 2)) / 1000
    for place in short_world.aggregates:
        expected = totals[list(place.members)].sum()
        assert rows.TPopulation1Jan[place.location_id] == pytest.approx(expected, abs=PERSON)
    assert rows.Births.isna().all()


def test_files_have_the_quirks_of_the_real_ones(release):
    population = read(release, "Population1January")
    assert ",".join(population.columns) == (
        "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,"
        "Location,VarID,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,"
        "PopMale,PopFemale,PopTotal"
    )
    assert {"Caldera, Republic of", "Côte d'Ébène"} < set(population.Location)
    assert population.LocTypeName.isna().any()
    assert (population.query("Location == 'Dunmere Atoll'").PopMale == 0).any()
    assert set(read(release, "Fertility").Variant) == {"Medium", "High", "Low"}
    assert (population.MidPeriod == population.Time).all()
    tables = read(release, "Complete_Medium_Male")
    assert {"0", "1-1", "100+"} < set(tables.AgeGrp)
    oldest = tables.query("AgeGrpStart == 100 and lx > 0")
    assert ((oldest.dx == oldest.lx) == oldest.ISO3_code.notna()).all()


@pytest.mark.parametrize("compression", ["gz", "zip", None])
def test_a_seed_fixes_the_bytes(tmp_path, compression):
    def written(folder, seed):
        world = generate_world(1, 2020, 2021, 2021, seed)
        paths = write_release(world, tmp_path / folder, 2022, compression, life_tables=False)
        assert len(pd.read_csv(paths[0])) == 5 * 2 * 101
        return [path.read_bytes() for path in paths]

    assert written("a", 1) == written("b", 1) != written("c", 2)


def test_the_world_borrows_nothing_from_the_code_it_tests():
    modules = {
        getattr(node, "module", None) or alias.name
        for path in Path(agewise.world.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    }
    assert {name.split(".")[1] for name in modules if name.startswith("agewise")} == {"world"}
