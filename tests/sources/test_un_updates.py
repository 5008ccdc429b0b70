"""An update replaces the rows of its places, whenever it is given."""

import hashlib
from argparse import Namespace

import duckdb
import pytest

from agewise.commands import status
from agewise.sources.inputs import gather
from agewise.warehouse.checks.results import enforce
from agewise.warehouse.loading.load import load
from agewise.warehouse.schema import create_tables
from tests.reading import check_files
from tests.un_rows import by_five_years, rows_of, scaled, write_rows, zip_rows

POPULATION = "WPP2024_Population1JanuaryBySingleAgeSex_Medium_Update.csv"


class Warehouse:
    def __init__(self, folder):
        self.folder, self.connection = folder, duckdb.connect()
        create_tables(self.connection)

    def give(self, *paths):
        fresh = load(self.connection, gather(paths, None, self.folder), self.folder, 1)
        return [each.source_id for each in fresh]

    def ask(self, query):
        return self.connection.execute(query).fetchall()

    def women(self, table="un_population"):
        rows = f"select location_id, sum(female) from raw.{table} group by 1"
        return dict(self.ask(rows))


@pytest.fixture
def warehouse(tmp_path):
    return Warehouse(tmp_path)


@pytest.fixture(scope="module")
def release(un_files):
    return [un_files[kind] for kind in ("Population1January", "Deaths", "Indicators")]


@pytest.fixture(scope="module")
def country(un_files):
    rows = rows_of(un_files["Population1January"])
    return rows[rows.LocID == rows.LocID[rows.ISO3_code != ""].iloc[0]]


@pytest.fixture(scope="module")
def before(read, release):
    query = "select location_id, sum(female) from raw.un_population group by 1"
    return dict(read(*release).execute(query).fetchall())


def with_country(before, country, factor):
    place = int(country.LocID.iloc[0])
    return pytest.approx(before | {place: before[place] * factor}, rel=1e-4)


def update_zip(folder, rows, name="WPP2024_CSV_files_update.zip"):
    return zip_rows(folder / name, {POPULATION: rows})


@pytest.mark.parametrize("when", ["after", "before", "alone"])
@pytest.mark.parametrize("mark", ["archive", "folder", "file"])
def test_together_or_afterwards(warehouse, release, country, before, tmp_path, when, mark):
    rows, plain = scaled(country, 0.88), POPULATION.replace("_Update", "")
    update = {
        "archive": lambda: zip_rows(tmp_path / "WPP2024_CSV_files_update.zip", {plain: rows}),
        "folder": lambda: write_rows(tmp_path / "Togo update", {plain: rows}),
        "file": lambda: write_rows(tmp_path / "new", {POPULATION: rows}),
    }[mark]()
    if when == "alone":
        warehouse.give(*release)
    paths = {"after": [*release, update], "before": [update, *release], "alone": [update]}[when]
    assert warehouse.give(*paths)
    assert warehouse.women() == with_country(before, country, 0.88)
    assert warehouse.women("un_deaths").keys() == before.keys()
    name = country.Location.iloc[0]
    assert warehouse.ask("select update_number, note from meta.sources order by all") == [
        (1, f"Update 1: replaces the rows of {name}."),
        (None, f"Its rows of {name} are replaced by update 1."),
        (None, None),
        (None, None),
    ]
    for again in ([update], release, [*release, update]):
        assert not warehouse.give(*again)


def test_a_later_one_wins(warehouse, release, country, before, tmp_path):
    first = update_zip(tmp_path, scaled(country, 0.88))
    second = update_zip(tmp_path, scaled(country, 0.9), "WPP2024_CSV_files_update_2.zip")
    fresh = warehouse.give(*release, first, second)
    enforce(check_files(warehouse.connection, fresh))
    assert not warehouse.give(first)
    assert warehouse.women() == with_country(before, country, 0.9)
    warehouse.give(update_zip(tmp_path, scaled(country, 0.95)))
    assert warehouse.women() == with_country(before, country, 0.95)


def test_a_release_that_is_read_again_keeps_its_update(
    warehouse, release, country, before, tmp_path
):
    warehouse.give(*release, update_zip(tmp_path, scaled(country, 0.88)))
    notes = warehouse.ask("select update_number, note from meta.sources order by all")
    warehouse.ask("update meta.sources set reader = 'older'")
    assert warehouse.give(*release)
    assert warehouse.women() == with_country(before, country, 0.88)
    assert warehouse.ask("select update_number, note from meta.sources order by all") == notes


def test_with_the_release_the_updates_are_just_those_given(
    warehouse, release, country, before, tmp_path
):
    warehouse.give(*release, update_zip(tmp_path, scaled(country, 0.88)))
    paths = [*release, update_zip(tmp_path, scaled(country, 0.9))]
    warehouse.give(*paths)
    assert warehouse.women() == with_country(before, country, 0.9)
    assert set(warehouse.ask("select checksum from meta.sources")) == {
        (hashlib.sha256(path.read_bytes()).hexdigest(),) for path in paths
    }


def test_no_old_population_stays_in_another_layout(warehouse, release, country, before, tmp_path):
    name = "WPP2024_PopulationByAge5GroupSex_Medium_Update.csv"
    groups = by_five_years(scaled(country, 0.88))
    warehouse.give(*release, write_rows(tmp_path / "new", {name: groups}))
    place = int(country.LocID.iloc[0])
    assert warehouse.women().keys() == before.keys() - {place}
    assert warehouse.ask("select distinct location_id from raw.un_grouped") == [(place,)]


def test_its_own_files_do_not_replace_each_other(warehouse, release, country, before, tmp_path):
    parts = {
        POPULATION.replace("Medium", "Medium_2020-2021"): country[country.Time < "2022"],
        POPULATION.replace("Medium", "Medium_2022-2023"): country[country.Time >= "2022"],
    }
    warehouse.give(*release, write_rows(tmp_path / "new", parts))
    assert warehouse.women() == pytest.approx(before)


def test_lost_years_and_a_missing_release_are_warned_of(
    warehouse, release, country, tmp_path, caplog
):
    update = update_zip(tmp_path, country[country.Time < "2022"])
    warehouse.give(update)
    assert "no release of this name" in caplog.text
    warehouse.give(*release, update)
    assert "update 1 has fewer years" in caplog.text


def test_a_release_in_a_folder_called_updated(warehouse, release, country, before, tmp_path):
    folder = write_rows(tmp_path / "updated", {release[0].name: rows_of(release[0])})
    update_zip(folder, scaled(country, 0.88))
    warehouse.give(folder)
    assert warehouse.ask("select update_number from meta.sources order by 1") == [(1,), (None,)]
    assert warehouse.women() == with_country(before, country, 0.88)
    assert not warehouse.give(folder)


def test_status_names_it(warehouse, release, country, tmp_path, capsys):
    warehouse.give(*release, update_zip(tmp_path, country))
    db = tmp_path / "w.duckdb"
    warehouse.ask(f"""
        create table marts.locations as select 'wpp2024' as dataset, 'un_csv' as source,
            true as is_country, 2020 as first_year, 2023 as last_observed_year, 2024 as last_year,
            true as is_fictional;
        create table marts.cautions (dataset text, location_id integer, mart text, reason text);
        attach '{db}' as w; copy from database memory to w; detach w""")
    status.run(Namespace(db=db))
    shown = capsys.readouterr().out
    assert "WPP2024_CSV_files_update.zip" in shown
    assert f"replaces the rows of {country.Location.iloc[0]}" in shown
