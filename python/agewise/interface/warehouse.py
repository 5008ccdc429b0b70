"""Query a warehouse, and run scenarios on it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from agewise.errors import AgewiseError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection
    from pandas import DataFrame

PathLike: TypeAlias = str | os.PathLike[str]
Parameters: TypeAlias = Sequence[Any] | Mapping[str, Any] | None

DEFAULT_FILE = "agewise.duckdb"
# A read-only connection would still let these overwrite a file.
_WRITING = ("COPY", "EXPORT", "ATTACH", "COPY_DATABASE")


def open(db: PathLike = DEFAULT_FILE) -> Warehouse:
    """The warehouse in this file."""
    return Warehouse(db)


@contextmanager
def querying(db: Path, query: str, parameters: Parameters = None) -> Iterator[DuckDBPyConnection]:
    """A connection that has run a read-only query, and holds its result."""
    import duckdb

    from agewise.warehouse.store import open_warehouse

    with open_warehouse(db) as connection:
        try:
            statements = connection.extract_statements(query)
            if not statements:
                raise AgewiseError("The query is empty.")
            if any(each.type.name in _WRITING for each in statements):
                raise AgewiseError("Queries are read-only. Use --format csv, or agewise export.")
            yield connection.execute(query, parameters)
        except duckdb.Error as error:
            raise AgewiseError(str(error)) from None


class Warehouse:
    """A warehouse file. It is opened anew for each call, so every call sees the latest build."""

    def __init__(self, db: PathLike = DEFAULT_FILE) -> None:
        from agewise.warehouse.store import open_warehouse

        open_warehouse(Path(db)).close()
        self.path = Path(db).absolute()

    def __repr__(self) -> str:
        return f"agewise.open({str(self.path)!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        """Nothing is held open."""

    def connect(self) -> DuckDBPyConnection:
        """A read-only DuckDB connection, which keeps the rows as they are now. Close it after."""
        from agewise.warehouse.store import open_warehouse

        return open_warehouse(self.path)

    def sql(self, query: str, parameters: Parameters = None) -> DataFrame:
        """Run a read-only query, with values for its `?` or `$name` marks."""
        with querying(self.path, query, parameters) as result:
            return result.df()

    def table(
        self, name: str, /, *, place: str | int | Iterable[str | int] | None = None, **values: Any
    ) -> DataFrame:
        """The rows of a mart for a place (name, ISO3 code or id) whose columns have these values.

        A list or range stands for any of its members.
        """
        from agewise.interface.selection import table_query

        with self.connect() as connection:
            query, parameters = table_query(connection, name, place, values)
        return self.sql(query, parameters)

    def decompose(
        self, place: str | int, from_year: int, to_year: int, *, dataset: str | None = None
    ) -> DataFrame:
        """The change in POADR between two 1 Januaries and its drivers, a row for each method.

        The default dataset is the newest release of WPP that covers the place and years, or else
        the one with the latest data.
        """
        from agewise.interface.selection import covering

        with self.connect() as connection:
            found = covering(connection, place, from_year, to_year, dataset)
        return self.sql("from marts.decompose(?, ?, ?, ?)", [*found, int(from_year), int(to_year)])

    def project(self, scenario: PathLike | Mapping[str, Any]) -> DataFrame:
        """Run and store a scenario, from a TOML file or its keys. Returns its yearly indicators."""
        return self.table("scenario_indicators", scenario=self.add_scenario(scenario))

    def add_scenario(self, scenario: PathLike | Mapping[str, Any]) -> str:
        """The same, returning only the scenario's name."""
        from agewise.scenarios.definition import as_scenario, read_scenario
        from agewise.warehouse.scenarios import add_scenario

        if isinstance(scenario, Mapping):
            label, definition = "scenario", as_scenario(scenario, "scenario")
        else:
            label, definition = str(scenario), read_scenario(Path(scenario))
        add_scenario(self.path, definition, label)
        return definition.name

    def remove_scenario(self, name: str) -> None:
        """Delete a stored scenario."""
        from agewise.warehouse.scenarios import remove_scenario

        remove_scenario(self.path, name)
