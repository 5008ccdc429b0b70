"""What is slow to learn about the dbt project, kept until its files change."""

import contextlib
import hashlib
import os
from pathlib import Path

from agewise.sources.download.cache import cache_home
from agewise.warehouse.project import PROJECT, project_digest


def cached(name: str) -> bytes | None:
    with contextlib.suppress(OSError, RuntimeError):
        digest, _, content = _path(name).read_bytes().partition(b"\n")
        if digest == project_digest().encode():
            return content
    return None


def keep(name: str, content: bytes) -> None:
    """A cache that cannot be written only costs time."""
    with contextlib.suppress(OSError, RuntimeError):
        path = _path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        copy = path.with_name(f"{path.name}.{os.getpid()}")
        copy.write_bytes(project_digest().encode() + b"\n" + content)
        copy.replace(path)


def _path(name: str) -> Path:
    return cache_home() / f"project-{hashlib.sha256(bytes(PROJECT)).hexdigest()[:16]}" / name
