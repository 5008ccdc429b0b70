"""The baseline: DuckDB reads a release's files into tables of a database file, and no more."""

import sys
from pathlib import Path

import duckdb


def read(folder: Path, db: Path) -> None:
    with duckdb.connect(db) as connection:
        connection.execute("set enable_progress_bar = false; set memory_limit = '2GB'")
        for index, path in enumerate(sorted(folder.glob("*.csv.gz"))):
            # Columns that are empty at the top of a file would be given the wrong type.
            connection.execute(
                f"create table file_{index} as from read_csv(?, types = {{'Notes': 'varchar'}})",
                [str(path)],
            )


if __name__ == "__main__":
    read(Path(sys.argv[1]), Path(sys.argv[2]))
