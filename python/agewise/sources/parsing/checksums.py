"""Checksums of files on disk."""

import hashlib
from functools import cache
from pathlib import Path


def digest(path: Path, algorithm: str = "sha256") -> str:
    with path.open("rb") as file:
        hasher = hashlib.file_digest(file, lambda: hashlib.new(algorithm, usedforsecurity=False))
    return hasher.hexdigest()


def checksum(path: Path) -> str:
    """SHA-256 of a file on disk, computed once however many tables the file holds."""
    status = path.stat()
    return _checksum(path, status.st_mtime_ns, status.st_size)


@cache
def _checksum(path: Path, modified: int, size: int) -> str:
    return digest(path)
