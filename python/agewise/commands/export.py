"""`agewise export`."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

from agewise.commands.output import print_table
from agewise.warehouse.export.tables import select_tables
from agewise.warehouse.store import open_warehouse

_FORMATS = ("parquet", "csv", "xlsx")
_POSTGRES = re.compile(
    r"postgres(ql)?(\+\w+)?://|(.*\s)?(host|dbname|service|user|password)\s*=", re.IGNORECASE
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "target", metavar="TARGET", help="a folder, a file, or postgresql://user@host/database"
    )
    parser.add_argument(
        "--format", choices=_FORMATS, help="default: the target's extension, else parquet"
    )
    for option, metavar in (("table", "NAME"), ("dataset", "NAME"), ("country", "ISO3")):
        description = f"only this {option}; can be repeated"
        parser.add_argument(
            f"--{option}", action="append", default=[], metavar=metavar, help=description
        )
    parser.add_argument("--schema", help="the PostgreSQL schema (default: marts)")
    parser.set_defaults(usage_error=parser.error)


def _kind(arguments: Namespace) -> str:
    """No message repeats the target, since an address may hold a password."""
    if _POSTGRES.match(arguments.target):
        if arguments.format:
            arguments.usage_error("--format is for files, not PostgreSQL")
        return "postgres"
    if re.search(r"\w\w:/", arguments.target):
        arguments.usage_error("TARGET is a local path, or an address that starts postgresql://")
    if arguments.schema:
        arguments.usage_error("--schema is for PostgreSQL, not files")
    extension = Path(arguments.target).suffix.lower().removeprefix(".")
    if extension in _FORMATS and arguments.format not in (None, extension):
        arguments.usage_error(f"TARGET ends in .{extension}, but --format is {arguments.format}")
    return str(extension if extension in _FORMATS else arguments.format or "parquet")


def run(arguments: Namespace) -> None:
    kind, target = _kind(arguments), Path(arguments.target)
    with open_warehouse(arguments.db) as connection:
        tables = select_tables(connection, arguments.table, arguments.dataset, arguments.country)
        if kind == "postgres":
            from agewise.warehouse.export.postgres import export_postgres

            counts = export_postgres(tables, arguments.target, arguments.schema or "marts")
        elif kind == "xlsx":
            from agewise.warehouse.export.workbook import export_workbook

            target = target if target.suffix.lower() == ".xlsx" else target / "agewise.xlsx"
            counts = export_workbook(tables, target, asked_for=bool(arguments.table))
        else:
            from agewise.warehouse.export.files import export_files

            counts = export_files(tables, target, kind)
    print_table(("table", "rows"), counts.items())
