"""What a table's numbers measure, and in what unit.

The labels and headings over a number say it best, then the title, then the file's name, then the
user and last the notes. A user who speaks of one file alone is heard first.
"""

import re
from dataclasses import dataclass, replace

from agewise.sources.parsing.statements import (
    BY_BIRTH_YEAR,
    LONGER_NAMES,
    RATES,
    Statement,
    read_statement,
    read_unit,
)
from agewise.sources.parsing.vocabulary import Vocabulary, words_of
from agewise.sources.readers.tables.table import Dimension, Table, listed

ASK_MEASURE = "give --measure with population, deaths, births or another measure"
# A heading says "Population" or "Deaths" under a title that says more exactly which.
_REFINED = {
    "population": ("mean_population", "exposure", *LONGER_NAMES),
    "deaths": ("death_rate", "death_probability"),
    "births": ("fertility_rate",),
}


@dataclass(frozen=True)
class Content:
    """What the cells under one set of labels hold."""

    name: str
    """A measure, or one of the longer names."""
    scale: float = 1
    has_unit: bool = False
    fraction: float | None = None
    is_by_cohort: bool = False

    @property
    def measure(self) -> str:
        return LONGER_NAMES.get(self.name, (self.name,))[0]


Contents = dict[tuple[str, ...], Content]


def content_dimensions(table: Table) -> list[Dimension]:
    return table.with_role("measure", "unit", "multiplier")


def is_about_the_file(text: str, words: Vocabulary) -> bool:
    """As `Last modified: 2023` is, whose date is not that of the numbers."""
    first = next(words.mentions(words_of(text), "headings"), None)
    is_note = text.lower().startswith(("note", "comment"))
    return first is not None and first.start < 2 and first.meaning == "ignored" and not is_note


def descriptions(table: Table) -> list[str]:
    """The title, and the labels that are the same on every row."""
    constant = [each for each in table.with_role(None, "date") if not each.varies]
    texts = [*table.titles, *(each.labels[0] for each in constant)]
    return [text for text in texts if not is_about_the_file(text, table.words)]


def find_contents(table: Table) -> Contents:
    """The content for each set of labels of `content_dimensions`. Those of no use are left out."""
    keys = table.combinations(content_dimensions(table))
    own = {key: _own_statement(table, key) for key in keys}
    named = {
        key: said for key, said in own.items() if len(said.measures) == 1 and not said.is_other
    }
    measures = {said.measures[0] for said in named.values()}
    names = {key: said.measures[0] for key, said in named.items()}
    if len(measures) < 2:
        others = [key for key, said in own.items() if not said.is_other or table.answers.measure]
        names = dict.fromkeys(named or others, _one_measure(table, next(iter(measures), None)))
    if not names:
        labels = listed(" ".join(key).strip() for key in keys)
        table.refuse(f"it holds {labels}, which is no measure that agewise reads")
    if unused := [
        " ".join(key).strip() or "the unnamed values" for key in keys if key not in names
    ]:
        table.warn(f"not used, as no measure that agewise reads: {listed(unused)}")
    contents = {
        key: _content(table, name, own[key], set(names.values())) for key, name in names.items()
    }
    shares = [key for key, each in contents.items() if own[key].per and each.measure not in RATES]
    if len(shares) == len(contents):
        table.refuse(f"it holds shares ({' '.join(shares[0]).strip()}), and counts are needed")
    if shares:
        table.warn(f"shares are not used: {listed(' '.join(key).strip() for key in shares)}")
    return {key: content for key, content in contents.items() if key not in shares}


def _own_statement(table: Table, key: tuple[str, ...]) -> Statement:
    merged = Statement()
    for dimension, label in zip(content_dimensions(table), key, strict=True):
        said = read_statement(label, table.words)
        if dimension.role == "multiplier" and (power := re.match(r"\d\b", label)):
            said = Statement(multiple=10.0 ** int(power[0]))
        elif direction := table.words.meaning("direction", label):
            said = Statement((direction,))
        elif dimension.role != "measure":
            is_persons = table.words.meaning("units", label) == "persons"
            said = Statement(multiple=said.multiple or (1 if is_persons else None), per=said.per)
        merged = Statement(
            merged.measures or said.measures,
            merged.is_other or said.is_other,
            max(merged.multiple or 0, said.multiple or 0) or None,
            merged.per or said.per,
            said.fraction if merged.fraction is None else merged.fraction,
            merged.is_by_cohort or said.is_by_cohort,
            merged.is_internal or said.is_internal,
        )
    return merged


