"""`agewise report`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("report"),
        metavar="DIR",
        help="the folder to write to (default: report); other files in it are left alone",
    )


def run(arguments: Namespace) -> None:
    from agewise.report.site import write_report

    print(write_report(arguments.db, arguments.out))
