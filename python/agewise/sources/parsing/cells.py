"""Read the columns of a file into a typed temporary table, or say which cell cannot be read."""

import glob
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Literal, NoReturn

import duckdb
import pyarrow as pa

from agewise.errors import AgewiseError
from agewise.sources.parsing import limits
from agewise.sources.parsing.labels import parse_age, parse_sex
from agewise.sources.parsing.numbers import decimal_mark, number_sql, whole_number_sql
from agewise.sources.parsing.text import Header, data_rows

_MISSING = ("", ".", "..", "...", "-", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null")
_BATCH_ROWS = 50_000


@dataclass(frozen=True)
class Field:
    """A column to read.

    `persons` is a number that counts people, which settles that `43,223` is not a fraction.
    An `age` called `x` gives `x` and `x_span`; see `parse_age`. An optional field may be empty,
    or absent from the file.
    """

    column: str
    kind: Literal["text", "integer", "number", "persons", "age", "sex"] = "number"
    optional: bool = False

    @property
    def key(self) -> str:
        return self.column.lower()

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("integer", "number", "persons")


def parse(
    connection: duckdb.DuckDBPyConnection,
    header: Header,
    fields: Mapping[str, Field],
    scratch: Path,
) -> None:
    """Create the temporary view `parsed`, with a column for each field."""
    label = header.file.label
    for field in fields.values():
        if not field.optional and not header.has(field.key):
            raise AgewiseError(
                f"{label}, line {header.line}: the column {field.column} is missing. "
                f"The header has: {', '.join(header.columns)[:400]}."
            )
        if header.has(f"{field.key}#2") and field.key != "lx":
            raise AgewiseError(
                f"{label}, line {header.line}: two columns are called {field.column}."
            )
    present = {name: field for name, field in fields.items() if header.has(field.key)}
    if not _read_clean(connection, header, present, scratch):
        _read_as_saved(connection, header, present)
    rows = connection.execute("select count(*) from typed").fetchall()[0][0]
    if rows == 0:
        raise AgewiseError(f"{label}: there are no rows under the header on line {header.line}.")
    _check_rows(header, rows)

    columns, joins = [], []
    for name, field in fields.items():
        if name in present and field.kind in ("age", "sex"):
            _store_labels(connection, header, name, present[name])
            columns.append(f'"{name}_labels".* exclude (label)')
            joins.append(f'left join "{name}_labels" on typed."{name}" = "{name}_labels".label')
            continue
        value = f'typed."{name}"' if name in present else "null"
        if field.kind == "text":
            value = f"nullif(trim({value}), '')"
        kind = {"text": "varchar", "sex": "varchar", "integer": "integer", "age": "integer"}
        columns.append(f'{value}::{kind.get(field.kind, "double")} as "{name}"')
        if field.kind == "age":
            columns.append(f'null::integer as "{name}_span"')
    connection.execute(
        f"create or replace temp view parsed as select {', '.join(columns)} from typed "
        + " ".join(joins)
    )


def _check_rows(header: Header, rows: int) -> None:
    if rows > limits.ROWS:
        raise AgewiseError(f"{header.file.label}: more than {limits.ROWS:,} rows, the limit.")


def _read_clean(
    connection: duckdb.DuckDBPyConnection,
    header: Header,
    fields: Mapping[str, Field],
    scratch: Path,
) -> bool:
    """The fast way, for regular UTF-8 CSV. False if anything in the file needs a closer look."""
    if header.separator != "," or header.encoding != "utf-8-sig":
        return False
    numeric = {field.key for field in fields.values() if field.is_numeric}
    types = {
        f"c{index}": "double" if column in numeric else "varchar"
        for index, column in enumerate(header.columns)
    }
    columns, faults = [], ["false"]
    for name, field in fields.items():
        columns.append(f'c{header.columns.index(field.key)} as "{name}"')
        if not field.optional:
            faults.append(f'"{name}" is null')
        if field.kind == "integer":
            faults.append(f'"{name}" <> trunc("{name}") or abs("{name}") > 2e9')
        elif field.is_numeric:
            faults.append(f'not isfinite("{name}")')
    with header.file.on_disk(scratch) as path:
        try:
            connection.execute(
                f"""create or replace temp table typed as select {", ".join(columns)}
                from read_csv(?, columns = {types}, skip = {header.line}, header = false,
                    auto_detect = false, delim = ',', quote = '"', escape = '"',
                    compression = 'none', hive_partitioning = false)
                limit {limits.ROWS + 1}""",
                # DuckDB takes any ?, * or [ in a path for a pattern.
                [glob.escape(str(path))],
            )
        except (duckdb.InvalidInputException, duckdb.ConversionException):
            return False
    return not connection.execute(f"from typed where {' or '.join(faults)} limit 1").fetchall()


def _read_as_saved(
    connection: duckdb.DuckDBPyConnection, header: Header, fields: Mapping[str, Field]
) -> None:
    """The tolerant way. Cells are held one to a row, so that one query judges them all."""
    connection.execute(
        "create or replace temp table cells (line integer, field integer, cell varchar)"
    )
    positions = [header.columns.index(field.key) for field in fields.values()]
    rows, count = data_rows(header), 0
    while batch := list(islice(rows, _BATCH_ROWS)):
        count += len(batch)
        _check_rows(header, count)
        texts = [[cells[position] for position in positions] for _, cells in batch]
        connection.register(
            "batch", pa.table({"line": [line for line, _ in batch], "texts": texts})
        )
        connection.execute(
            f"insert into cells select line, unnest(range({len(positions)})), unnest(texts) "
            "from batch"
        )
    connection.unregister("batch")

    def where(*kinds: str) -> str:
        chosen = [index for index, field in enumerate(fields.values()) if field.kind in kinds]
        return f"list_contains({chosen}::int[], field)"

    in_persons = not any(field.kind == "number" for field in fields.values())
    numbers = f"select line, cell from cells where {where('number', 'persons')}"
    decimal = decimal_mark(connection, header, numbers, in_persons)
    optional = [index for index, field in enumerate(fields.values()) if field.optional]
    is_numeric = where("integer", "number", "persons")
    connection.execute(f"""
        create or replace temp table cells as
        select
            line, field, cell,
            case
                when {where("integer")} then {whole_number_sql("cell")}
                when {is_numeric} then {number_sql("cell", decimal)}
            end as number
        from cells
    """)
    faults = connection.execute(f"""
        select line, field, cell from cells
        where if({is_numeric}, number is null or not isfinite(number), cell = '')
            and not (list_contains({optional}::int[], field) and cell in {_MISSING})
        order by line, field limit 1
    """).fetchall()
    for line, index, cell in faults:
        field = list(fields.values())[index]
        wanted = "a whole number" if field.kind == "integer" else "a number"
        _refuse(header, line, field, cell, "is missing" if cell in _MISSING else f"is not {wanted}")
    columns = ", ".join(
        f"""any_value({"number" if field.is_numeric else "nullif(cell, '')"})
        filter (field = {index}) as "{name}" """
        for index, (name, field) in enumerate(fields.items())
    )
    connection.execute(
        f"create or replace temp table typed as select {columns} from cells group by line "
        "order by line; drop table cells"
    )


def _store_labels(
    connection: duckdb.DuckDBPyConnection, header: Header, name: str, field: Field
) -> None:
    is_age = field.kind == "age"
    labels = connection.execute(f'select distinct "{name}" from typed where "{name}" is not null')
    meanings, faults = [], {}
    for (label,) in labels.fetchall():
        try:
            meanings.append((label, *parse_age(label)) if is_age else (label, parse_sex(label)))
        except ValueError as error:
            faults[label.strip()] = str(error)
    if faults:
        position = header.columns.index(field.key)
        line, cell = next(
            (n, row[position]) for n, row in data_rows(header) if row[position] in faults
        )
        _refuse(header, line, field, cell, faults[cell])
    types = {name: pa.int32(), f"{name}_span": pa.int32()} if is_age else {name: pa.string()}
    schema = pa.schema({"label": pa.string(), **types})
    records = [dict(zip(schema.names, meaning, strict=True)) for meaning in meanings]
    connection.register(f"{name}_labels", pa.Table.from_pylist(records, schema))


def _refuse(header: Header, line: int, field: Field, cell: str, cause: str) -> NoReturn:
    value = f"'{cell[:60]}'" if cell else "the value"
    raise AgewiseError(f"{header.file.label}, line {line}, column {field.column}: {value} {cause}.")
