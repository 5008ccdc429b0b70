"""Find the files in the paths a user gives, through folders, archives and workbooks."""

import csv
import gzip
import io
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from isal import igzip, isal_zlib

from agewise.errors import AgewiseError
from agewise.sources.parsing import limits

_DAMAGE: tuple[Any, ...] = (
    EOFError,
    zlib.error,
    isal_zlib.error,
    lzma.LZMAError,
    gzip.BadGzipFile,
    zipfile.BadZipFile,
)
_Opener = Callable[[], AbstractContextManager[Any]]


@dataclass(frozen=True)
class InputFile:
    """One table's bytes, wherever they are kept."""

    label: str
    """What messages call it: the path as given, then the way into any archive."""
    name: str
    folders: tuple[str, ...]
    """The folders and archives that hold it, from the one the user gave inwards."""
    origin: Path
    """The file on disk that it is, or is in."""
    opener: _Opener
    plain_path: Path | None = None
    size_and_crc: tuple[int, int] | None = None
    """Of the expanded bytes, where an archive states them."""
    encoding: str | None = None
    """As the user gives it."""
    sheet: str = ""
    is_copy: bool = False
    """It was saved as CSV from a file of another kind, and its size was checked then."""

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The expanded bytes. Damage and oversize content raise as they are read."""
        try:
            with self.opener() as stream:
                yield io.BufferedReader(_Metered(stream, self), 2**16)
        except _DAMAGE as error:
            raise AgewiseError(
                f"{self.label}: the file is damaged or cut short ({error})."
            ) from None
        except PermissionError:
            raise AgewiseError(f"{self.label}: no permission to read the file.") from None

    def check_expansion(self, size: int, allowance: int = 1) -> None:
        """Refuse content out of proportion to the file on disk, times the `allowance`."""
        if size <= limits.EXPANSION_EXEMPT_BYTES or self.is_copy:
            return
        ratio = allowance * limits.EXPANSION_RATIO
        if size > min(limits.EXPANDED_BYTES, ratio * self.origin.stat().st_size):
            raise AgewiseError(
                f"{self.label}: it expands past the limit of {ratio} times its size "
                f"or {limits.EXPANDED_BYTES // 2**30} GB."
            )

    @contextmanager
    def on_disk(self, scratch: Path) -> Iterator[Path]:
        """A plain file with the expanded bytes. Its name never comes from an archive."""
        if self.plain_path is not None and not set("*?[") & set(str(self.plain_path)):
            yield self.plain_path
            return
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            path = Path(folder) / "expanded"
            with self.open() as source, path.open("wb") as target:
                shutil.copyfileobj(source, target, 2**22)
            yield path


class _Metered(io.RawIOBase):
    """Counts bytes as they expand, since an archive's own account of its size may be false."""

    def __init__(self, stream: Any, file: InputFile) -> None:
        self._stream, self._file, self._count = stream, file, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size: int = self._stream.readinto(buffer)
        self._count += size
        self._file.check_expansion(self._count)
        return size


def find_files(path: Path, scratch: Path) -> Iterator[InputFile]:
    """Every table in or under `path`, in a stable order. Hidden files are passed over."""
    if not path.exists():
        raise AgewiseError(f"{path}: no such file or folder.")
    root = path.absolute() if path.is_dir() else path.absolute().parent
    for found in sorted(path.rglob("*")) if path.is_dir() else [path]:
        inside = found.absolute().relative_to(root).parts
        if found.is_dir() or (found != path and _is_hidden(inside)):
            continue
        if not found.is_file():
            raise AgewiseError(f"{found}: not a regular file, or a link that leads nowhere.")
        if found.stat().st_size > limits.FILE_BYTES:
            raise AgewiseError(
                f"{found}: larger than the limit of {limits.FILE_BYTES // 2**30} GB."
            )
        folders = (root.resolve().name, *inside[:-1])
        opener = partial(found.open, "rb")
        file = InputFile(str(found), found.name, folders, found, opener, found)
        if found == path and found.suffix.lower() == ".zip":
            file = replace(file, folders=())
        yield from _unpack(file, scratch, 0)


def _is_hidden(parts: tuple[str, ...]) -> bool:
    return any(part != ".." and part.startswith((".", "~$", "__MACOSX")) for part in parts)


