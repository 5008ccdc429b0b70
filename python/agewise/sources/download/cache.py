"""Downloaded files on disk, each with a record of where it came from and its checksum."""

import gzip
import json
import os
import zipfile
import zlib
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from urllib.parse import unquote

from agewise.sources.parsing.checksums import digest


@dataclass(frozen=True)
class Record:
    """What the server said of a file and, once it is whole, what it was when stored."""

    url: str
    etag: str | None = None
    last_modified: str | None = None
    checksum: str = ""
    size: int = 0
    stored_at: int = 0

    @property
    def validator(self) -> str | None:
        """What proves that the rest of a file is of the same version. A weak tag does not."""
        return self.etag if self.etag and not self.etag.startswith("W/") else self.last_modified


def cache_home() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "agewise"


def _record_path(path: Path) -> Path:
    return path.with_name(f".{path.name.lstrip('.')}.json")


def partial_path(path: Path) -> Path:
    """Where a download grows until it is whole. It is hidden, so that no build reads it."""
    return path.with_name(f".{path.name}.part")


def write_record(path: Path, record: Record) -> None:
    _record_path(path).write_text(json.dumps(asdict(record)), encoding="utf-8")


def read_record(path: Path, url: str) -> Record | None:
    """The record of a file from `url`, or None if either is lost."""
    try:
        record = Record(**json.loads(_record_path(path).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return None
    # A setting and an index may spell one address in two ways.
    return record if unquote(record.url) == unquote(url) and path.is_file() else None


def forget(path: Path) -> None:
    path.unlink(missing_ok=True)
    _record_path(path).unlink(missing_ok=True)


def intact(path: Path, url: str, thorough: bool) -> Record | None:
    """The record of a cached file that is still as stored.

    Hashing a release takes seconds, so unless `thorough` an unchanged size and time will do.
    """
    record = read_record(path, url)
    if record is None:
        return None
    status = path.stat()
    if not thorough and (status.st_size, status.st_mtime_ns) == (record.size, record.stored_at):
        return record
    if digest(path) != record.checksum:
        return None
    record = replace(record, stored_at=status.st_mtime_ns)
    write_record(path, record)
    return record


def store(path: Path, record: Record) -> Record:
    """Put a finished download in the place of the old version."""
    part = partial_path(path)
    status = part.stat()
    record = replace(
        record, checksum=digest(part), size=status.st_size, stored_at=status.st_mtime_ns
    )
    part.replace(path)
    write_record(path, record)
    forget(part)
    return record


def damage(path: Path, md5: str | None) -> str | None:
    """What is wrong with the finished download of `path`, if anything."""
    part = partial_path(path)
    if not part.stat().st_size:
        return "the server sent an empty file"
    if md5 and digest(part, "md5") != md5:
        return "the file does not match its published checksum"
    try:
        if path.suffix == ".gz":
            with gzip.open(part) as stream:
                while stream.read(1 << 20):
                    pass
        elif path.suffix == ".zip":
            with zipfile.ZipFile(part) as archive:
                if archive.testzip():
                    return "the archive is damaged"
    except (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error):
        return "the archive is cut short or damaged"
    return None
