"""What can be shown of Windows without it."""

import subprocess

import pytest

import run
from tests.support import ROOT


def test_no_committed_file_is_a_link():
    if not (ROOT / ".git").exists():
        pytest.skip("this copy of the project is not a git checkout")
    listed = subprocess.run(
        ["git", "ls-files", "--stage"], cwd=ROOT, capture_output=True, text=True
    )
    modes = {line.split()[0] for line in listed.stdout.splitlines()}
    assert modes == {"100644", "100755"}


def test_run_installs_once_and_waits_for_the_program(monkeypatch, tmp_path):
    calls = []

    def called(command, **_):
        calls.append([str(part) for part in command])
        return subprocess.CompletedProcess(command, 3)

    monkeypatch.setattr(run, "IS_WINDOWS", True)
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run.subprocess, "run", called)
    assert run.main(["sql", "select 'a b'"]) == run.main(["status"]) == 3
    scripts = tmp_path / "Scripts"
    venv, pip, first, second = calls
    assert venv[1:] == ["-m", "venv", str(tmp_path)]
    assert pip[:4] == [str(scripts / "python.exe"), "-m", "pip", "install"]
    assert first == [str(scripts / "agewise.exe"), "sql", "select 'a b'"]
    assert second[1:] == ["status"]
