"""`agewise refresh` from end to end, against a local server that gains a release."""

import gzip
import hashlib
import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path

import pytest
from filelock import FileLock
from numpy.testing import assert_allclose

from agewise.cli import main
from agewise.warehouse.store import open_warehouse
from agewise.world import generate_world, write_release
from tests.refresh.running import succeed
from tests.refresh.server import PAGE, Server, answer, cut_after, serving
from tests.support import ENVIRONMENT

EARLIER = generate_world(2, 2015, 2021, 2028, seed=1)
LATER = generate_world(3, 2015, 2023, 2028, seed=2)
DEATHS = "WPP2024_DeathsBySingleAgeSex_Medium_2015-2023.csv.gz"
FLOWS = b"year0,orig,dest,da_pb_closed\n2015,SWE,NOR,100\n2015,NOR,SWE,80\n"


@dataclass
class Office:
    server: Server
    folder: Path

    @property
    def db(self):
        return self.folder / "agewise.duckdb"

    def arguments(self, *more, settings=""):
        config = self.folder / "agewise.toml"
        config.write_text(f"""
            [refresh]
            base_url = "{self.server.url}/CSV%20(Standard)"
            flows_url = "{self.server.url}/files"
            cache = '{self.folder / "cache"}'
            first_year = 2015
            last_year = 2028
            first_wait = 0
            retries = 3
            {settings}
        """)
        return ["refresh", *more, f"--db={self.db}", f"--config={config}", "--only=revisions"]


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """WPP 2022 arrives, then WPP 2024 and flows over a poor line. Yields what was printed too."""
    with serving() as server:
        office = Office(server, tmp_path_factory.mktemp("office"))
        server.publish(write_release(EARLIER, office.folder / "un", 2022, "zip", False))
        first = succeed(office.arguments(settings="life_tables = false"))

        server.publish(write_release(LATER, office.folder / "un", 2024))
        entry = {
            "name": "bilat_mig.csv",
            "download_url": f"{server.url}/7",
            "computed_md5": hashlib.md5(FLOWS).hexdigest(),
        }
        server.files |= {"files": json.dumps([entry]).encode(), "7": FLOWS}
        server.faults[DEATHS] = [answer(503), answer(429, Retry_After="0"), cut_after(5000)]
        second = succeed(office.arguments("--flows"))
        yield office, first, second


@pytest.fixture
def office(history):
    """That office; what a test does to its server and cache is undone."""
    office = history[0]
    files, published = dict(office.server.files), office.db.read_bytes()
    shutil.copytree(office.folder / "cache", office.folder / "kept")
    office.server.requests.clear()
    yield office
    office.server.files = files
    office.server.faults.clear()
    shutil.rmtree(office.folder / "cache", ignore_errors=True)
    (office.folder / "kept").rename(office.folder / "cache")
    assert office.db.read_bytes() == published


@pytest.fixture
def builds(monkeypatch):
    """The files of each build that is asked for. None is run."""
    asked = []
    monkeypatch.setattr(
        "agewise.warehouse.build.build",
        lambda db, paths, **_: asked.append({path.name: path.read_bytes() for path in paths}),
    )
    return asked


def test_both_releases_and_the_flows_are_loaded(office):
    with open_warehouse(office.db) as connection:
        loaded = connection.execute("select dataset, checksum from meta.sources").fetchall()
    served = {
        (None if name == "7" else name[:7].lower(), hashlib.sha256(content).hexdigest())
        for name, content in office.server.files.items()
        if name != "files"
    }
    assert set(loaded) == served


def test_revisions_are_the_planted_differences(history):
    office, first, second = history
    planted = (LATER.population[:2] - EARLIER.population).sum(axis=(2, 3))[:, :-1]
    with open_warehouse(office.db) as connection:
        found = connection.execute("""
            select change from marts.release_revisions
            where indicator = 'population' and iso3 is not null and year <= 2028
            order by location_id, year
        """).fetchnumpy()["change"]
    assert_allclose(found, planted.ravel(), atol=40)  # 404 cells, each rounded to a person

    with open_warehouse(office.db) as connection:
        shared = connection.execute("select distinct indicator from marts.release_revisions")
        assert {("e65_male",), ("tfr",), ("poadr",)} < set(shared.fetchall())
    assert "no earlier release" in first.stdout
    estimates = abs(planted[:, :9])
    country, year = divmod(estimates.argmax(), 9)
    line = next(line for line in second.stdout.splitlines() if line.startswith("population"))
    expected = ["estimate", LATER.countries[country].name, str(2015 + year), "wpp2022"]
    assert line.split()[1:5] == expected
    assert f"Resuming {DEATHS}" in second.stderr


