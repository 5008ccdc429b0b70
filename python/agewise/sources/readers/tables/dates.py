"""To which year, and which day of it, each number belongs."""

import re
from collections import Counter
from collections.abc import Iterator

from agewise.sources.parsing.periods import (
    Period,
    date_name,
    dates_in,
    read_period,
    year_end_in,
    year_fraction,
    years_in,
)
from agewise.sources.parsing.statements import read_statement
from agewise.sources.parsing.vocabulary import words_of
from agewise.sources.readers.tables.contents import Content, descriptions
from agewise.sources.readers.tables.headings import parses
from agewise.sources.readers.tables.table import Table, listed

_WHEN = "1-january, mid-year, 31-december or a date such as 10-01"


def read_periods(table: Table) -> dict[str, Period]:
    """The period of each label of the years. Totals over years are left out."""
    dimension = table.one("year")
    if dimension is None:
        return {"": Period(_only_year(table))}
    periods, faults = {}, {}
    for label in dimension.labels:
        try:
            if table.is_tidy and re.fullmatch(r"\d{1,4}", label):
                periods[label] = Period(int(label))
            elif not table.words.is_total(label):
                periods[label] = read_period(label, table.words)
        except ValueError as error:
            faults[label] = str(error) if label else "is missing"
    if any(period.form == "year" for period in periods.values()):
        odd = (label for label, period in periods.items() if period.form == "decimal")
        faults |= dict.fromkeys(odd, "is not a whole number, as the other years are")
    if faults:
        table.refuse_label(dimension, faults)
    if totals := [label for label in dimension.labels if label not in periods]:
        query = f"select min(line) from cells where list_contains(?, {dimension.column})"
        table.warn("totals over years are not used", table.run(query, totals)[0][0])
    return periods


def _only_year(table: Table) -> int:
    years = {
        year
        for text in descriptions(table)
        if read_statement(text, table.words).measures
        or read_statement(text, table.words).has_by
        or parses("year", text, table.words)
        or "year" in table.words.meanings("headings", text)
        for year in years_in(text)
    }
    if table.answers.year is not None:
        return table.answers.year
    if len(years) != 1:
        table.refuse("the column year is missing, and no title gives one year: give --year")
    return years.pop()


def fractions(
    table: Table, content: Content, periods: dict[str, Period]
) -> dict[str, float | None]:
    """The `year_fraction` of this content under each label. Labels of no use are left out."""
    if content.measure != "population":
        return dict.fromkeys(periods, _year_end(table, periods))
    if any(period.form == "split" for period in periods.values()):
        table.refuse(f"a population is counted on a day, and {listed(periods, 1)} is a period")
    dated = {label: each for label, each in periods.items() if each.form in ("date", "decimal")}
    texts = " ".join([*descriptions(table), *table.notes])
    if "start_of_part" in table.words.meanings("dates", texts):
        dated |= {label: each for label, each in periods.items() if each.form == "part"}
    found = {label: period.fraction for label, period in dated.items()}
    if len(dated) == len(periods):
        if len(set(found.values())) == 1:
            _heed_answer(table, next(iter(found.values())))
        return found
    fraction = _counted_at(table, content, {period.year for period in periods.values()})
    # Of several quarters, the one that holds the day is meant.
    latest = {
        period.year: label
        for label, period in sorted(periods.items(), key=lambda item: item[1].fraction or 0)
        if period.form == "part" and (period.fraction or 0) <= (fraction or 0) + 0.01
    }
    wanted = [
        label
        for label, period in periods.items()
        if period.form != "part" or latest.get(period.year, label) == label
    ]
    if len(wanted) < len(periods):
        table.warn(f"one count a year is read, and not {listed(sorted(periods.keys() - wanted))}")
    return dict.fromkeys(wanted, fraction) | found


def _fraction(day: str) -> float:
    return year_fraction(int(day[:2]), int(day[3:]))


def _heed_answer(table: Table, stated: float | None) -> float | None:
    if table.answers.counted_at is None:
        return stated
    answer = _fraction(table.answers.counted_at)
    if stated is not None and stated != answer:
        table.warn(f"it says that it counts at {date_name(stated)}, so --counted-at is not used")
    return answer if stated is None else stated


def _counted_at(table: Table, content: Content, years: set[int]) -> float | None:
    stated = content.fraction
    if stated is None:
        titled = {day for text in descriptions(table) for day in _days(table, text, years)}
        stated = titled.pop() if len(titled) == 1 else None
    if stated is None and table.answers.counted_at is None:
        stated = _in_notes(table, years)
    fraction = _heed_answer(table, stated)
    if fraction is None and table.is_tidy:
        table.loader.account["date from"] = "the column's name: population means 1 January"
        table.loader.names["population"] = "undated"
        return 0.0
    if fraction is None:
        table.ask(f"nothing says on which day people were counted: give --counted-at with {_WHEN}")
    return fraction


def _days(table: Table, text: str, years: set[int]) -> Iterator[float]:
    """The days of counting in a text. One with a year may be that of a revision or a border."""
    tokens = words_of(text)
    measures = list(table.words.mentions(tokens, "measures"))
    for day in dates_in(text, table.words):
        follows_measure = any(0 <= day.start - each.end <= 2 for each in measures)
        is_range = len(years_in(" ".join(tokens[day.start : day.end + 3]))) > 1
        is_alone = day.end - day.start >= len(tokens) - 1
        is_only_year = years == {day.year}
        if day.year is None or follows_measure or is_only_year or (is_range and not is_alone):
            yield day.fraction


def _in_notes(table: Table, years: set[int]) -> float | None:
    """The day that most sentences about the population of these years give."""
    votes: Counter[float] = Counter()
    for sentence in re.split(r"(?<=[^\W\d]{2}\.)\s+|(?<=\d{4}\.)\s+", " ".join(table.notes)):
        is_about = "population" in table.words.meanings("measures", sentence)
        is_about |= "date" in table.words.meanings("headings", sentence)
        named = years_in(sentence)
        if is_about and (not named or any(min(named) <= year <= max(named) for year in years)):
            votes.update(set(_days(table, sentence, set())))
    ranked = votes.most_common()
    if not ranked or (len(ranked) > 1 and ranked[0][1] == ranked[1][1]):
        return None
    if len(ranked) > 1:
        table.warn(
            f"read as counted at {date_name(ranked[0][0])}, though the notes also name "
            f"{listed(date_name(day) for day, _ in ranked[1:])}"
        )
    table.loader.account["date from"] = "the notes"
    return ranked[0][0]


def _year_end(table: Table, periods: dict[str, Period]) -> float | None:
    if parts := [label for label, period in periods.items() if period.form == "part"]:
        table.refuse(f"it is by quarter or month ({listed(parts, 2)}), and whole years are needed")
    texts = [*descriptions(table), *(each.name for each in table.with_role("year"))]
    texts += [label for each in table.with_role("measure") for label in each.labels]
    stated = {end for text in texts if (end := year_end_in(text, table.words))}
    if not stated and not table.answers.year_ends:
        stated = {end for text in table.notes if (end := year_end_in(text, table.words))}
    if len(stated) == 1:
        return stated.pop()
    if table.answers.year_ends:
        return _fraction(table.answers.year_ends) or 1.0
    unclear = [
        label
        for label, period in periods.items()
        if period.form == "split" or (period.form == "date" and period.fraction not in (0, 1))
    ]
    if unclear:
        table.ask(f"nothing says when the year of {unclear[0]} ends: give --year-ends, as in 06-30")
        return None
    return 1.0
