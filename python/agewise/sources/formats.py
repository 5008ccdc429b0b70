"""The layouts that can be read. The first that recognises a header wins."""

from agewise.sources.answers import NO_ANSWERS, Answers
from agewise.sources.parsing.files import InputFile
from agewise.sources.parsing.text import Header, candidate_headers, first_lines
from agewise.sources.raw import Format, PassedOverError
from agewise.sources.readers import (
    bilateral_flows,
    flow_patterns,
    hmd,
    labour,
    observed_flows,
    tables,
    un_csv,
    wpp_wide,
)
from agewise.sources.readers.scenarios import SCENARIOS
from agewise.sources.readers.tables.recognition import find_table

FORMATS: tuple[Format, ...] = (
    un_csv.FORMAT,
    wpp_wide.FORMAT,
    bilateral_flows.FORMAT,
    observed_flows.FORMAT,
    flow_patterns.FORMAT,
    labour.OECD,
    labour.TIDY,
    hmd.FORMAT,
    tables.FORMAT,
)
RAW_TABLES = (*(table for layout in FORMATS for table in layout.tables), SCENARIOS)
SIDE_TABLES = tuple(table for layout in FORMATS if layout.is_side_input for table in layout.tables)


def recognise(file: InputFile, answers: Answers = NO_ANSWERS) -> tuple[Format, Header]:
    """The file's format and header. Raises `PassedOverError` if there is none."""
    # Prose within it, split at spaces, can look like a header.
    if file.name.lower().endswith(".json") and not file.is_copy:
        raise PassedOverError(
            "JSON other than JSON-stat, which is not in a layout that agewise reads"
        )
    for header in candidate_headers(file):
        for layout in FORMATS:
            if layout.recognise(header):
                return layout, header
    if table := find_table(file, answers):
        return tables.FORMAT, table
    if not first_lines(file)[1]:
        raise PassedOverError("not text (it has zero bytes), so not in a layout that agewise reads")
    raise PassedOverError("not in a layout that agewise reads (see docs/inputs.md)")
