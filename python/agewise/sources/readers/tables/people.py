"""The sex, the age and the Lexis shape of each number: SQL over `cells`, and tables to join."""

import re

from agewise.sources.parsing.labels import read_age, read_sex, settle_ages
from agewise.sources.parsing.periods import years_in
from agewise.sources.parsing.statements import read_statement
from agewise.sources.parsing.vocabulary import words_of
from agewise.sources.readers.tables.contents import descriptions
from agewise.sources.readers.tables.table import Table, listed, literal


def store_sexes(table: Table) -> str:
    """Store `sexes` (label, sex), and return SQL for the label. An empty one gives `empty`."""
    dimension, sexes, faults = table.one("sex"), {"": "empty"}, {}
    if dimension is None:
        sexes = {"": _only_sex(table)}
    for label in filter(None, dimension.labels if dimension else ()):
        try:
            sexes[label] = read_sex(label, table.words)
        except ValueError as error:
            faults[label] = f"{error}, or give --labels with what it means"
    if dimension and faults:
        table.refuse_label(dimension, faults)
    # Beside H for hombres, M is for mujeres.
    if {"h", "m"} <= {label.lower() for label in sexes} and "female" not in sexes.values():
        sexes |= {label: "female" for label in sexes if label.lower() == "m"}
    table.store("sexes", {"label": "string", "sex": "string"}, sexes.items())
    return dimension.column if dimension else "''"


def _only_sex(table: Table) -> str:
    texts = [
        *descriptions(table),
        *(x.labels[0] for x in table.with_role("measure") if not x.varies),
    ]
    for where, candidates in (("the title", texts), ("the file's name", [table.layout.file.stem])):
        # Short words are too often something else, and "per 1,000 women" is no sex of the born.
        named = {
            table.words.meaning("sex", word)
            for text in candidates
            for word in words_of(re.split(r"(?i)\b(per|to)\b", text)[0])
            if len(word) > 3 or word == "men"
        } & {"female", "male"}
        if len(named) == 1:
            table.loader.account["sex from"] = where
            return str(named.pop())
    return "both"


def store_ages(table: Table) -> str:
    """Store `ages` (label, age, age_span, form), and return SQL for the label."""
    dimension, ages, faults, others = table.one("age"), {}, {}, []
    for label in filter(None, dimension.labels if dimension else ()):
        try:
            ages[label] = read_age(label, table.words)
        except ValueError as error:
            if read_statement(label, table.words).is_other:
                others.append(label)
            else:
                faults[label] = str(error)
    if dimension and faults:
        table.refuse_label(dimension, faults)
    if others:
        table.warn(f"rows that are of no age are not used: {listed(others)}")
    settled = settle_ages(set(ages.values()))
    rows: list[tuple[object, ...]] = [(label, *settled[age]) for label, age in ages.items()]
    rows.append(("", None, None, "empty" if dimension else "total"))
    types = {"label": "string", "age": "int32", "age_span": "int32", "form": "string"}
    table.store("ages", types, rows)
    return dimension.column if dimension else "''"


def store_cohorts(table: Table) -> str:
    """Store `cohorts` (label, birth_year, birth_form), and return SQL for the label."""
    dimension, faults = table.one("cohort"), {}
    rows: list[tuple[str, int | None, str]] = []
    for label in dimension.labels if dimension else [""]:
        years, general = years_in(label), table.words.meaning("general", label)
        if len(years) == 1:
            # The earliest year of birth may stand for all before it.
            is_plain = re.fullmatch(r"\d+(\.0)?", label)
            rows.append((label, years[0], "single" if is_plain else "open"))
        elif general in ("total", "unknown") or table.one("age") or not dimension:
            rows.append((label, None, general or "none"))
        else:
            faults[label] = "is not a year of birth"
    if dimension and faults:
        table.refuse_label(dimension, faults)
    table.store("cohorts", {"label": "string", "birth_year": "int32", "birth_form": "string"}, rows)
    return dimension.column if dimension else "''"


def lexis_sql(table: Table) -> str:
    """SQL for `lower`, `upper`, `cohort`, `square` or `total`."""
    age = table.one("age")
    if dimension := table.one("triangle"):
        shapes = {
            label: table.words.meaning("triangle", label.rpartition(":")[2]) or "total"
            for label in dimension.labels
        }
        cases = " ".join(f"when {literal(x)} then '{shape}'" for x, shape in shapes.items())
        return f"case {dimension.column} {cases} end"
    if age and "cohort" in table.words.meanings("general", age.name):
        return "'cohort'"
    if table.one("cohort") and age:
        return """case
            when birth_form = 'total' then 'total'
            when timings.year - birth_year = ages.age then 'lower'
            when timings.year - birth_year > ages.age then 'upper'
            else 'square' end"""
    return "'cohort'" if table.one("cohort") else "if(is_by_cohort, 'cohort', 'square')"
