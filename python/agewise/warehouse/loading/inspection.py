"""Read files as a build would, into memory, and say what was found. Nothing is stored."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError, QuestionError
from agewise.sources.answers import NO_ANSWERS, Answers
from agewise.sources.common_rows import common_rows
from agewise.sources.formats import RAW_TABLES
from agewise.sources.inputs import Input, survey
from agewise.sources.parsing.files import close_archives
from agewise.sources.parsing.periods import date_name
from agewise.sources.parsing.statements import BY_BIRTH_YEAR, LONGER_NAMES, RATES
from agewise.sources.raw import Loader, PassedOverError
from agewise.sources.remembered import Remembered
from agewise.warehouse.checks.raw import profile_files
from agewise.warehouse.checks.suites import preview
from agewise.warehouse.loading.load import loader_for, remembered_answers, settle
from agewise.warehouse.schema import create_tables, insert_rows
from agewise.warehouse.store import open_warehouse

_DATED_NAMES = {day: name for name, (_, day) in LONGER_NAMES.items() if day is not None}
_SHAPES = {"lower": "by Lexis triangle", "upper": "by Lexis triangle", "cohort": "by year of birth"}


@dataclass
class Report:
    """How one file is read. A build would stop at its `questions`, `errors` and `faults`."""

    file: str
    format: str | None = None
    dataset: str | None = None
    passed_over: str | None = None
    details: dict[str, str] = field(default_factory=dict)
    measures: list[dict[str, Any]] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    parts_of: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """What is wrong with the rows, which could be read all the same."""


@dataclass
class Inspection:
    connection: DuckDBPyConnection
    reports: list[Report] = field(default_factory=list)
    read: list[tuple[Input, Loader, Report]] = field(default_factory=list)

    def _select(self, each: Input, query: str) -> DuckDBPyConnection:
        """Run a query on `found`, the rows of one file."""
        # A format may fill a table that another declares.
        tables = [table.name for table in each.layout.tables or RAW_TABLES]
        return self.connection.execute(
            f"with found as (from ({common_rows(tables)}) where source_id = {each.source_id}) "
            + query
        )

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """Measure, place, sex, year, age and value. The counts of two triangles are added."""
        for each, loader, _ in self.read:
            result = self._select(
                each,
                f"""select
                    measure, year_fraction, lexis is not distinct from 'cohort', location, sex,
                    year, age, sum(value)
                from (select *, row_number() over () as position from found)
                group by 1, 2, 3, 4, 5, 6, 7,
                    if(lexis in ('lower', 'upper') and measure not in {RATES}, 0, position)
                having count(value) = count(*) order by 1, 4, 5, 6, 7, 8""",
            )
            while batch := result.fetchmany(10_000):
                for measure, fraction, is_by_cohort, *rest in batch:
                    yield _name(loader, measure, fraction, is_by_cohort), *rest

    def describe(self) -> list[Report]:
        """The reports, with what each file holds."""
        for each, _, report in self.read:
            report.measures = [_measure(*row) for row in self._select(each, _MEASURES).fetchall()]
            names = "list(distinct {0} order by {0}) filter ({0} <> '')"
            query = f"select {names.format('location')}, {names.format('parent_name')} from found"
            places, parents = self._select(each, query).fetchall()[0]
            report.places, report.parts_of = places or [], parents or []
        return self.reports


def _name(loader: Loader, measure: str, fraction: float | None, is_by_cohort: bool) -> str:
    """A measure's name, with as much of its date and shape as the file states."""
    name = loader.names.get(measure, measure)
    if measure == "population" and fraction is not None and name != "undated":
        day = date_name(fraction).lower().replace(" ", "_")
        name = _DATED_NAMES.get(fraction, f"population_{day}")
    elif name != "mean_population":
        name = measure.replace("internal_im", "internal_in_").replace("internal_e", "internal_out_")
    return name + BY_BIRTH_YEAR * is_by_cohort


_MEASURES = """
    select
        measure, list(distinct year_fraction order by year_fraction), min(year), max(year),
        list(distinct sex order by sex), list(distinct (age, age_span)) filter (age is not null),
        list(distinct lexis), count(value), count(*) - count(value)
    from found group by measure order by measure
"""


