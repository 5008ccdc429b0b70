"""`agewise sql`."""

from argparse import ArgumentParser, Namespace

import duckdb

from agewise.commands.output import print_result
from agewise.errors import AgewiseError
from agewise.warehouse.store import open_warehouse


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY")
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table")


def run(arguments: Namespace) -> None:
    with open_warehouse(arguments.db) as connection:
        try:
            statements = connection.extract_statements(arguments.query)
            if not statements:
                raise AgewiseError("The query is empty.")
            # A read-only connection would still let COPY overwrite a file.
            if any(
                each.type.name in ("COPY", "EXPORT", "ATTACH", "COPY_DATABASE")
                for each in statements
            ):
                raise AgewiseError("Queries are read-only. Use --format csv, or agewise export.")
            print_result(connection.execute(arguments.query), arguments.format)
        except duckdb.Error as error:
            raise AgewiseError(str(error)) from None
