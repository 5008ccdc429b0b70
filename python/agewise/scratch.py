"""Scratch folders that the next command clears if their own was killed."""

import re
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock


@contextmanager
def scratch_folder(purpose: str, parent: Path | None = None) -> Iterator[Path]:
    """A hidden folder in `parent`, by default the system's folder for temporary files.

    A lock beside it shows that it is in use, and the system frees that lock however we end.
    """
    parent, prefix = parent or Path(tempfile.gettempdir()), f".agewise-{purpose}-"
    for other in parent.glob(f"{prefix}*"):
        if re.fullmatch(r"\w{8}", other.name.removeprefix(prefix)) and not other.is_symlink():
            # A folder that is locked, or that belongs to another user, stays.
            with suppress(OSError), _holding(other):
                pass
    folder = parent / f"{prefix}{secrets.token_hex(4)}"
    with _holding(folder):
        folder.mkdir(mode=0o700)
        yield folder


@contextmanager
def _holding(folder: Path) -> Iterator[None]:
    """Lock the folder's name, and remove the folder and the lock afterwards."""
    path = folder.with_name(f"{folder.name}.lock")
    lock = FileLock(path)
    lock.acquire(timeout=0)
    try:
        yield
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        lock.release()
        path.unlink(missing_ok=True)
