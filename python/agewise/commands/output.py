"""Print the result of a query."""

import csv
import json
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from duckdb import DuckDBPyConnection

Row = Sequence[Any]


def print_result(result: DuckDBPyConnection, style: str = "table") -> None:
    """Print what a connection last executed, as `table`, `csv` or `json`."""
    columns = [column[0] for column in result.description or []]
    {"table": print_table, "csv": _print_csv, "json": _print_json}[style](columns, _rows(result))


def _rows(result: DuckDBPyConnection) -> Iterator[Row]:
    while batch := result.fetchmany(10_000):
        yield from batch


def print_table(columns: Sequence[str], rows: Iterable[Row]) -> None:
    """Aligned columns, with numbers rounded for reading."""
    values = list(rows)
    lines: list[list[str]] = [[] for _ in range(len(values) + 2)]
    for index, name in enumerate(columns):
        column = [row[index] for row in values]
        cells = _cells(column)
        width = max(map(len, [name, *cells]))
        is_number = any(isinstance(value, int | float | Decimal) for value in column)
        for line, cell in zip(lines, [name, "-" * width, *cells], strict=True):
            line.append(cell.rjust(width) if is_number else cell.ljust(width))
    print("\n".join("  ".join(line).rstrip() for line in lines))


def _cells(column: Row) -> list[str]:
    sizes = [abs(value) for value in column if isinstance(value, float) and math.isfinite(value)]
    are_rates = max(sizes, default=1) <= 1 and any(0 < size < 0.01 for size in sizes)
    decimals = 6 if are_rates else 2
    return [
        "" if value is None else f"{value:.{decimals}f}" if isinstance(value, float) else str(value)
        for value in column
    ]


def _print_csv(columns: Sequence[str], rows: Iterable[Row]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(rows)


def _print_json(columns: Sequence[str], rows: Iterable[Row]) -> None:
    # An object cannot hold a name twice.
    names = [
        name if name not in columns[:i] else f"{name}_{i + 1}" for i, name in enumerate(columns)
    ]
    sys.stdout.write("[")
    for index, row in enumerate(rows):
        record = _plain(dict(zip(names, row, strict=True)))
        sys.stdout.write(",\n" * (index > 0) + json.dumps(record, ensure_ascii=False, default=str))
    sys.stdout.write("]\n")


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value
