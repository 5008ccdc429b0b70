"""Save PC-Axis, JSON-stat and Parquet files as CSV, so that the readers know one kind of file."""

import codecs
import io
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from agewise.errors import AgewiseError
from agewise.sources.parsing import json_stat, limits, pc_axis
from agewise.sources.parsing.cubes import Cube, write_cube
from agewise.sources.parsing.encodings import UTF_8, decode, encoding_of
from agewise.sources.parsing.files import InputFile

_BATCH_ROWS = 2**15


class _Limited(io.FileIO):
    """A file in the scratch folder that tells `check` how large it has grown."""

    def __init__(self, path: Path, check: Callable[[int], None]) -> None:
        super().__init__(path, "wb")
        self._check = check

    def write(self, data: Any) -> int:
        self._check(self.tell() + len(data))
        return super().write(data)


def converted(file: InputFile, scratch: Path) -> list[InputFile]:
    """The tables of a file in one of these formats, or else the file as it is."""
    with file.open() as stream:
        start = stream.read(2**12)
    try:
        if start.startswith(b"PAR1") or file.name.lower().endswith(".parquet"):
            return [_saved(file, scratch, partial(_write_parquet, file, scratch), 1)]
        cubes = _cubes(file, start)
        # A cube states each label once, and its table on every row.
        return [
            _saved(
                replace(file, label=f"{file.label}:{name}") if len(cubes) > 1 else file,
                *(scratch, partial(_write_cube, cube), 50),
            )
            for name, cube in cubes.items()
        ] or [file]
    except ValueError as error:
        raise AgewiseError(f"{file.label}: {error}.") from None


def _cubes(file: InputFile, start: bytes) -> dict[str, Cube]:
    size = file.origin.stat().st_size
    if pc_axis.is_pc_axis(file.name, start):
        stated = file.encoding or pc_axis.stated_encoding(start)
        return {"": pc_axis.read_pc_axis(_text(file, encoding_of(start, _known(stated))), size)}
    if json_stat.may_be_json_stat(file.name, start):
        return json_stat.read_json_stat(_text(file, file.encoding or UTF_8), size)
    return {}


def _known(encoding: str | None) -> str | None:
    try:
        return encoding and codecs.lookup(encoding).name
    except LookupError:
        raise ValueError(f"its CODEPAGE {encoding} is not known: give --encoding") from None


def _text(file: InputFile, encoding: str) -> str:
    with file.open() as stream:
        blocks, size = [], 0
        while size <= limits.DOCUMENT_BYTES and (block := stream.read(2**20)):
            blocks.append(block)
            size += len(block)
    if size > limits.DOCUMENT_BYTES:
        raise ValueError(
            f"larger than the limit of {limits.DOCUMENT_BYTES // 2**20} MB for its kind"
        )
    return decode(b"".join(blocks), encoding).removeprefix("\ufeff")


def _saved(
    file: InputFile, scratch: Path, write: Callable[[IO[bytes]], None], allowance: int
) -> InputFile:
    path = Path(tempfile.mkdtemp(dir=scratch)) / "table.csv"
    with io.BufferedWriter(
        _Limited(path, lambda size: file.check_expansion(size, allowance))
    ) as to:
        write(to)
    opener = partial(path.open, "rb")
    return replace(
        file, opener=opener, plain_path=path, size_and_crc=None, encoding=None, is_copy=True
    )


def _write_cube(cube: Cube, target: IO[bytes]) -> None:
    write_cube(cube, codecs.getwriter("utf-8")(target, "replace"))  # type: ignore[arg-type]


def _write_parquet(file: InputFile, scratch: Path, target: IO[bytes]) -> None:
    import pyarrow as pa
    from pyarrow import csv, parquet

    with file.on_disk(scratch) as path:
        try:
            source = parquet.ParquetFile(path)
            groups = map(source.metadata.row_group, range(source.num_row_groups))
            file.check_expansion(sum(group.total_byte_size for group in groups))
            if source.metadata.num_rows > limits.ROWS:
                raise ValueError(f"more than {limits.ROWS:,} rows, the limit")
            names = [
                column.name
                for column in source.schema_arrow
                if not pa.types.is_nested(column.type) and not column.name.startswith("__index")
            ]
            schema = pa.schema(dict.fromkeys(names, pa.string()))
            with csv.CSVWriter(target, schema) as writer:
                for batch in source.iter_batches(_BATCH_ROWS, columns=names):
                    writer.write(batch.cast(schema))
        except (pa.ArrowException, OSError) as error:
            raise ValueError(f"the Parquet file is damaged or cut short ({error})") from None
