"""Put the site into a folder without harming anything else that is there.

A ledger holds the checksum of every file that a report wrote. Only a file that still has such a
checksum is ever replaced or removed.
"""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from agewise.errors import AgewiseError
from agewise.scratch import scratch_folder

LEDGER = ".agewise-report.json"

Ledger = dict[str, list[str]]


def write_folder(out: Path, files: Iterable[tuple[str, str]]) -> None:
    """Write (relative path, text) pairs. Nothing in `out` changes until all of them are ready."""
    if out.exists() and not out.is_dir():
        raise AgewiseError(f"{out}: is a file. Give --out a folder.")
    before = _read_ledger(out)
    out.mkdir(parents=True, exist_ok=True)
    with scratch_folder("report", out) as scratch:
        written: Ledger = {}
        for name, text in files:
            _require_room(out, name, before)
            content = text.encode()
            (scratch / name).parent.mkdir(exist_ok=True)
            (scratch / name).write_bytes(content)
            written[name] = [hashlib.sha256(content).hexdigest()]

        # If the moves are interrupted, the next run must know both old and new files as its own.
        both = {name: before.get(name, []) + written.get(name, []) for name in before | written}
        _write_ledger(out, scratch, both)
        for name in written:
            (out / name).parent.mkdir(exist_ok=True)
            (scratch / name).replace(out / name)
        for name in before.keys() - written.keys():
            if _is_ours(out, name, before):
                (out / name).unlink()
        _write_ledger(out, scratch, written)


def _require_room(out: Path, name: str, ledger: Ledger) -> None:
    path = out / name
    if path.parent != out and _is_taken(path.parent) and not _is_plain_folder(path.parent):
        raise _in_the_way(path.parent)
    if _is_taken(path) and not _is_ours(out, name, ledger):
        raise _in_the_way(path)


def _in_the_way(path: Path) -> AgewiseError:
    return AgewiseError(
        f"{path}: is in the way, and is not as agewise report wrote it. Nothing was changed. "
        "Move it, or choose another folder with --out."
    )


def _is_taken(path: Path) -> bool:
    return path.exists() or path.is_symlink()


def _is_plain_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _is_ours(out: Path, name: str, ledger: Ledger) -> bool:
    path = out / name
    # The ledger travels with the folder, so a name in it may lead anywhere.
    is_inside = path.resolve().parts == out.resolve().parts + PurePosixPath(name).parts
    return (
        is_inside
        and path.is_file()
        and hashlib.sha256(path.read_bytes()).hexdigest() in ledger.get(name, [])
    )


def _read_ledger(out: Path) -> Ledger:
    path = out / LEDGER
    if not _is_taken(path):
        return {}
    try:
        return {name: list(sums) for name, sums in json.loads(path.read_bytes())["files"].items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise _in_the_way(path) from None


def _write_ledger(out: Path, scratch: Path, ledger: Ledger) -> None:
    (scratch / LEDGER).write_text(json.dumps({"files": ledger}, indent=0))
    (scratch / LEDGER).replace(out / LEDGER)
