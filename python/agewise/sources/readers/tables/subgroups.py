"""Tables of only some of a place's people, such as its citizens or one ethnic group."""

import re

from agewise.sources.parsing.statements import read_statement
from agewise.sources.places import own_place
from agewise.sources.readers.tables.place_names import same_spelling
from agewise.sources.readers.tables.places import Located
from agewise.sources.readers.tables.table import Table


def subgroups(table: Table) -> list[str]:
    words = table.words
    labels = [each.labels[0] for each in table.with_role("subgroup") if not each.varies]
    for title in table.titles:
        for text in re.findall(r"\(([^()]+?) population\)", title, re.IGNORECASE):
            is_plain = words.meaning("general", text) or words.meaning("dates", text)
            said = read_statement(f"{text} population", words)
            if not is_plain and said.measures == ("population",):
                labels.append(text)
    return [label for label in labels if "total" not in words.meanings("general", label)]


def of_subgroups(table: Table, located: Located, groups: list[str]) -> Located:
    """Some of a place's people are a place of their own, so that they are never taken for all."""
    name = located.place.location_name
    if not groups or located.place.location_id <= 0:
        return located
    if table.is_tidy:
        table.warn(f"it holds only those who are {', '.join(groups)}")
        return located
    if unnamed := [group for group in groups if same_spelling(group) not in same_spelling(name)]:
        table.warn(f"it holds only {', '.join(unnamed)}, which is added to the name of the place")
        name = f"{name} ({', '.join(unnamed)})"
    return Located(own_place(name), None, True)
