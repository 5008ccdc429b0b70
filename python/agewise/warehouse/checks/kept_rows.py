"""Check that dbt has lost no rows that the build did not mean to replace."""

from collections.abc import Collection

from duckdb import DuckDBPyConnection

from agewise.warehouse.checks.results import EXAMPLES, Check
from agewise.warehouse.dbt.subjects import subjects
from agewise.warehouse.schema import own_tables


class KeptRows:
    """Make this before dbt runs, with the topics and datasets that it is to build.

    Every other dataset must keep its number of rows in each table. One that is built again from
    the same files must still have places.
    """

    def __init__(
        self,
        connection: DuckDBPyConnection,
        to_build: Collection[tuple[str, str]],
        with_new_files: Collection[str | None],
    ) -> None:
        built = connection.execute("select topic, dataset from meta.topics").fetchall()
        self._kept = {
            topic: [name for own, name in built if own == topic and (own, name) not in to_build]
            for topic, _ in to_build
        }
        self._counts = self._count(connection)
        self._with_places = _with_places(connection) - set(with_new_files)

    def _count(self, connection: DuckDBPyConnection) -> dict[tuple[str, str], int]:
        tables = own_tables(connection)
        return {
            (f"{schema}.{table}", dataset): rows
            for topic, datasets in self._kept.items()
            for schema, table in subjects()[topic].relations
            if datasets and (schema, table) in tables
            for dataset, rows in connection.execute(
                f"select dataset, count(*) from {schema}.{table} "
                "where list_contains(?, dataset) group by dataset",
                [datasets],
            ).fetchall()
        }

    def check(self, connection: DuckDBPyConnection) -> Check:
        after = self._count(connection)
        losses = [
            f"{table} had {rows:,} rows of {dataset}, and now has {left:,}."
            for (table, dataset), rows in self._counts.items()
            if (left := after.get((table, dataset), 0)) != rows
        ]
        losses += [
            f"{dataset} has lost all its places, though its files are the same."
            for dataset in sorted(self._with_places - _with_places(connection))
        ]
        message = "\n  ".join(losses[:EXAMPLES]) or None
        return Check(
            "marts", "no_rows_are_lost", "fail" if losses else "pass", len(losses), message
        )


def _with_places(connection: DuckDBPyConnection) -> set[str]:
    if ("marts", "locations") not in own_tables(connection):
        return set()
    found = connection.execute("select distinct dataset from marts.locations").fetchall()
    return {dataset for (dataset,) in found}
