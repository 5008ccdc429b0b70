"""`--out` touches only the report's own files."""

import hashlib
import json
from pathlib import Path

import pytest

from agewise.errors import AgewiseError
from agewise.report.folder import LEDGER, write_folder
from tests.support import run_agewise

FIRST = [("index.html", "one"), ("pages/old.html", "old")]
SECOND = [("index.html", "two"), ("pages/new.html", "new")]


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and path.name != LEDGER]
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_a_second_report_replaces_its_own_files_only(tmp_path):
    write_folder(tmp_path, [*FIRST, ("pages/edited.html", "ours")])
    theirs = {"notes.txt": "a", "pages/theirs.html": "b", "pages/edited.html": "c"}
    for name, text in theirs.items():
        (tmp_path / name).write_text(text)
    write_folder(tmp_path, SECOND)
    assert contents(tmp_path) == dict(SECOND) | theirs


@pytest.mark.parametrize("name", ["index.html", "pages", "pages/new.html/inner", LEDGER])
def test_a_file_in_the_way_stops_everything(tmp_path, name):
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text("theirs")
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(AgewiseError, match="is in the way"):
        write_folder(tmp_path, SECOND)
    assert sorted(tmp_path.rglob("*")) == before
    assert (tmp_path / name).read_text() == "theirs"


def test_an_edited_page_is_not_overwritten(tmp_path):
    write_folder(tmp_path, FIRST)
    (tmp_path / "index.html").write_text("edited")
    with pytest.raises(AgewiseError, match=r"index\.html"):
        write_folder(tmp_path, SECOND)
    assert contents(tmp_path) == dict(FIRST) | {"index.html": "edited"}


def test_neither_a_link_nor_a_ledger_leads_outside(tmp_path):
    out, outside = tmp_path / "out", tmp_path / "outside"
    out.mkdir()
    outside.mkdir()
    (outside / "kept").write_text("kept")
    (out / "pages").symlink_to(outside)
    names = ["../outside/kept", str(outside / "kept"), "pages/kept"]
    ledger = dict.fromkeys(names, (hashlib.sha256(b"kept").hexdigest(),))
    (out / LEDGER).write_text(json.dumps({"files": ledger}))
    with pytest.raises(AgewiseError, match="pages: is in the way"):
        write_folder(out, SECOND)
    write_folder(out, SECOND[:1])
    assert contents(outside) == {"kept": "kept"}


def test_an_interrupted_report_can_be_written_again(tmp_path, monkeypatch):
    write_folder(tmp_path, FIRST)
    replace = Path.replace

    def interrupted(path, target):
        if path.name == "new.html":
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", interrupted)
        write_folder(tmp_path, SECOND)
    write_folder(tmp_path, SECOND)
    assert contents(tmp_path) == dict(SECOND)


def test_the_command_names_what_is_wrong(tmp_path, demo_db):
    (tmp_path / "file").write_text("theirs")
    for db, message in ((demo_db, "is a file"), (tmp_path / "absent.duckdb", "no warehouse")):
        result = run_agewise("report", "--db", db, "--out", tmp_path / "file")
        assert (result.returncode, result.stdout) == (1, "")
        assert message in result.stderr
    assert contents(tmp_path) == {"file": "theirs"}
