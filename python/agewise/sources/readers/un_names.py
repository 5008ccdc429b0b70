"""What the names of the UN's CSV files say."""

import re
from typing import NamedTuple

from agewise.sources.parsing.files import InputFile

# Each kind of file, with the parts of a name that give it away. The first that fits wins.
_KINDS = {
    "indicators": "demographic_indicators|period_indicators",
    "deaths": "deathsby",
    "population": "bysingleagesex|byage5groupsex|populationbyagesex",
    "life_tables": "life_table",
    "fertility": "fertility_by_age",
}
# These share their columns with files that are read, and mean something else.
_NO_USE = {
    "percentage": "percentages, where agewise reads counts",
    "exposure": "exposure, which agewise derives from the population",
    "totalpopulation": "total population, which the tables by age give too",
    "_notes": "notes, not data",
}
_OTHER_VARIANT = (
    r"othervariants|_(high|low|momentum|(no|constant|instant|zero)[ _%20-]*"
    r"(change|fertility|mortality|replacement|migration)[a-z %20]*)(_\d{4}-\d{4}|_update)?\.\w+$"
)


def release_year(name: str) -> int | None:
    """The release that a file name such as `WPP2024_…` states."""
    match = re.match(r"wpp[_ -]?(\d{4})", name, re.IGNORECASE)
    return int(match[1]) if match else None


def named_kind(name: str) -> str | None:
    return next((kind for kind, part in _KINDS.items() if re.search(part, name.lower())), None)


def why_of_no_use(name: str) -> str | None:
    return next((why for part, why in _NO_USE.items() if part in name.lower()), None)


def names_other_variant(name: str) -> bool:
    return bool(re.search(_OTHER_VARIANT, name.lower()))


def names_age_groups(name: str) -> bool:
    return bool(re.search(r"age5|abridged|populationbyagesex", name.lower()))


def names_mid_year(name: str) -> bool | None:
    """Whether the name is the UN's for a population at mid-year or at 1 January, if either."""
    if "1january" in name.lower():
        return False
    return True if re.search("populationby(singleage|age5group|age)sex", name.lower()) else None


def named_years(name: str) -> range | None:
    match = re.search(r"_(\d{4})-(\d{4})", name)
    return range(int(match[1]), int(match[2]) + 1) if match else None


class UpdateMark(NamedTuple):
    """Where the word "update" stands on the way to a file. One update's files have one mark."""

    folders: tuple[str, ...] = ()
    holder: str = ""
    """The archive or folder of a file that has the word in its own name, or its archive's."""
    ending: str = ""

    @property
    def is_in_name(self) -> bool:
        return bool(self.holder)


def update_mark(file: InputFile) -> UpdateMark:
    folders = tuple(folder for folder in file.folders if "update" in folder.lower())
    inside = file.label.removeprefix(str(file.origin))
    if "update" not in (file.origin.name + inside).lower():
        return UpdateMark(folders)
    if inside and "update" in file.origin.name.lower():
        return UpdateMark(folders, str(file.origin))
    ending = re.sub(r"_\d{4}-\d{4}", "", file.stem.lower().partition("update")[2])
    return UpdateMark(folders, str(file.origin if inside else file.origin.parent), ending)
