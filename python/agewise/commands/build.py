"""`agewise build`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from agewise.errors import AgewiseError
from agewise.interface.building import build
from agewise.sources.answers import Answers
from agewise.warehouse.project import subject_names


def add_build_options(parser: ArgumentParser) -> None:
    """The options of every command that builds."""
    parser.add_argument(
        "--only",
        action="append",
        choices=subject_names(),
        metavar="TOPIC",
        help=f"build this topic and those it needs: {', '.join(subject_names())}",
    )
    parser.add_argument(
        "--config", type=Path, metavar="FILE", help="settings in TOML (default: those last used)"
    )


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="files, folders or archives; with none, the stored datasets are brought up to date",
    )
    parser.add_argument("--name", help="the dataset's name (default: from its files or folder)")
    parser.add_argument(
        "--counted-at",
        metavar="WHEN",
        help="the date of a population whose file does not say: 1-january, mid-year, 31-december "
        "or MM-DD",
    )
    add_build_options(parser)
    parser.set_defaults(usage_error=parser.error)


def run(arguments: Namespace) -> None:
    if not arguments.paths and not arguments.db.exists():
        arguments.usage_error("give at least one PATH: there is no warehouse yet")
    try:
        Answers(counted_at=arguments.counted_at)
    except AgewiseError as error:
        arguments.usage_error(str(error))
    build(
        arguments.paths,
        db=arguments.db,
        name=arguments.name,
        only=arguments.only,
        config=arguments.config,
        counted_at=arguments.counted_at,
    )