def test_with_nothing_new_it_downloads_nothing_and_loads_no_heavy_library(office):
    # No --config: the warehouse remembers the server. Checked first, so as to call no other.
    with open_warehouse(office.db) as connection:
        stored = dict(connection.execute("select key, value from meta.settings").fetchall())
    assert office.server.url in stored["refresh.base_url"]
    result = subprocess.run(
        [sys.executable, "-Ximporttime", "-m", "agewise", "refresh", "--only=revisions"],
        cwd=office.folder,
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
    )
    assert (result.returncode, result.stdout) == (0, "wpp2024 is up to date.\n")
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "duckdb" in imported
    assert not imported & {"dbt", "great_expectations", "pandas"}
    assert office.server.statuses.count(304) == 12
    assert 200 not in office.server.statuses


def test_a_named_release_is_the_one_looked_at(office, capsys, builds):
    assert main(office.arguments("wpp2022", settings="life_tables = false")) == 0
    assert [{name[:7] for name in files} for files in builds] == [{"WPP2022"}]
    assert main(office.arguments("2026")) == 1
    assert "no WPP release of 2026" in capsys.readouterr().err


def test_a_refresh_waits_for_one_that_is_running(office):
    with ThreadPoolExecutor(1) as pool:
        with FileLock(office.folder / "cache" / ".refresh.lock"):
            waiting = pool.submit(main, office.arguments())
            assert not wait([waiting], timeout=1).done
            assert not office.server.requests
        assert waiting.result() == 0


def test_a_lost_cache_costs_a_download_and_no_build(office, builds):
    shutil.rmtree(office.folder / "cache")
    assert main(office.arguments("--flows")) == 0
    assert (office.server.statuses.count(200), builds) == (14, [])


def test_a_corrected_file_is_fetched_alone_and_built(office, builds):
    office.server.files[DEATHS] += gzip.compress(b"\n")
    main(office.arguments())
    assert [request.name for request in office.server.requests if request.status == 200] == [DEATHS]
    assert [files[DEATHS] for files in builds] == [office.server.files[DEATHS]]


def test_new_settings_or_topics_are_built(office, builds):
    main(office.arguments(settings="[ageing]\nremaining_years = 10"))
    main([argument for argument in office.arguments() if argument != "--only=revisions"])
    assert len(builds) == 2


@pytest.mark.parametrize(
    ("file", "column"),
    [
        (DEATHS, "DeathFemale"),
        (DEATHS, "LocID"),
        ("WPP2024_Fertility_by_Age1.csv.gz", "ASFR"),
        ("WPP2024_Demographic_Indicators_Medium.csv.gz", "NetMigrations"),
    ],
)
def test_a_changed_layout_names_the_column(office, capsys, file, column):
    text = gzip.decompress(office.server.files[file])
    office.server.files[file] = gzip.compress(text.replace(f",{column},".encode(), b",Other,", 1))
    assert main(office.arguments()) == 1
    message = capsys.readouterr().err.split("error: ")[1]
    assert file in message
    assert column in message


@pytest.mark.parametrize("fault", [answer(404), answer(503), answer(200, PAGE)])
def test_a_file_that_cannot_be_had_stops_the_run(office, capsys, builds, fault):
    office.server.faults[DEATHS] = [fault] * 4
    assert main(office.arguments()) == 1
    assert DEATHS in capsys.readouterr().err.split("error: ")[1]
    assert not builds


def test_a_vanished_release_is_not_replaced_by_an_older_one(office, capsys):
    del office.server.files["WPP2024_Demographic_Indicators_Medium.csv.gz"]
    assert main(office.arguments()) == 1
    assert "no WPP release of 2024 to" in capsys.readouterr().err


def test_a_password_in_an_address_is_refused_unrepeated(server, tmp_path, capsys):
    config = tmp_path / "agewise.toml"
    config.write_text(f'[refresh]\nbase_url = "{server.url.replace("//", "//me:hunter2@")}"')
    assert main(["refresh", f"--config={config}", f"--db={tmp_path / 'a.duckdb'}"]) == 1
    message = capsys.readouterr().err
    assert "refresh.base_url" in message
    assert "hunter2" not in message
