"""Commands that are interrupted, killed or out of room say so, and leave nothing behind."""

import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import duckdb
import psutil
import pytest

from agewise.commands.interrupts import interruptible
from agewise.scratch import scratch_folder
from agewise.warehouse.publishing.draft import previous_path, restore
from tests.support import ENVIRONMENT, run_agewise
from tests.warehouse.small import digest, start

STOPPED_RESTORE = """
import os, pathlib, sys
from agewise.warehouse.publishing.draft import restore

def stop(event, arguments):
    if event == "os.rename" and str(arguments[1]).endswith(sys.argv[2]) and not stopped:
        stopped.append(True)
        {how}

stopped = []
sys.addaudithook(stop)
restore(pathlib.Path(sys.argv[1]))
"""
GRANDCHILD = """
import pathlib, sys, time
from agewise.frames.own_process import in_own_process
from agewise.processes import Worker

worker = Worker("dbt", pathlib.Path(sys.argv[1]))
worker.submit(in_own_process, time.sleep, 600)
worker.result()
"""


@pytest.fixture(autouse=True)
def ctrl_c_is_heeded():
    """Tests that a shell starts in the background inherit an order to ignore it."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, usual)


def until(is_so, seconds=120):
    deadline = time.monotonic() + seconds
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("how", ["os._exit(9)", "raise KeyboardInterrupt"])
@pytest.mark.parametrize("before_renaming", ["w.duckdb", "w.duckdb.previous"])
def test_a_restore_that_is_stopped_loses_neither_warehouse(db, how, before_renaming):
    shutil.copyfile(db, previous_path(db))
    with duckdb.connect(db) as connection:
        connection.execute("create table newer as select 1")
    both = {digest(db), digest(previous_path(db))}
    script = STOPPED_RESTORE.format(how=how)
    stopped = subprocess.run(
        [sys.executable, "-c", script, db, before_renaming], env=ENVIRONMENT, capture_output=True
    )
    assert stopped.returncode in (9, -signal.SIGINT)
    current = digest(db)
    restore(db)
    assert digest(previous_path(db)) == current
    assert {digest(db), current} == both


def test_the_processes_of_a_killed_build_end_with_it(tmp_path):
    with subprocess.Popen([sys.executable, "-c", GRANDCHILD, tmp_path], env=ENVIRONMENT) as process:
        parent = psutil.Process(process.pid)
        until(lambda: len(parent.children(recursive=True)) == 2)
        children = parent.children(recursive=True)
        process.kill()

    def is_running(child):
        with suppress(psutil.NoSuchProcess):
            return child.status() != psutil.STATUS_ZOMBIE

    until(lambda: not any(map(is_running, children)))


@pytest.mark.parametrize("name", ["export", "report"])
def test_what_a_killed_command_leaves_is_cleared_by_the_next(demo_db, db, tmp_path, name):
    out = tmp_path / "out"
    target = [out] if name == "export" else ["--out", out]
    with start(name, *target, "--db", demo_db) as process:
        until(lambda: any(path.is_dir() for path in out.glob(f".agewise-{name}-*")))
        process.kill()
    assert list(out.glob(f".agewise-{name}-*"))
    assert run_agewise(name, *target, "--db", db).returncode == 0
    assert not list(out.glob(f".agewise-{name}-*"))


def test_a_scratch_folder_in_use_and_a_users_own_are_left_alone(tmp_path):
    (tmp_path / ".agewise-export-notes").mkdir()
    with scratch_folder("export", tmp_path) as first, scratch_folder("export", tmp_path):
        assert first.is_dir()
    assert [path.name for path in tmp_path.iterdir()] == [".agewise-export-notes"]


@pytest.mark.parametrize("delay", [0, 0.1, 0.3, 0.6])
def test_ctrl_c_ends_a_report_without_a_traceback(demo_db, tmp_path, delay):
    with start("report", "--out", tmp_path, "--db", demo_db) as process:
        assert "Writing" in process.stderr.readline()
        time.sleep(delay)
        process.send_signal(signal.SIGINT)
        said = process.stderr.read()
    assert (process.returncode, said) == (130, "interrupted\n")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("is_swallowed", [True, False])
def test_a_library_cannot_swallow_ctrl_c_or_make_it_an_error(is_swallowed):
    went_on = False
    with pytest.raises(KeyboardInterrupt), interruptible():
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            if not is_swallowed:
                raise RuntimeError("Query interrupted") from None
        for _ in range(3000):
            time.sleep(0.01)
        went_on = True
    assert not went_on
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("room", [100, 20_000, 150_000])
def test_a_full_disk_during_an_export_to_xlsx(db, tmp_path, room):
    """A cap on file size makes writes fail as on a full disk, in one sheet or another."""
    result = run_agewise(
        *("export", tmp_path / "out" / "book.xlsx", "--db", db),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert result.returncode == 1
    assert "File too large" in result.stderr and "Traceback" not in result.stderr
    assert not list((tmp_path / "out").iterdir())
