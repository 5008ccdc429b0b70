"""`agewise sql`."""

from argparse import ArgumentParser, Namespace

from agewise.commands.output import print_result
from agewise.interface.warehouse import querying


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY")
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table")


def run(arguments: Namespace) -> None:
    with querying(arguments.db, arguments.query) as result:
        print_result(result, arguments.format)
