"""Fertility rates that are given with the HMD's tables, which have none, belong to its dataset.

They are read like any office's table. The Human Fertility Database (HFD) is the usual source.
"""

import re
from collections.abc import Sequence

from agewise.sources.answers import Answers
from agewise.sources.parsing.statements import read_statement
from agewise.sources.parsing.text import Header
from agewise.sources.parsing.vocabulary import vocabulary
from agewise.sources.places import Place, find_country
from agewise.sources.readers import hmd_files
from agewise.sources.readers.tables.layout import Layout

_HFD_TITLE = r"period fertility rates by calendar year and age \(lexis squares"


def holds_only_fertility(header: Header, answers: Answers) -> bool:
    """Whether every column of numbers is said to be fertility rates."""
    if not isinstance(header, Layout):
        return False
    if answers.measure:
        return answers.measure == "fertility_rate"
    words = vocabulary(answers.labels or ())
    headings = (facets.get("measure", "") for facets in header.values.values())
    return all(set(read_statement(x, words).measures) == {"fertility_rate"} for x in headings)


def is_hfd_rates(header: Header) -> bool:
    """Whether this is the HFD's table `asfrRR`, of one country or of all."""
    is_named = re.search(r"asfrRR(?!bo)", header.file.name, re.IGNORECASE)
    is_marked = is_named or re.search(_HFD_TITLE, header.title, re.IGNORECASE)
    return isinstance(header, Layout) and header.has("asfr") and bool(is_marked)


def other_hfd_tables(headers: Sequence[Header]) -> dict[str, str]:
    """The tables that come with the HFD's rates in a download, by label, with why none is read."""
    folders = {_folder(header) for header in headers if is_hfd_rates(header)}
    return {
        header.file.label: "it comes with the HFD's rates by year and age (asfrRR), which are used"
        for header in headers
        if isinstance(header, Layout)
        and _folder(header) in folders
        and re.search(r"[a-z](RR|TR|VH|VV)(bo)?\.|^[A-Z_]*[pc]ft\.", header.file.name)
        and not is_hfd_rates(header)
    }


def may_share_a_place(hfd: Header, hmd: Header) -> bool:
    """A file of many countries is taken to have the other's."""
    if hfd.has("code") or hmd.has("popname"):
        return True
    return _place_of_rates(hfd) == hmd_files.place_of_file(hmd)


def _place_of_rates(header: Header) -> Place | None:
    code = hmd_files.hfd_code(header)
    return hmd_files.place(code) if code else find_country(header.title.partition(",")[0])


def _folder(header: Header) -> tuple[object, ...]:
    return header.file.origin.parent, header.file.folders