def _unpack(file: InputFile, scratch: Path, depth: int) -> Iterator[InputFile]:
    with file.open() as stream:
        magic = stream.read(4)
    is_gzip, is_zip = magic.startswith(b"\x1f\x8b"), magic in (b"PK\x03\x04", b"PK\x05\x06")
    if (is_gzip or is_zip) and depth > limits.ARCHIVE_DEPTH:
        raise AgewiseError(f"{file.label}: archives are nested more than {depth - 1} deep.")
    if is_gzip:
        name = file.name[:-3] if file.name.lower().endswith(".gz") else file.name
        opener = partial(_gunzip, file.opener)
        inner = replace(file, name=name, opener=opener, plain_path=None, size_and_crc=None)
        yield from _unpack(inner, scratch, depth + 1)
    elif is_zip:
        yield from _unzip(file, scratch, depth)
    elif file.name.lower().endswith((".zip", ".xlsx")):
        raise AgewiseError(
            f"{file.label}: the file is damaged: it does not start as its kind does."
        )
    else:
        yield file


@contextmanager
def _gunzip(opener: _Opener) -> Iterator[Any]:
    with opener() as stream, igzip.IGzipFile(fileobj=stream) as expanded:
        yield expanded


def _member(archive: Path, member: zipfile.ZipInfo) -> IO[bytes]:
    return _opened(archive, archive.stat().st_mtime_ns).open(member)


@lru_cache(maxsize=4)
def _opened(archive: Path, modified: int) -> zipfile.ZipFile:
    """Opening an archive reads its whole index, which is too slow to do for each of its files."""
    return zipfile.ZipFile(archive)


def close_archives() -> None:
    _opened.cache_clear()


def _unzip(file: InputFile, scratch: Path, depth: int) -> Iterator[InputFile]:
    path = file.plain_path
    if path is None:
        with file.open() as source, tempfile.NamedTemporaryFile(dir=scratch, delete=False) as copy:
            shutil.copyfileobj(source, copy)
        path = Path(copy.name)
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
    except _DAMAGE as error:
        raise AgewiseError(
            f"{file.label}: the archive is damaged or cut short ({error})."
        ) from None
    if len(members) > limits.ARCHIVE_MEMBERS:
        raise AgewiseError(f"{file.label}: more than {limits.ARCHIVE_MEMBERS:,} files, the limit.")
    file.check_expansion(sum(member.file_size for member in members))
    if any(member.filename == "xl/workbook.xml" for member in members):
        yield from _sheets(file, path, scratch)
        return
    for member in sorted(members, key=lambda member: member.filename):
        *folders, name = parts = PurePosixPath(member.filename.replace("\\", "/")).parts
        label = f"{file.label}:{member.filename}"
        if _is_hidden(parts):
            continue
        if member.flag_bits & 1 or member.compress_type not in (0, 8, 12, 14):
            raise AgewiseError(f"{label}: encrypted or oddly compressed. Unpack it first.")
        held_in = (*file.folders, file.stem, *folders)
        opener, stated = partial(_member, path, member), (member.file_size, member.CRC)
        inner = InputFile(label, name, held_in, file.origin, opener, size_and_crc=stated)
        yield from _unpack(inner, scratch, depth + 1)


def _sheets(file: InputFile, path: Path, scratch: Path) -> Iterator[InputFile]:
    """Each worksheet as a CSV file whose line numbers are the sheet's row numbers."""
    import openpyxl

    copies = {}
    with path.open("rb") as stream:
        try:
            for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                with tempfile.NamedTemporaryFile(
                    "w", encoding="utf-8", newline="", dir=scratch, delete=False
                ) as copy:
                    writer = csv.writer(copy)
                    for number, row in enumerate(sheet.iter_rows(values_only=True)):
                        writer.writerow(row)
                        # Cells far apart are stored in a few bytes, and written in many.
                        if number % 1000 == 0:
                            file.check_expansion(copy.tell())
                copies[sheet.title] = Path(copy.name)
        except (*_DAMAGE, KeyError, ValueError, SyntaxError) as error:
            raise AgewiseError(f"{file.label}: the workbook is damaged ({error}).") from None
    for title, saved in copies.items():
        label = file.label if len(copies) == 1 else f"{file.label}:{title}"
        opener = partial(saved.open, "rb")
        copied = replace(file, opener=opener, plain_path=saved, size_and_crc=None)
        yield replace(copied, label=label, sheet=title, is_copy=True)
