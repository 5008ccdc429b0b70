import gzip
import hashlib
import os
import random
import time
from email.utils import formatdate
from types import SimpleNamespace

import pytest

from agewise.errors import AgewiseError
from agewise.sources.download import transfer as download
from agewise.sources.download.cache import partial_path
from tests.refresh.server import (
    PAGE,
    answer,
    cut_after,
    cut_unannounced,
    serving,
    stall,
    stall_midway,
)

NAME = "table.csv.gz"
OLD, NEW = (gzip.compress(random.Random(seed).randbytes(200_000)) for seed in (1, 2))


@pytest.fixture
def path(tmp_path):
    return tmp_path / NAME


@pytest.fixture
def fetch(server, downloader, path):
    server.files[NAME] = OLD
    return lambda **options: downloader.fetch(f"{server.url}/{NAME}", path, **options)


@pytest.fixture
def waits(monkeypatch):
    waits = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=waits.append, time=time.time))
    return waits


@pytest.mark.parametrize("validator", ["ETag", "Last-Modified"])
def test_a_file_is_fetched_again_only_when_it_has_changed(server, fetch, path, validator):
    server.validators = (validator,)
    assert fetch() == fetch() == hashlib.sha256(OLD).hexdigest()
    server.files[NAME] = NEW
    assert fetch() == hashlib.sha256(NEW).hexdigest()
    assert server.statuses == [200, 304, 200]
    assert path.read_bytes() == NEW


def test_a_cached_file_that_was_altered_is_fetched_again(fetch, path):
    fetch()
    path.write_bytes(NEW)
    fetch()
    assert path.read_bytes() == OLD


def test_a_thorough_fetch_finds_damage_that_kept_the_size_and_time(fetch, path):
    fetch()
    stored = path.stat().st_mtime_ns
    path.write_bytes(OLD[::-1])
    os.utime(path, ns=(stored, stored))
    fetch(thorough=True)
    assert path.read_bytes() == OLD


def test_a_cache_restored_from_a_backup_is_kept(server, fetch, path):
    fetch()
    os.utime(path, (0, 0))
    fetch()
    assert server.statuses == [200, 304]


def test_a_broken_download_resumes_where_it_stopped(server, fetch, path):
    server.faults[NAME] = [cut_after(70_000), cut_after(50_000)]
    fetch()
    ranges = [request.headers.get("Range") for request in server.requests]
    assert ranges == [None, "bytes=70000-", "bytes=120000-"]
    assert path.read_bytes() == OLD


@pytest.mark.parametrize(("served", "status"), [(OLD, 206), (NEW, 200)], ids=["same", "changed"])
def test_the_next_run_resumes_only_the_same_version(server, fetch, path, served, status):
    server.faults[NAME] = [cut_after(1000)] * 3
    with pytest.raises(AgewiseError, match=r"table\.csv\.gz: the connection broke.*tries: 3"):
        fetch()
    assert not path.exists()
    server.files[NAME] = served
    fetch()
    assert (server.statuses[-1], path.read_bytes()) == (status, served)


@pytest.mark.parametrize("lack", [{"ranges": False}, {"validators": ()}])
def test_a_server_that_cannot_resume_sends_the_whole_file(server, fetch, path, lack):
    vars(server).update(lack)
    server.faults[NAME] = [cut_after(70_000)]
    fetch()
    assert (server.statuses, path.read_bytes()) == ([200, 200], OLD)


@pytest.mark.parametrize(
    "fault", [answer(416), answer(206, OLD[5:], Content_Range="bytes 5-/*")], ids=["416", "offset"]
)
def test_a_wrong_answer_to_a_range_starts_afresh(server, fetch, path, fault):
    server.faults[NAME] = [cut_after(70_000), fault]
    fetch()
    assert path.read_bytes() == OLD


def test_tries_that_make_headway_are_not_counted(server, fetch, path):
    server.files[NAME] = gzip.compress(bytes(6 * 2**20), compresslevel=0)
    server.faults[NAME] = [cut_after(2**20)] * 5
    fetch()
    assert path.read_bytes() == server.files[NAME]


