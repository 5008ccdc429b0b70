"""A warehouse built by either release opens whole, and a build brings it up to date."""

import csv
import io
import json
import os
import shutil
import subprocess
import sys

import duckdb
import pytest

import agewise
from agewise.cli import main
from agewise.scenarios.definition import read_scenario
from agewise.scenarios.tables.places import choose_places
from agewise.settings import read_settings, stored_settings
from agewise.sources.download.cache import digest
from agewise.warehouse.store import attach, open_warehouse
from agewise.world import generate_world, write_release
from tests.refresh.running import succeed
from tests.refresh.server import serving
from tests.released.pinned import FORMATS, HERE, INTERFACES, column_types, write_example
from tests.support import ROOT

DATASETS = {
    "cc33309": ["hmd", "own", "wpp2019", "wpp2022", "wpp2022_wpp_wide"],
    "1c5de6b": ["hmd", "own", "wpp2019", "wpp2022"],
}
SCHEMAS = """
    select schema_name, table_name, column_index, column_name, data_type, is_nullable
    from duckdb_columns()
    where database_name = current_database() and schema_name in ('raw', 'meta') order by all
"""


def run_released(code, script, argument):
    modules = os.pathsep.join([str(code / "python"), str(code)])
    environment = {**os.environ, "PYTHONPATH": modules, "XDG_CACHE_HOME": str(code / "cache")}
    command = [sys.executable, HERE / "old_code" / script, argument]
    result = subprocess.run(command, cwd=code, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module", params=FORMATS)
def commit(request):
    return request.param


def scenarios(commit):
    examples = INTERFACES[commit]["examples"]
    return {name: text for name, text in examples.items() if name.startswith("scenarios/")}


@pytest.fixture(scope="module")
def released_code(commit, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released_code")
    has_commit = ["git", "cat-file", "-e", f"{commit}^{{commit}}"]
    if not shutil.which("git") or subprocess.run(has_commit, cwd=ROOT).returncode:
        pytest.skip(f"commit {commit} is not in this clone; run git fetch --unshallow")
    subprocess.run(["git", "archive", "-o", folder / "code.zip", commit], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "code.zip", folder)
    return folder


@pytest.fixture(scope="module")
def old_db(released_code, tmp_path_factory):
    """Its input files are gone, so all that follows works from what is stored."""
    folder = tmp_path_factory.mktemp("released")
    run_released(released_code, "build_warehouse.py", folder)
    return folder / "agewise.duckdb"


@pytest.fixture
def untouched(old_db):
    before = digest(old_db)
    yield f"--db={old_db}"
    assert digest(old_db) == before


@pytest.fixture(scope="module")
def upgrade(old_db, tmp_path_factory):
    """The upgraded warehouse, and what the build said."""
    db = shutil.copy(old_db, tmp_path_factory.mktemp("upgraded") / "agewise.duckdb")
    return db, succeed(["build", f"--db={db}"]).stderr


@pytest.fixture(scope="module")
def upgraded_db(upgrade):
    return upgrade[0]


@pytest.fixture
def copy(old_db, tmp_path):
    return shutil.copy(old_db, tmp_path / "agewise.duckdb")


@pytest.fixture
def old(old_db):
    with open_warehouse(old_db) as connection:
        yield connection


@pytest.fixture
def new(upgraded_db):
    with open_warehouse(upgraded_db) as connection:
        yield connection


def ask(warehouse, query):
    return warehouse.execute(query).fetchall()


def row_counts(warehouse, commit):
    marts = [*INTERFACES[commit]["marts"], "my_figures"]
    return {mart: ask(warehouse, f"select count(*) from marts.{mart}")[0][0] for mart in marts}


def test_the_pinned_list_is_what_the_released_code_gives(commit, released_code, old_db):
    assert (
        json.loads(run_released(released_code, "list_interface.py", old_db)) == INTERFACES[commit]
    )


def test_it_holds_all_that_an_upgrade_could_lose(commit, old):
    assert ask(old, "from meta.format") == [(FORMATS[commit],)]
    stored = ask(old, "select distinct coalesce(dataset, file) from meta.sources")
    assert {name for (name,) in stored} == {*DATASETS[commit], "flows.csv", "labour.csv"}
    assert len(ask(old, "select distinct scenario from marts.scenarios")) == len(scenarios(commit))
    assert ask(old, "from meta.settings where not is_default")
    assert all(row_counts(old, commit)[mart] for mart in ("longevity_cost", "population_forecast"))


def test_sql_reads_every_mart_and_function(commit, old, untouched, capsys):
    counts = row_counts(old, commit)
    relations = {f"marts.{mart}": count for mart, count in counts.items()}
    relations |= {"marts.migration_profile(1000, 1e6)": 202, "mine.names": len(DATASETS[commit])}
    relations["marts.decompose('wpp2022', 'DEU', 2012, 2020) where method = 'endpoint'"] = 1
    query = "select " + ", ".join(f"(select count(*) from {each})" for each in relations)
    assert main(["sql", query, "--format=csv", untouched]) == 0
    *_, row = csv.reader(io.StringIO(capsys.readouterr().out))
    assert list(map(int, row)) == list(relations.values())


def test_status_shows_it(commit, untouched, capsys):
    assert main(["status", untouched]) == 0
    first_words = {line.split()[0] for line in capsys.readouterr().out.splitlines() if line}
    assert {*DATASETS[commit], "flows.csv", "labour.csv"} <= first_words


def test_export_writes_every_row(commit, old, untouched, tmp_path):
    assert main(["export", str(tmp_path), untouched]) == 0
    counts = row_counts(old, commit)
    written = {mart: len(duckdb.read_parquet(f"{tmp_path / mart}.parquet")) for mart in counts}
    assert written == counts


def test_report_shows_every_dataset(commit, untouched, tmp_path):
    assert main(["report", f"--out={tmp_path}", untouched]) == 0
    pages = "".join(path.read_text("utf-8") for path in tmp_path.rglob("*.html"))
    assert [
        name for name in (*DATASETS[commit], "Belgium", "Nord", "Japan") if name not in pages
    ] == []


def test_the_upgraded_schemas_are_those_of_a_fresh_warehouse(new, odd_warehouse):
    """If this fails, a change to raw or meta lacks its step in `warehouse/upgrade.py`."""
    assert ask(new, SCHEMAS) == ask(odd_warehouse, SCHEMAS)
    assert ask(new, "from meta.format") == ask(odd_warehouse, "from meta.format")


def test_the_upgrade_keeps_every_stored_row(old_db, upgraded_db):
    with duckdb.connect() as both:
        attach(both, old_db, "old", "read_only")
        attach(both, upgraded_db, "new", "read_only")
        raw = "from duckdb_tables() where database_name = 'old' and schema_name = 'raw'"
        tables = [f"raw.{name}" for (name,) in ask(both, f"select table_name {raw}")]
        for table in (*tables, "meta.sources", "mine.notes", "marts.my_figures"):
            columns = ", ".join(f'"{name}"' for name in column_types(both, f"old.{table}"))
            before, after = (f"select {columns} from {each}.{table}" for each in ("old", "new"))
            assert not ask(both, f"{before} except all {after} limit 3"), table
            assert not ask(both, f"{after} except all {before} limit 3"), table
        builds = "select build_id, finished_at from {}.meta.builds"
        assert set(ask(both, builds.format("old"))) < set(ask(both, builds.format("new")))


def test_the_upgrade_keeps_the_settings_and_the_analysts_view(commit, old_db, old, new):
    chosen = "select key, value from meta.settings where not is_default order by key"
    # Its settings for the paper's mortality model also choose that model.
    assert ask(new, chosen) == sorted({*ask(old, chosen), ("mortality.model", '"common_factor"')})
    assert stored_settings(new) == read_settings(old_db.with_name("agewise.toml"))
    assert ask(new, "from mine.names order by all") == [(name,) for name in DATASETS[commit]]


def test_the_upgrade_keeps_an_analysts_table_that_has_a_new_marts_name(upgrade, new):
    assert ask(new, "from marts.fertility_forecast_yours") == [("in the way",)]
    assert ask(new, "from marts.outlook_yours") == [("a view in the way",)]
    assert "tfr" in column_types(new, "marts.fertility_forecast")
    assert "marts.fertility_forecast is now marts.fertility_forecast_yours" in upgrade[1]
    assert upgrade[1].count("_yours") == 2


def test_every_dataset_and_place_stays_in_its_marts(commit, old, new):
    for mart, columns in INTERFACES[commit]["marts"].items():
        keys = [key for key in ("dataset", "location_id", "scenario") if key in columns]
        query = f"select distinct {', '.join(keys) or 'true'} from marts.{mart}"
        assert not set(ask(old, query)) - set(ask(new, query)), mart
        assert column_types(new, f"marts.{mart}").items() >= columns.items(), mart


def test_a_place_that_the_papers_model_cannot_fit_still_has_a_future_with_bounds(new):
    """Its years start in 2010, which is the last year to be fitted."""
    germany = "where dataset = 'wpp2022' and iso3 = 'DEU'"
    assert not ask(new, f"from marts.mortality_forecast {germany}")
    later = "mortality_basis, e0_female_lower_95 < e0_female"
    assert ask(new, f"select {later} from marts.outlook {germany} and year = 2040") == [
        ("agewise", True)
    ]


def test_all_was_recomputed_and_a_second_build_has_nothing_to_do(old, new, upgraded_db, capsys):
    fingerprints = "select fingerprint from meta.topics"
    assert not set(ask(old, fingerprints)) & set(ask(new, fingerprints))
    assert main(["build", f"--db={upgraded_db}"]) == 0
    assert "is up to date" in capsys.readouterr().err


def test_the_example_scenarios_still_run(commit, old, new, tmp_path):
    """Today's code finds the same places in each file, and has projected them as far as before."""
    for name, text in scenarios(commit).items():
        file = write_example(name, text, tmp_path)
        scenario = read_scenario(file)
        chosen = {(place.location_id, year) for place, year in choose_places(new, scenario, file)}
        own = f"where scenario = '{scenario.name}'"
        assert chosen == set(ask(old, f"select location_id, base_year from raw.scenarios {own}"))
        ends = f"""
            select location_id, variant, min(year), max(year), count(population)
            from marts.scenario_indicators {own} group by all order by all
        """
        assert ask(new, ends) == ask(old, ends)


def test_status_names_the_files_that_an_older_reader_read(untouched, upgraded_db):
    for db in (untouched, f"--db={upgraded_db}"):
        named = succeed(["status", db]).stdout.split("Read by an older reader")[1].split("\n\n")[0]
        assert "people.csv" in named and "labour.csv" in named


def test_python_and_inspect_read_it(old_db, untouched, tmp_path):
    warehouse = agewise.open(old_db)
    assert len(warehouse.decompose("Japan", 1995, 2015)) == 2
    assert set(warehouse.table("ageing_indicators", place="JPN").location_name) == {"Japan"}
    (tmp_path / "labour.csv").write_text("iso3,year,sex,age,weekly_hours\nSWE,2010,male,15-64,35\n")
    assert "labour" in succeed(["inspect", str(tmp_path / "labour.csv"), untouched]).stdout


def test_project_runs_on_it(commit, copy, tmp_path):
    (tmp_path / "new.toml").write_text('places = ["Japan"]\nhorizon = 2030\n')
    assert "Japan" in succeed(["project", str(tmp_path / "new.toml"), f"--db={copy}"]).stdout
    stored = agewise.open(copy).sql("select distinct scenario from marts.scenarios")
    assert len(stored) == len(scenarios(commit)) + 1


def test_remove_and_restore_run_on_it(commit, old_db, copy):
    succeed(["remove", "wpp2019", f"--db={copy}"])
    left = agewise.open(copy).sql("from mine.names").dataset
    assert sorted(left) == [name for name in DATASETS[commit] if name != "wpp2019"]
    succeed(["restore", f"--db={copy}"])
    assert digest(copy) == digest(old_db)


def test_refresh_runs_on_it(commit, copy, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving() as server:
        server.publish(write_release(generate_world(2, 2015, 2023, 2028), tmp_path / "un", 2024))
        (tmp_path / "agewise.toml").write_text(f"""[refresh]
            base_url = "{server.url}/CSV%20(Standard)"
            cache = '{tmp_path / "cache"}'
            first_year = 2015
            last_year = 2028""")
        options = [f"--db={copy}", f"--config={tmp_path / 'agewise.toml'}", "--only=core"]
        succeed(["refresh", "2024", *options])
    assert set(agewise.open(copy).sql("from mine.names").dataset) == {*DATASETS[commit], "wpp2024"}
