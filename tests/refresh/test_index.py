"""Which files a refresh hands to the build, given the UN's real index and what can befall it."""

import gzip
import hashlib
import json
import logging
import shutil
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pytest

from agewise.errors import AgewiseError
from agewise.settings import setting_rows
from agewise.settings.refresh import Refresh
from agewise.sources.download.site_index import index_address
from agewise.warehouse.dbt.project import reader_digest
from agewise.warehouse.refresh import refresh
from agewise.warehouse.schema import create_tables, insert_rows
from tests.refresh.server import PAGE, Server, answer, serving
from tests.refresh.un_site import (
    ARCHIVE,
    CSV,
    INDEX,
    STANDARD,
    UPDATE,
    base_url,
    file_names,
    local_settings,
    zipped,
)

CURRENT = set(file_names(2024))
TOGO, ARCHIVED = Path(UPDATE).name, Path(ARCHIVE).name
SECOND = "/wpp/assets/Updates/WPP2024_CSV_files_update_2.zip"
OUTAGES = [answer(503), answer(404), answer(401), answer(200, PAGE), answer(200, b'{"Folders": [')]


@dataclass
class Mirror:
    server: Server
    folder: Path
    built: list

    def refresh(self, year=None, **options):
        """The names of the files built, or None if there was nothing to do."""
        self.built.clear()
        self.server.requests.clear()
        settings = local_settings(self.server, self.folder, **options)
        refresh(self.folder / "agewise.duckdb", year, only=[], settings=settings)
        return {path.name for path in self.built} or None

    def list_also(self, *paths):
        index = json.loads(self.server.files[INDEX])
        index["Folders"].append({"File": [{"Path": path.removeprefix("/wpp/")} for path in paths]})
        self.server.files[INDEX] = json.dumps(index).encode()

    def publish(self, *paths):
        for path in paths:
            is_zip = path.endswith(".zip")
            self.server.files[path] = (
                zipped({"a": path}) if is_zip else gzip.compress(path.encode())
            )

    @property
    def downloaded(self):
        return [request.name for request in self.server.requests if request.status == 200]


@pytest.fixture
def mirror(server, shared, tmp_path, monkeypatch):
    """The whole site. In place of a build, the files are only recorded as sources."""
    mirror = Mirror(server, tmp_path, [])
    server.files[INDEX] = (shared / "field" / "un_excerpts" / "downloads.json").read_bytes()
    mirror.publish(UPDATE, ARCHIVE, *(CSV + name for name in CURRENT))

    def record(db, paths, name, settings, **_):
        mirror.built += paths
        with duckdb.connect(db) as connection:
            create_tables(connection)
            connection.execute("delete from meta.settings")
            connection.execute("delete from meta.sources where dataset = ?", [name])
            insert_rows(connection, "meta.settings", setting_rows(settings))
            rows = [
                (name, path.name + ":a" * (path.suffix == ".zip"), digest(path), "un_csv")
                for path in paths
            ]
            insert_rows(connection, "meta.sources (dataset, file, checksum, format)", rows)
            connection.execute("update meta.sources set reader = ?", [reader_digest()])

    monkeypatch.setattr("agewise.warehouse.build.build", record)
    # The command line, if it has run in this process, keeps messages to itself.
    monkeypatch.setattr(logging.getLogger("agewise"), "propagate", True)
    monkeypatch.setattr(logging.getLogger("agewise"), "handlers", [])
    return mirror


