"""`agewise project` on a copy of the demo."""

import shutil

import numpy as np
import pytest

from agewise.errors import AgewiseError
from agewise.scenarios.definition import read_scenario
from agewise.scenarios.tables.places import choose_places
from agewise.settings import Settings
from agewise.warehouse.build import build
from agewise.warehouse.scenarios import remove_scenario
from agewise.warehouse.store import open_warehouse
from tests.support import run_agewise

NAME = "it's {{ mine }}"
# The second place is tiny, with empty ages. The horizon lies past the end of the source.
SCENARIO = f"""
name = "{NAME}"
places = ["xaa", 10103]
base_year = 2080
horizon = 2110
fertility = {{ path = "target", value = 2.1, year = 2090 }}
life_expectancy = {{ path = "constant", female = 85, male = 80 }}
migration = {{ path = "replacement", indicator = "poadr" }}
"""


@pytest.fixture(scope="module")
def projected(demo_db, tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenario")
    db = shutil.copyfile(demo_db, folder / "agewise.duckdb")
    (folder / "mine.toml").write_text(SCENARIO)
    result = run_agewise("project", folder / "mine.toml", "--db", db)
    assert result.returncode == 0, result.stderr
    assert result.stdout.count("baseline") == 2
    return db


def query(db, sql):
    with open_warehouse(db) as warehouse:
        return warehouse.sql(sql).df()


def own_years(db):
    return query(
        db,
        """from marts.scenario_indicators where variant = 'scenario' and location_id = 10100
        order by year""",
    ).set_index("year")


def test_the_paths_are_followed_and_people_are_conserved(projected):
    years = own_years(projected)
    events = years.loc[:2109]
    assert set(years.scenario) == {NAME}
    assert events.tfr.loc[2090:].to_numpy() == pytest.approx(2.1)
    assert years[["e0_female", "e0_male"]].to_numpy() == pytest.approx(np.tile([85, 80], (31, 1)))
    assert np.ptp(years.poadr) < 1e-6
    assert events.is_target_met.all()
    assert years.index[years.is_extrapolated].min() == 2101
    change = events.births - events.deaths + events.net_migration
    assert np.diff(years.population) == pytest.approx(change.to_numpy())


def test_the_baseline_has_the_sources_own_decomposition(projected):
    effects = ["total", "cohort_turnover", "deaths", "life_expectancy", "migration"]
    both = query(
        projected,
        f"""select {", ".join(f"ours.{name} - theirs.{name}" for name in effects)}
        from marts.scenario_decomposition as ours
        inner join marts.ageing_decomposition as theirs
            using (dataset, location_id, method, start_year, end_year)
        where variant = 'baseline' and location_id = 10100""",
    )
    assert len(both) == 4
    assert both.abs().max(axis=None) < 1e-6


def test_a_scenario_survives_a_build_and_follows_its_settings(projected, tmp_path):
    db = shutil.copyfile(projected, tmp_path / "agewise.duckdb")
    build(db, only="scenarios", settings=Settings(ageing={"remaining_years": 10}))
    before, after = own_years(projected), own_years(db)
    assert (after.poat > before.poat + 4).all()
    assert np.ptp(after.poadr) < 1e-6


def test_removing_an_unknown_scenario_lists_those_there_are(projected):
    with pytest.raises(AgewiseError, match=r"no scenario 'other'\. It has: it's"):
        remove_scenario(projected, "other")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('places = ["Atlantis"]', "places: there is no 'Atlantis'"),
        ('places = "all"\ndataset = "wpp1066"', "dataset: there is no 'wpp1066'. There is: demo"),
        ('places = "all"\nbase_year = 1900', "base_year: .* run from 1950 to 2100"),
        ('places = ["XAA"]\nhorizon = 2000', "horizon: 2000 is not after the base year, 2024"),
        (
            'places = ["XAA"]\nfertility = {path = "target", value = 2, year = 2001}',
            "fertility.year: 2001 is before",
        ),
    ],
)
def test_a_scenario_that_does_not_fit_names_the_key(demo_warehouse, tmp_path, text, message):
    file = tmp_path / "mine.toml"
    file.write_text(text)
    with pytest.raises(AgewiseError, match=f"mine.toml: {message}"):
        choose_places(demo_warehouse, read_scenario(file), file)
