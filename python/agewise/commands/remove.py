"""`agewise remove`."""

from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="a dataset, or the file name of a side input")


def run(arguments: Namespace) -> None:
    from agewise.warehouse.build import remove

    remove(arguments.db, arguments.name)
