"""`agewise build`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from agewise.commands.answers import add_answer_options, answer_options
from agewise.interface.building import build
from agewise.warehouse.dbt.project import subject_names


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
        help="files, folders, archives or inputs.toml; with none, the stored datasets are brought "
        "up to date",
    )
    parser.add_argument("--name", help="the dataset's name (default: from its files or folder)")
    add_build_options(parser)
    add_answer_options(parser)


def run(arguments: Namespace) -> None:
    if not arguments.paths and not arguments.db.exists():
        arguments.usage_error("give at least one PATH: there is no warehouse yet")
    build(
        arguments.paths,
        db=arguments.db,
        name=arguments.name,
        only=arguments.only,
        config=arguments.config,
        **answer_options(arguments),
    )
