"""Choose the tables and rows to export, with their descriptions."""

from collections.abc import Sequence
from dataclasses import dataclass

import duckdb

from agewise.errors import AgewiseError

CAUTIONS = "cautions"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    description: str | None


@dataclass(frozen=True)
class Table:
    name: str
    description: str | None
    columns: tuple[Column, ...]
    rows: duckdb.DuckDBPyRelation

    def count(self) -> int:
        return int(self.rows.count("*").fetchall()[0][0])


def select_tables(
    connection: duckdb.DuckDBPyConnection,
    names: Sequence[str] = (),
    datasets: Sequence[str] = (),
    countries: Sequence[str] = (),
) -> list[Table]:
    """The named marts, cut to some datasets and countries where they have such a column.

    With no names it is every mart, and `sources`, since the data's licences ask for credit.
    Named marts that have cautions among those rows bring `cautions` along.
    """
    described = connection.execute("""
        select table_name, schema_name, comment
        from (
            select database_name, schema_name, table_name, comment from duckdb_tables()
            union all
            select database_name, schema_name, view_name, comment from duckdb_views()
        )
        where database_name = current_database()
            and (schema_name = 'marts' or (schema_name = 'meta' and table_name = 'sources'))
        order by schema_name, table_name
    """).fetchall()
    available = {name: (schema, comment) for name, schema, comment in described}
    names = [name.removeprefix("marts.") for name in names]
    _refuse_unknown("table", names, list(available))
    filters = {"dataset": datasets, "iso3": [code.upper() for code in countries]}
    for column, wanted in filters.items():
        if wanted:
            held = connection.execute(f"select distinct {column} from marts.locations").fetchall()
            _refuse_unknown(column, wanted, [value for (value,) in held if value])

    def table(name: str) -> Table:
        schema, description = available[name]
        found = connection.execute(
            """
            select column_name, data_type, comment from duckdb_columns()
            where database_name = current_database() and schema_name = ? and table_name = ?
            order by column_index
            """,
            [schema, name],
        )
        columns = tuple(Column(*row) for row in found.fetchall())
        rows = connection.sql(f"from {schema}.{quoted(name)}")
        for column, wanted in filters.items():
            # Side inputs belong to no one dataset, so the credits are never cut.
            if wanted and column in rows.columns and schema == "marts":
                values = map(duckdb.ConstantExpression, wanted)
                rows = rows.filter(duckdb.ColumnExpression(column).isin(*values))
        return Table(name, description, columns, rows)

    tables = [table(name) for name in dict.fromkeys(names or available)]
    if names and CAUTIONS in available and CAUTIONS not in names:
        about = duckdb.ColumnExpression("mart").isin(*map(duckdb.ConstantExpression, names))
        if (cautions := table(CAUTIONS)).rows.filter(about).limit(1).fetchall():
            tables.append(cautions)
    return tables


def dictionary(tables: Sequence[Table]) -> list[tuple[str, str | None, str | None, str | None]]:
    """Rows of (table, column, type, description). A table's own row has no column."""
    entries: list[tuple[str, str | None, str | None, str | None]] = []
    for table in tables:
        entries.append((table.name, None, None, table.description))
        entries += [(table.name, c.name, c.type, c.description) for c in table.columns]
    return entries


DICTIONARY_HEADER = ("table_name", "column_name", "type", "description")


def _refuse_unknown(kind: str, wanted: Sequence[str], held: Sequence[str]) -> None:
    if unknown := [value for value in wanted if value not in held]:
        choices = ", ".join(sorted(held)) if len(held) < 80 else "see marts.locations"
        raise AgewiseError(f"The warehouse has no {kind} {', '.join(unknown)}. Choices: {choices}")
