"""Export to Parquet or CSV. No file is replaced until all of them are written."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import duckdb
import pyarrow as pa
import pyarrow.parquet

from agewise.errors import AgewiseError
from agewise.scratch import scratch_folder
from agewise.warehouse.export.tables import CAUTIONS, DICTIONARY_HEADER, Table, dictionary, quoted

log = logging.getLogger(__name__)

_ROW_GROUP = 250_000


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` if nothing goes wrong."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder("export", folder) as scratch:
            yield scratch
            for path in sorted(scratch.iterdir()):
                path.replace(folder / path.name)
    except (OSError, duckdb.IOException) as error:
        raise AgewiseError(f"{folder}: cannot write the export there: {error}") from None


def export_files(tables: Sequence[Table], target: Path, file_format: str) -> dict[str, int]:
    """Write a folder of one file per table, or one table to a file. Returns the row counts."""
    write = {"parquet": _write_parquet, "csv": _write_csv}[file_format]
    is_one = [table.name for table in tables[1:]] in ([], [CAUTIONS])
    if is_one and target.suffix.lower() == f".{file_format}" and not target.is_dir():
        with staged(target.parent) as scratch:
            write(tables[0], scratch / target.name)
            for cautions in tables[1:]:
                write(cautions, scratch / f"{target.stem}.{CAUTIONS}{target.suffix}")
    else:
        with staged(target) as scratch:
            for table in tables:
                log.info("Writing %s", table.name)
                write(table, scratch / f"{quote(table.name, safe=' ')}.{file_format}")
            _write_dictionary(tables, scratch / f"data_dictionary.{file_format}")
    return {table.name: table.count() for table in tables}


def _write_parquet(table: Table, path: Path) -> None:
    batches = table.rows.to_arrow_reader(_ROW_GROUP)
    schema = pa.schema(
        [
            field.with_metadata({"description": column.description or ""})
            for field, column in zip(batches.schema, table.columns, strict=True)
        ],
        metadata={"description": table.description or ""},
    )
    with pyarrow.parquet.ParquetWriter(path, schema) as writer:
        for batch in batches:
            writer.write_batch(batch)


def _write_csv(table: Table, path: Path) -> None:
    _as_plain_text(table.rows).write_csv(str(path), header=True)


def _as_plain_text(rows: duckdb.DuckDBPyRelation) -> duckdb.DuckDBPyRelation:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return rows.project(
        ", ".join(
            rf"regexp_replace({name}::varchar, '^(\s*[=+@-])', '''\1') as {name}"
            if kind.id in ("varchar", "enum")
            else name
            for name, kind in zip(map(quoted, rows.columns), rows.types, strict=True)
        )
    )


def _write_dictionary(tables: Sequence[Table], path: Path) -> None:
    columns = [pa.array(values, pa.string()) for values in zip(*dictionary(tables), strict=True)]
    entries = pa.table(columns, names=DICTIONARY_HEADER)
    if path.suffix == ".parquet":
        pyarrow.parquet.write_table(entries, path)
    else:
        with duckdb.connect() as connection:
            _as_plain_text(connection.from_arrow(entries)).write_csv(str(path), header=True)
