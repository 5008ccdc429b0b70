"""`agewise inspect`."""

import csv
import json
import logging
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from agewise.commands.answers import add_answer_options, answer_options
from agewise.errors import AgewiseError
from agewise.sources.input_lists import as_answers

if TYPE_CHECKING:
    from agewise.warehouse.loading.inspection import Inspection, Report

log = logging.getLogger(__name__)

_PLACES_NAMED = 8


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="files, folders, archives or inputs.toml",
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--format", choices=("text", "json"), default="text")
    output.add_argument(
        "--rows",
        action="store_true",
        help="print what was read as CSV: measure, location, sex, year, age, value",
    )
    parser.add_argument("--name", help="the dataset's name, as for build")
    add_answer_options(parser)


def run(arguments: Namespace) -> None:
    answers = as_answers(**answer_options(arguments))
    from agewise.scratch import scratch_folder
    from agewise.warehouse.loading.inspection import inspect

    with scratch_folder("inspect") as scratch:
        found = inspect(arguments.paths, scratch, answers, arguments.name, arguments.db)
        if arguments.rows:
            _print_rows(found)
            return
        reports = found.describe()
    if arguments.format == "json":
        print(json.dumps([asdict(report) for report in reports], indent=2, ensure_ascii=False))
    else:
        print("\n\n".join(map(_as_text, reports)))
    if problems := [
        text for each in reports for text in (*each.errors, *each.faults, *each.questions)
    ]:
        raise AgewiseError("\n".join(["a build would stop:", *problems]))


def _print_rows(found: "Inspection") -> None:
    """Rows have their own years, so they are printed even while a place or date is to be given."""
    for report in found.reports:
        for text in (*report.warnings, *report.faults, *report.questions):
            log.warning("%s", text)
    if errors := [text for report in found.reports for text in report.errors]:
        raise AgewiseError("\n".join(errors))
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(("measure", "location", "sex", "year", "age", "value"))
    writer.writerows((*labels, f"{value:.15g}") for *labels, value in found.rows())


def _measure_as_text(measure: dict[str, Any]) -> str:
    parts = [
        measure["measure"],
        measure["reference_date"],
        "-".join(map(str, dict.fromkeys(measure["years"]))),
        " and ".join(measure["sexes"]),
        measure["ages"] and f"ages {measure['ages']}",
        measure["lexis"],
        f"{measure['values']:,} values",
        measure["missing"] and f"{measure['missing']:,} missing",
    ]
    return "; ".join(filter(None, parts))


def _as_text(report: "Report") -> str:
    more = len(report.places) - _PLACES_NAMED
    places = ", ".join(report.places[:_PLACES_NAMED]) + (f" and {more:,} more" if more > 0 else "")

    def own(texts: list[str]) -> list[str]:
        return [text.removeprefix(report.file).lstrip(":, ") for text in texts]

    lines: dict[str, Sequence[str | None]] = {
        "format": [report.format],
        "dataset": [report.dataset],
        "passed over": [report.passed_over],
        **{name: [text] for name, text in report.details.items()},
        "measure": [_measure_as_text(measure) for measure in report.measures],
        "places": [places],
        "parts of": [", ".join(report.parts_of[:_PLACES_NAMED])],
        "note": own(report.warnings),
        "question": own(report.questions),
        "error": own(report.errors + report.faults),
    }
    rows = [(name, text) for name, texts in lines.items() for text in texts if text]
    width = max((len(name) for name, _ in rows), default=0)
    return "\n".join([report.file, *(f"  {name:{width}}  {text}" for name, text in rows)])