def _measure(measure: str, *found: Any) -> dict[str, Any]:
    fractions, first, last, sexes, ages, shapes, values, missing = found
    days = [day for day in fractions if day is not None]
    dates = [date_name(day) for day in days]
    if measure != "population":
        dates = [f"years to {name.replace('mid-year', '30 June')}" for name in dates]
    return {
        "measure": measure,
        "reference_date": ", ".join(dates).replace("years to 31 December", "calendar years")
        or None,
        "years": [first, last] if first is not None else [],
        "sexes": [sex for sex in sexes if sex],
        "ages": _ages(ages) if ages else None,
        "lexis": " and ".join(sorted({_SHAPES[shape] for shape in shapes if shape})) or None,
        "values": values,
        "missing": missing,
    }


def _ages(groups: list[tuple[int, int | None]]) -> str:
    def label(age: int, span: int | None) -> str:
        return f"{age}+" if span is None else f"{age}-{age + span - 1}" if span > 1 else str(age)

    ordered = sorted(groups, key=lambda group: (group[0], group[1] or 999))
    widest = max(span or 1 for _, span in groups)
    grain = f"in groups of up to {widest}" if widest > 1 else "singly"
    return f"{label(*ordered[0])} to {label(*ordered[-1])}, {grain}"


@contextmanager
def _messages(texts: list[str]) -> Iterator[None]:
    """Keep what the readers say, in place of printing it."""

    class Keeper(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            texts.append(record.getMessage())

    log = logging.getLogger("agewise")
    before = log.handlers, log.propagate
    log.handlers, log.propagate = [Keeper()], False
    try:
        yield
    finally:
        log.handlers, log.propagate = before


def inspect(
    paths: Sequence[Path],
    scratch: Path,
    answers: Answers = NO_ANSWERS,
    name: str | None = None,
    db: Path | None = None,
) -> Inspection:
    """`db`, if it exists, lends the answers that it remembers."""
    remembered = Remembered()
    if db is not None and db.is_file():
        with suppress(AgewiseError), open_warehouse(db) as warehouse:
            remembered = remembered_answers(warehouse)
    connection = duckdb.connect(config={"temp_directory": str(scratch)})
    connection.execute("set enable_progress_bar = false")
    create_tables(connection)
    found = Inspection(connection)
    try:
        files = survey(paths, name, scratch, answers, remembered)
        for each in files.inputs:
            if not each.unused:
                _read(found, each, scratch)
    finally:
        close_archives()
    for label, reason in files.reasons.items():
        report = Report(label, passed_over=reason)
        (report.errors if label in files.refused else report.warnings).append(
            f"{label}: {'' if label in files.refused else 'passed over: '}{reason}."
        )
        found.reports.append(report)
    if not found.reports:
        raise AgewiseError(f"{', '.join(map(str, paths))}: holds no file that agewise reads.")
    _check(found)
    found.reports.sort(key=lambda report: report.file)
    return found


def _read(found: Inspection, each: Input, scratch: Path) -> None:
    header = each.header
    report = Report(header.file.label, each.layout.name, each.dataset or "none: a side input")
    found.reports.append(report)
    loader = loader_for(found.connection, each, scratch)
    with _messages(report.warnings), found.connection.cursor() as loader.connection:
        try:
            each.layout.read(loader)
        except QuestionError as questions:
            report.questions = str(questions).splitlines()
        except PassedOverError as reason:
            report.passed_over = str(reason)
        except AgewiseError as error:
            report.errors.append(str(error))
    loader.connection = found.connection
    separator = {" ": "spaces", "\t": "tabs"}.get(header.separator, f"'{header.separator}'")
    report.details = {"layout": f"headings on line {header.line}", "separator": separator}
    report.details |= loader.account
    if not (report.errors or report.passed_over):
        found.read.append((each, loader, report))


def _check(found: Inspection) -> None:
    """What is done once all files are in: by their formats, and by the raw tables' rules."""
    read = [(each, loader, report) for each, loader, report in found.read if not report.questions]
    if not read:
        return
    sources = [(each.dataset, report.file, each.source_id) for each, _, report in read]
    insert_rows(found.connection, "meta.sources (dataset, file, source_id)", sources)
    warnings: list[str] = []
    faults = []
    with _messages(warnings):
        try:
            settle([(each, loader) for each, loader, _ in read])
        except AgewiseError as error:
            faults.append(str(error))
    profiles = profile_files(found.connection, [source for *_, source in sources])
    for check in profiles.checks(found.connection, preview(profiles.frames)):
        if check.status != "pass":
            texts = faults if check.status == "fail" else warnings
            texts += [line.strip() for line in (check.message or "").splitlines()]
    for text in (*warnings, *faults):
        report = next((report for _, _, report in read if report.file in text), read[0][2])
        (report.faults if text in faults else report.warnings).append(text)
