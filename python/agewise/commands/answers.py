"""The options that say what a file does not, for `build` and `inspect`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from agewise.errors import AgewiseError
from agewise.sources.answers import Answers

_OPTIONS = {
    "measure": ("NAME", "what the numbers are: population, deaths, births, death_rate, ..."),
    "place": ("NAME", "the place, or the whole that the file's regions are parts of"),
    "counted_at": (
        "WHEN",
        "the date of a population: 1-january, mid-year, 31-december or MM-DD",
    ),
    "year_ends": (
        "MM-DD",
        "the last day of the years in which events are counted (default: 12-31)",
    ),
    "unit": ("UNIT", "thousands or millions for counts; per-1000 or the like for rates"),
    "encoding": ("NAME", "of text that is neither Unicode nor Windows-1252, such as iso-8859-2"),
}
_LISTS = {
    "select": ("COLUMN=LABEL", "read only the rows with this label"),
    "sum_over": ("COLUMN", "add up the rows that differ only in this column"),
}


def add_answer_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("for what a file does not say")
    for name, (metavar, summary) in (_OPTIONS | _LISTS).items():
        action = "append" if name in _LISTS else "store"
        group.add_argument(
            f"--{name.replace('_', '-')}", action=action, metavar=metavar, help=summary
        )
    group.add_argument("--year", type=int, help="the year of a table that has none")
    group.add_argument("--labels", type=Path, metavar="FILE", help="more words for labels, in TOML")
    parser.set_defaults(usage_error=parser.error)


def answer_options(arguments: Namespace) -> dict[str, Any]:
    """The options as given. A value that is not of its kind is wrong usage."""
    given = {name: getattr(arguments, name) for name in (*_OPTIONS, *_LISTS, "year")}
    try:
        Answers(**given)
    except AgewiseError as error:
        arguments.usage_error(str(error))
    return {**given, "labels": arguments.labels}
