"""Choose among the files of a UN release, whose archives hold most tables more than once."""

import re
import zlib
from collections import defaultdict
from collections.abc import Sequence

from agewise.sources.parsing.files import InputFile
from agewise.sources.parsing.text import Header
from agewise.sources.readers import un_names

# Each five-year table, and the tables by single age that together say all that it does.
_FINER = {
    "Population1JanuaryByAge5GroupSex_Medium": ["Population1JanuaryBySingleAgeSex_Medium"],
    "PopulationByAge5GroupSex_Medium": ["PopulationBySingleAgeSex_Medium"],
    "PopulationByAgeSex_Medium": ["PopulationBySingleAgeSex"],
    "Fertility_by_Age5": ["Fertility_by_Age1"],
    "Life_Table_Abridged_Medium": [
        f"Life_Table_Complete_Medium_{sex}" for sex in ("Female", "Male", "Both")
    ],
}
_OWN_NAME = re.compile(r"(WPP\d{4})_(\w+?)(?:_\d{4}-\d{4})?\.csv")


def superseded(headers: Sequence[Header]) -> dict[str, str]:
    """The label of each file that would add nothing, with the reason."""
    reasons = _copies(headers)
    # Only what has the UN's name and starts with the same place is taken to have the same places.
    tables = defaultdict(list)
    for header in headers:
        if (match := _OWN_NAME.fullmatch(header.file.name)) and header.sample:
            tables[match[1], header.sample[0].get("locid"), match[2]].append(header)
    for (release, place, table), files in tables.items():
        finer = [tables.get((release, place, name), []) for name in _FINER.get(table, [])]
        for header in files:
            if finer and all(_covers(parts, header) for parts in finer):
                reasons[header.file.label] = "the same years are given by single age"
    return reasons


def _covers(finer: Sequence[Header], coarse: Header) -> bool:
    spans = [un_names.named_years(header.file.name) for header in finer]
    if not all(spans):
        # A name without years stands for all of them.
        starts = [_first_year(header) for header in finer]
        return min(starts) <= _first_year(coarse)
    years = {year for span in spans for year in span or ()}
    if wanted := un_names.named_years(coarse.file.name):
        return years.issuperset(wanted)
    # All years are in two files, the estimates and the projection.
    return len(set(spans)) > 1 and years.issuperset(range(_first_year(coarse), max(years) + 1))


def _first_year(header: Header) -> int:
    time = header.sample[0].get("time", "")
    return int(time) if time.isdecimal() else 0


def _copies(headers: Sequence[Header]) -> dict[str, str]:
    """Of files with the same name and bytes, the one that is least deeply packed is read."""
    namesakes = defaultdict(list)
    for header in headers:
        namesakes[header.file.name.lower()].append(header.file)
    reasons = {}
    for files in namesakes.values():
        seen = set()
        for file in sorted(files, key=lambda file: len(file.label)) if len(files) > 1 else ():
            content = file.size_and_crc or _size_and_crc(file)
            if content in seen:
                reasons[file.label] = "a second copy of a file that is read"
            seen.add(content)
    return reasons


def _size_and_crc(file: InputFile) -> tuple[int, int]:
    size = crc = 0
    with file.open() as stream:
        while block := stream.read(2**22):
            size, crc = size + len(block), zlib.crc32(block, crc)
    return size, crc