def digest(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.mark.parametrize(
    ("base", "site"),
    [
        (Refresh().base_url, "https://population.un.org/wpp/"),
        ("http://mirror/assets/un/assets/CSV_FILES", "http://mirror/assets/un/"),
        ("http://mirror:81/assets", "http://mirror:81/"),
        ("http://mirror/un", "http://mirror/un/"),
        ("http://assets/un/", "http://assets/un/"),
    ],
)
def test_the_index_is_sought_on_the_site_of_base_url(base, site):
    assert index_address(base) == site + "assets/downloads.json"


def test_the_index_gives_the_release_and_its_update_and_then_nothing_is_fetched(mirror, caplog):
    assert mirror.refresh() == CURRENT | {TOGO}
    assert mirror.refresh() is None
    assert sorted(mirror.server.statuses) == [206] * 2 + [304] * 14
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
    assert len(mirror.refresh(life_tables=False)) == 7


def test_a_past_release_comes_as_its_archive_with_or_without_the_index(mirror):
    assert mirror.refresh(2022) == {ARCHIVED}
    del mirror.server.files[INDEX]
    assert mirror.refresh(2022) is None
    with pytest.raises(AgewiseError, match="no WPP release of 2021"):
        mirror.refresh(2021)


def test_a_later_release_is_found_wherever_the_index_puts_it(mirror, caplog):
    mirror.refresh()
    later = [f"/wpp/assets/New place/{name}" for name in file_names(2040)]
    mirror.publish(*later)
    mirror.list_also(*later[:3], *later[4:], "assets/WPP2041_Locations_notes.csv")
    assert mirror.refresh() is None
    assert "WPP2040_DeathsBySingleAgeSex_Medium_2040-2100: not in the index" in caplog.text
    mirror.list_also(later[3])
    assert mirror.refresh() == set(file_names(2040))


def test_a_changed_update_and_a_further_one_are_fetched_alone(mirror):
    mirror.refresh()
    mirror.server.files[UPDATE] = zipped({"a": "corrected again"})
    assert (mirror.refresh(), mirror.downloaded) == (CURRENT | {TOGO}, [UPDATE])
    mirror.publish(SECOND)
    mirror.list_also(SECOND)
    assert mirror.refresh() == CURRENT | {TOGO, Path(SECOND).name}
    assert mirror.downloaded == [INDEX, SECOND]


def test_updates_are_built_in_the_order_of_their_numbers(mirror):
    later = [UPDATE.replace(".zip", f"-{number}.zip") for number in (2, 10)]
    mirror.publish(*later)
    mirror.list_also(*reversed(later))
    mirror.refresh()
    assert [STANDARD + path.name for path in mirror.built[12:]] == [UPDATE, *later]


def test_an_index_that_is_down_undoes_no_update(mirror):
    mirror.refresh()
    for fault in [*OUTAGES, answer(200, b"{}"), answer(200, b"[" * 10**5), answer(200, b"\xff")]:
        mirror.server.faults[INDEX] = [fault] * 2
        assert mirror.refresh() is None
        assert set(mirror.downloaded) <= {INDEX}
    shutil.rmtree(mirror.folder / "cache")
    mirror.server.faults[INDEX] = [answer(404)]
    assert mirror.refresh() is None


def test_an_applied_update_that_cannot_be_had_stops_the_run(mirror):
    mirror.publish(SECOND)
    mirror.list_also(SECOND)
    mirror.refresh()
    mirror.server.faults[INDEX] = [answer(503)] * 2
    with pytest.raises(AgewiseError, match=r"update_2\.zip: not found, and wpp2024 would lose"):
        mirror.refresh()
    del mirror.server.files[UPDATE]
    with pytest.raises(AgewiseError, match=r"update\.zip: not found, and wpp2024 would lose"):
        mirror.refresh()


def test_a_withdrawn_update_stays_until_the_release_changes(mirror, caplog):
    mirror.refresh()
    mirror.server.files[INDEX] = mirror.server.files[INDEX].replace(TOGO.encode(), b"")
    assert mirror.refresh() is None
    assert "withdrawn" not in caplog.text
    del mirror.server.files[UPDATE]
    assert mirror.refresh() is None
    assert f"{TOGO} has been withdrawn" in caplog.text
    mirror.server.files[CSV + min(CURRENT)] = gzip.compress(b"with the correction in it")
    assert mirror.refresh() == CURRENT


def test_a_warehouse_of_an_earlier_format_is_built_though_its_files_are_current(mirror):
    mirror.refresh()
    with duckdb.connect(mirror.folder / "agewise.duckdb") as connection:
        connection.execute("update meta.format set version = 1")
    assert mirror.refresh() == CURRENT | {TOGO}


def test_a_mirror_with_less_than_its_index_lists_keeps_working(mirror, caplog):
    del mirror.server.files[UPDATE], mirror.server.files[ARCHIVE]
    mirror.publish(*(CSV + name for name in file_names(2022)))
    assert mirror.refresh(2022) == set(file_names(2022))
    assert mirror.refresh() == CURRENT
    assert f"{TOGO}: listed but not there" in caplog.text


def test_a_mirror_of_one_folder_is_asked_for_nothing_outside_it(mirror, caplog):
    mirror.publish(*(f"/un/{name}" for name in CURRENT))
    folder = f"{mirror.server.url}/un"
    assert mirror.refresh(base_url=folder) == CURRENT
    mirror.publish(f"/un/{TOGO}", f"/un/{ARCHIVED}")
    assert mirror.refresh(2022, base_url=folder) == {ARCHIVED}
    assert mirror.refresh(base_url=folder) == CURRENT | {TOGO}
    assert all(request.target.startswith("/un/") for request in mirror.server.requests)
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


def test_the_index_can_be_named_or_lie_under_base_url(mirror):
    url = mirror.server.url
    assert mirror.refresh(base_url=f"{url}/wpp") == CURRENT | {TOGO}
    mirror.server.files["/wpp/list.json"] = mirror.server.files.pop(INDEX)
    built = mirror.refresh(base_url=f"{url}/none", index_url=f"{url}/wpp/list.json")
    assert built == CURRENT | {TOGO}
    with pytest.raises(ValueError, match="no password"):
        Refresh(index_url=url.replace("//", "//me:secret@"))


def test_another_spelling_of_the_address_costs_no_download(mirror):
    spelling = base_url(mirror.server).replace("(", "%28")
    mirror.refresh(base_url=spelling)
    del mirror.server.files[INDEX]
    assert (mirror.refresh(base_url=spelling), mirror.downloaded) == (None, [])


def test_paths_in_the_index_lead_to_no_other_host_or_folder(mirror, caplog):
    name = "WPP2024_CSV_files_update_3.zip"
    with serving() as other:
        host = other.url.removeprefix("http:")
        folders = [f"{other.url}/", f"{host}/", "/", "../", "assets/%2e%2e/%2E%2E/", "a\\..\\../"]
        paths = [folder + name for folder in folders]
        paths += ["WPP2024_..\\..\\csv_update.zip", "WPP2024_csv_update?to=.zip"]
        mirror.list_also(*paths)
        for each in (mirror.server, other):
            each.files[name] = zipped({"a": "planted"})
        assert mirror.refresh() == CURRENT | {TOGO}
        assert not other.requests
    assert caplog.text.count("no plain path within the site") == len(paths)
    assert all(request.name.startswith((INDEX, STANDARD)) for request in mirror.server.requests)
    assert {path.parent for path in mirror.built} == {mirror.folder / "cache" / "wpp2024"}


def test_an_endless_index_is_not_kept(mirror, caplog):
    mirror.server.files[INDEX] += b" " * 2**24
    assert mirror.refresh() == CURRENT | {TOGO}
    assert "larger than the limit" in caplog.text