@pytest.mark.parametrize(
    ("fault", "cause", "tries"),
    [
        (answer(404), "404 Not Found", 1),
        (answer(401), "401 Unauthorized", 1),
        (answer(429), "429 Too Many Requests", 3),
        (answer(503), "503 Service Unavailable", 3),
        (answer(200, PAGE), "web page", 1),
        (answer(200), "empty file", 3),
        (answer(200, b"Service is down"), "damaged", 3),
        (cut_unannounced, "cut short", 3),
        (answer(302, Location=NAME), "redirects in a loop", 31),
    ],
)
def test_a_failure_names_its_cause_and_keeps_the_old_file(server, fetch, path, fault, cause, tries):
    fetch()
    server.faults[NAME] = [fault] * 50
    with pytest.raises(AgewiseError, match=f"{NAME}: .*{cause}"):
        fetch()
    assert len(server.requests) == 1 + tries
    assert path.read_bytes() == OLD
    assert not partial_path(path).exists()


def test_waits_double_and_obey_the_server(server, downloader, fetch, path, waits):
    downloader.retries, downloader.first_wait = 4, 1
    in_a_minute = formatdate(time.time() + 60, usegmt=True)
    server.faults[NAME] = [
        answer(503),
        answer(503, Retry_After="soon"),
        answer(429, Retry_After="30"),
        answer(429, Retry_After=in_a_minute),
    ]
    fetch()
    assert waits == [1, 2, 30, pytest.approx(50, abs=10)]
    assert path.read_bytes() == OLD


def test_a_demand_for_a_long_wait_ends_the_run(server, fetch, waits):
    server.faults[NAME] = [answer(429, Retry_After="86400")]
    with pytest.raises(AgewiseError, match="wait of 86400 s"):
        fetch()
    assert not waits


@pytest.mark.parametrize(
    ("fault", "cause"), [(stall, "in time"), (stall_midway, "stopped sending")]
)
def test_a_silent_server_times_out(server, downloader, fetch, fault, cause):
    downloader.timeout, downloader.retries = 0.5, 0
    server.faults[NAME] = [fault]
    with pytest.raises(AgewiseError, match=cause):
        fetch()


def test_redirects_are_followed_and_still_resume(server, fetch, path):
    server.files["moved.gz"] = NEW
    server.faults[NAME] = [answer(301, Location="/elsewhere/moved.gz")] * 2
    server.faults["moved.gz"] = [cut_after(1000)]
    fetch()
    assert (server.statuses, path.read_bytes()) == ([301, 200, 301, 206], NEW)


def test_a_published_checksum_is_held_to(fetch):
    with pytest.raises(AgewiseError, match="published checksum"):
        fetch(md5=hashlib.md5(NEW).hexdigest())
    assert fetch(md5=hashlib.md5(OLD).hexdigest()) == hashlib.sha256(OLD).hexdigest()


def test_a_file_past_the_limit_is_refused(fetch, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "LARGEST_DOWNLOAD", 100_000)
    with pytest.raises(AgewiseError, match="limit of 100,000 bytes"):
        fetch()
    assert not list(tmp_path.iterdir())


def test_proxies_are_honoured(server, fetch, path, monkeypatch):
    with serving() as proxy:
        proxy.files[NAME] = NEW
        monkeypatch.setenv("http_proxy", proxy.url)
        fetch()
        assert [request.target for request in proxy.requests] == [f"{server.url}/{NAME}"]
        assert path.read_bytes() == NEW
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        fetch()
        assert path.read_bytes() == OLD


def test_a_proxy_password_stays_out_of_messages(fetch, monkeypatch, caplog):
    with serving() as proxy:
        proxy.faults[NAME] = [answer(503), answer(407)]
        monkeypatch.setenv("http_proxy", proxy.url.replace("//", "//office:hunter2@"))
        with pytest.raises(AgewiseError, match="407") as failure:
            fetch()
    assert "Proxy-Authorization" in proxy.requests[0].headers
    assert "hunter2" not in caplog.text + str(failure.value)
