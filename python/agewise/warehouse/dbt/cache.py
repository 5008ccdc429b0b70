"""What is slow to learn about the dbt project, kept until its files or dbt's version change."""

import contextlib
import hashlib
import secrets
from importlib.metadata import version
from pathlib import Path

from agewise.sources.download.cache import cache_home
from agewise.warehouse.dbt.project import PROJECT, project_digest

# The parsed project includes these packages' macros.
_PACKAGES = ("dbt-core", "dbt-adapters", "dbt-duckdb")


def cached(name: str) -> bytes | None:
    """None if it is missing, out of date or damaged."""
    with contextlib.suppress(OSError, RuntimeError):
        seal, _, content = _path(name).read_bytes().partition(b"\n")
        if seal == _seal(content):
            return content
    return None


def keep(name: str, content: bytes) -> None:
    """A cache that cannot be written only costs time."""
    with contextlib.suppress(OSError, RuntimeError):
        path = _path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        copy = path.with_name(f"{path.name}.{secrets.token_hex(4)}")
        try:
            copy.write_bytes(_seal(content) + b"\n" + content)
            copy.replace(path)
        finally:
            copy.unlink(missing_ok=True)


def _seal(content: bytes) -> bytes:
    """A checksum of the content, and of all that it was made from."""
    made_from = " ".join([project_digest(), *map(version, _PACKAGES)])
    return hashlib.sha256(made_from.encode() + content).hexdigest().encode()


def _path(name: str) -> Path:
    return cache_home() / f"project-{hashlib.sha256(bytes(PROJECT)).hexdigest()[:16]}" / name
