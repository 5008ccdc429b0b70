"""Say what each dimension of a table is: its years, its ages, its places or something else."""

import re

from agewise.sources.parsing.labels import read_age
from agewise.sources.parsing.numbers import looks_like_a_number
from agewise.sources.parsing.statements import read_statement
from agewise.sources.places import Place
from agewise.sources.readers.tables.headings import exact_role, fits, is_code, roles_in
from agewise.sources.readers.tables.place_names import country_named, split_code
from agewise.sources.readers.tables.table import Dimension, Table, literal

# Of a column of figures that is no dimension, so many different ones are enough to know it by.
ENOUGH_NUMBERS = 2000
_SINGLE = ("year", "sex", "age", "cohort")


def assign_roles(table: Table) -> None:
    words = table.words
    claims: dict[str, list[Dimension]] = {role: table.with_role(role) for role in _SINGLE}
    for each in table.with_role(None):
        roles = (x for x in roles_in(each.name, words) if fits(x, each.labels, words))
        each.role = next(roles, None)
        if each.role in ("place", "part") and _names_kinds(table, each):
            each.role = None
        if each.role in claims:
            claims[each.role].append(each)
    for role, found in claims.items():
        free = table.with_role(None)
        # A column whose heading is plain keeps its role, so that a label at fault is named.
        found = found or [each for each in free if exact_role(each.name, words) == role]
        found = found or [each for each in free if _is_evidently(table, role, each)]
        exact = [each for each in found if each.name.lower() == role and each.index is not None]
        # Tables side by side each have their own labels, which must be the same.
        twins = [each for each in exact if each.name == exact[0].name or table.is_tidy]
        for twin in twins[1:]:
            if table.run(f"from body where {twin.column} <> {twins[0].column} limit 1"):
                table.refuse(f"line {table.layout.line} has two columns called {twin.name}")
        for each in found:
            each.role = None
        if found:
            max(found, key=lambda each: _merit(table, role, each)).role = role
    for each in table.with_role(None, "measure", "triangle"):
        each.role = _role_by_labels(table, each)
    _add_stated(table)


def _names_kinds(table: Table, dimension: Dimension) -> bool:
    """A column Geography may say only whether each place is a country or a region."""
    if table.is_tidy or len(dimension.labels) > 12:
        return False
    kinds = [table.words.meaning("headings", label) for label in dimension.labels]
    return 4 * sum(kind in ("place", "part") for kind in kinds) >= len(kinds)


def _is_evidently(table: Table, role: str, dimension: Dimension) -> bool:
    labels, words = [label for label in dimension.labels if label], table.words
    if role == "cohort" or all(map(words.is_total, labels)):
        return False
    is_unnamed = dimension.index is not None and not table.layout.names[dimension.index]
    if role == "age":
        is_worded = (is_unnamed and not table.is_tidy) or not all(map(looks_like_a_number, labels))
        return len(labels) > 1 and is_worded and fits(role, labels, words, 0.9)
    if role == "sex":
        return (len(labels) > 1 or len(labels[0]) > 2) and fits(role, labels, words, 1)
    return fits(role, labels, words, 1)


def _merit(table: Table, role: str, dimension: Dimension) -> tuple[object, ...]:
    """Of a code and a label side by side, the one that says most is read."""
    labels = [label for label in dimension.labels if label]
    is_whole = fits(role, labels, table.words, 1)
    if role == "age" and is_whole:
        says_more = any(read_age(label, table.words).form != "single" for label in labels)
    else:
        says_more = not all(label.isdigit() for label in labels)
    is_exact = exact_role(dimension.name, table.words) == role
    is_own = dimension.name.lower() == role and table.is_tidy
    return (
        is_own,
        len(labels),
        is_whole,
        says_more,
        is_exact,
        not is_code(dimension.name, table.words),
    )


def _role_by_labels(table: Table, dimension: Dimension) -> str | None:
    labels, words = [label for label in dimension.labels if label], table.words
    named = [label for label in labels if not words.is_total(label)]
    if dimension.column in ("h_measure", "s_measure"):
        return "measure"
    if len(labels) >= ENOUGH_NUMBERS and looks_like_a_number(labels[0]):
        return None
    triangles = [words.meaning("triangle", label.rpartition(":")[2]) for label in named]
    if named and all(triangles) and (dimension.role == "triangle" or min(map(len, named)) > 2):
        return "triangle"
    is_headed = dimension.role == "measure"
    if len(named) < 200 and dimension.column != "h_rest":
        stating = [
            read_statement(label, words).measures
            or (is_headed and words.meaning("direction", label))
            for label in named
        ]
        if is_headed and (any(stating) or not dimension.varies):
            return "measure"
        if dimension.varies and len(set(filter(None, stating))) > 1:
            return "measure"
    is_remark = table.is_tidy and not dimension.varies and not is_code(dimension.name, words)
    if table.with_role("place", "part") or not named or dimension.role or is_remark:
        return None
    if any(words.meaning("general", label) == "whole_country" for label in labels):
        return "part"
    if _names_kinds(table, dimension):
        return None
    parts = sum("part" in words.meanings("headings", label) for label in named)
    if 2 * parts > len(named) and (dimension.varies or len(named[0].split()) < 4):
        return "part"
    countries = sum(not label.isdigit() and bool(_country(label)) for label in named)
    return "place" if 2 * countries > len(named) else _role_in_title(table, dimension)


def _country(label: str) -> Place | None:
    """The code of a part of a country, such as GBR_SCO, starts with the country's."""
    return country_named(label[:3] if re.fullmatch("[A-Z_]{5,7}", label) else split_code(label)[1])


def _role_in_title(table: Table, dimension: Dimension) -> str | None:
    """Under "by region, age and sex", the one set of labels without a name is the regions."""
    is_unnamed = dimension.index is None or not table.layout.names[dimension.index]
    titles = [title for title in table.titles if read_statement(title, table.words).has_by]
    roles = {role for title in titles for role in table.words.meanings("headings", title)}
    if not is_unnamed or "subgroup" in roles or not dimension.varies:
        return None
    return next((role for role in ("part", "place") if role in roles), None)


def _add_stated(table: Table) -> None:
    """A line of the title or notes such as `Sex: Females` labels every cell."""
    words = table.words
    for texts in (table.titles, table.notes):
        for position, text in enumerate(texts):
            key, _, label = (part.strip() for part in text.partition(":"))
            if not label and text.endswith(":"):
                label = "".join(texts[position + 1 : position + 2])
            role = exact_role(re.sub(r"/.*", "", key), words) if label else None
            roles = ("place", "part") if role in ("place", "part") else (role,)
            if role not in ("year", "sex", "place", "part", "unit", "measure", "subgroup"):
                continue
            is_known = any(each.name.lower() == key.lower() for each in table.dimensions)
            is_known |= role != "subgroup" and bool(table.with_role(*roles))
            if (
                not is_known
                and ";" not in label
                and fits(role, [label], words)
                and not table.is_tidy
            ):
                table.dimensions.append(Dimension(key, literal(label), [label], role))