def _described(table: Table, texts: list[str]) -> tuple[set[str], str | None]:
    """The measures that some texts name, and the text that says it is something else."""
    read = [(text, read_statement(text, table.words)) for text in texts]
    stating = [(text, said) for text, said in read if said.measures or said.is_other]
    # "Population statistics" may head a table of "Deaths by age".
    stating = [(text, said) for text, said in stating if said.has_by] or stating
    other = next((text for text, said in stating if said.is_other), None)
    if any(said.measures and not said.is_other for _, said in stating):
        other = None
    measures = {name for _, said in stating if not said.is_other for name in said.measures}
    if refined := measures & set(_REFINED["population"]):
        measures = measures - {"population"} | refined
    return measures, other


def _one_measure(table: Table, own: str | None) -> str:
    titled, other = _described(table, descriptions(table))
    in_name, _ = _described(table, [table.layout.file.stem])
    stated = own
    if len(titled) == 1 and (own is None or titled <= set(_REFINED.get(own, ()))):
        stated = next(iter(titled))
    if stated == "population" and len(in_name) == 1 and in_name <= set(LONGER_NAMES):
        stated = stated if table.is_tidy else next(iter(in_name))
    if answer := table.answers.measure:
        return _with_answer(table, stated, answer, in_name)
    if stated:
        return stated
    if other:
        table.refuse(f"it holds '{other[:80]}', which is no measure. If it is one, {ASK_MEASURE}")
    if titled:
        table.refuse(f"the title names {' and '.join(sorted(titled))}: {ASK_MEASURE}")
    is_other = read_statement(table.layout.file.stem, table.words).is_other
    for found, where in ((in_name, "the file's name"), (_in_notes(table), "the notes")):
        if len(found) == 1 and not is_other:
            table.loader.account["measure from"] = where
            return next(iter(found))
    return table.refuse(f"nothing says what this table holds: {ASK_MEASURE}")


def _in_notes(table: Table) -> set[str]:
    """Only a note that starts with a measure is about it. Many mention the population."""

    def starts_with_one(note: str) -> bool:
        start = words_of(note.partition(":")[2] or note)[:4]
        return any(each.start < 2 for each in table.words.mentions(start, "measures"))

    notes = [x for x in table.notes if "source" not in table.words.meanings("general", x)]
    notes = list(filter(starts_with_one, notes))
    measures, other = _described(table, notes)
    return set() if other else measures


def _with_answer(table: Table, stated: str | None, answer: str, in_name: set[str]) -> str:
    def measure(name: str) -> str:
        return Content(name.removesuffix(BY_BIRTH_YEAR)).measure

    name = answer.removesuffix(BY_BIRTH_YEAR)
    if stated is None:
        if len(in_name) != 1 or measure(answer) in map(measure, in_name):
            return name
        stated = next(iter(in_name))
    if measure(stated) == measure(answer):
        return name if stated == "population" else stated
    # An answer for a whole folder is for those of its files that do not say.
    used = name if table.answers.is_for_one_file else stated
    table.warn(f"it says that it holds {stated}, and --measure says {name}: read as {used}")
    return used


def _content(table: Table, name: str, own: Statement, all_names: set[str]) -> Content:
    words, file = table.words, table.layout.file
    titles = [read_statement(text, words) for text in descriptions(table)]
    if own.per:
        name = {"deaths": "death_rate", "births": "fertility_rate"}.get(name, name)
    is_internal = any(said.is_internal for said in (own, *titles, read_statement(file.stem, words)))
    if name in ("immigration", "emigration") and is_internal:
        name = f"internal_{name}"
    is_by_cohort = any(said.is_by_cohort for said in (own, *titles))
    is_by_cohort |= (table.answers.measure or "").endswith(BY_BIRTH_YEAR)
    fraction = own.fraction if own.fraction is not None else LONGER_NAMES.get(name, ("", None))[1]
    content = Content(name, fraction=fraction, is_by_cohort=is_by_cohort)

    is_rate = name in RATES
    # A note is about the unit if it is short: "Figures in thousands".
    remarks = [read_statement(note, words) for note in table.notes if len(words_of(note)) < 7]
    answer = [read_unit(table.answers.unit, words)] if table.answers.unit else []
    for source in ([own], answer, titles, remarks):
        if source is answer and answer and not (answer[0].per or answer[0].multiple):
            return replace(content, has_unit=True)
        units = {unit for said in source if (unit := said.per if is_rate else said.multiple)}
        if is_rate and source is remarks:
            units -= {100}
        if len(units) != 1:
            continue
        unit = units.pop()
        alike = {each for each in all_names if (each in RATES) == is_rate}
        if source[0] is not own and len(alike) > 1:
            table.refuse(
                f"it is not clear which of {listed(sorted(alike))} is in units of {unit:,.0f}: "
                "say so in the heading, as in 'population (thousands)'"
            )
        if unit != 1:
            table.loader.account[f"unit of {name}"] = (
                f"per {unit:,}" if is_rate else f"{unit:,.0f}s"
            )
        return replace(content, scale=1 / unit if is_rate else unit, has_unit=True)
    return content
