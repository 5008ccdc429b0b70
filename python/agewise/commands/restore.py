"""`agewise restore`."""

from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    """The command has none of its own."""


def run(arguments: Namespace) -> None:
    from agewise.warehouse.publishing.draft import restore

    restore(arguments.db)
