"""Whether a file that no other format claims is a table of one of agewise's measures."""

from collections import deque

from agewise.sources.answers import Answers
from agewise.sources.parsing.encodings import decode
from agewise.sources.parsing.files import InputFile
from agewise.sources.parsing.statements import COUNTS, RATES, read_statement
from agewise.sources.parsing.vocabulary import Vocabulary, vocabulary
from agewise.sources.raw import PassedOverError
from agewise.sources.readers.tables.contents import ASK_MEASURE
from agewise.sources.readers.tables.headings import roles_in
from agewise.sources.readers.tables.layout import Layout, find_layout

_TIDY_MEASURES = {*COUNTS, *RATES, "mx", "qx", "asfr", "exposures"}
_TIDY_LABELS = {"age": ("age", "age_group"), "sex": ("sex", "gender")}


def find_table(file: InputFile, answers: Answers) -> Layout | None:
    """Raises `PassedOverError` for a table by age or year with nothing to say what it holds."""
    words = vocabulary(answers.labels or ())
    layout = find_layout(file, words)
    if layout and _follows_cohorts(layout, words):
        raise PassedOverError(
            "it follows years of birth through their ages, and has no calendar year"
        )
    if layout is None or answers.measure or _names_a_measure(layout, words):
        return layout
    raise PassedOverError(f"nothing says what this table holds: {ASK_MEASURE}")


def _follows_cohorts(layout: Layout, words: Vocabulary) -> bool:
    roles = {role: column for column in layout.columns for role in roles_in(column, words)[:1]}
    is_dated = "year" in roles or any("year" in facets for facets in layout.values.values())
    if is_dated or not {"cohort", "age"} <= roles.keys():
        return False
    cohorts = [row[roles["cohort"]] for row in layout.sample]
    return len(cohorts) > 1 and 2 * len(set(cohorts)) <= len(cohorts) and not layout.has("sex")


def _names_a_measure(layout: Layout, words: Vocabulary) -> bool:
    labels = {
        cell
        for row in layout.sample
        for index, cell in enumerate(row.values())
        if index not in layout.values
    }
    headings = [facets.get("measure", "") for facets in layout.values.values()]
    texts = {*layout.title.splitlines(), *headings, *labels, layout.file.stem, layout.file.sheet}
    if any(words.meaning("direction", label) for label in labels):
        return True

    def names_one(text: str) -> bool:
        said = read_statement(text, words)
        return bool(said.measures) and not said.is_other

    if any(map(names_one, texts)):
        return True
    if any(roles_in(name, words) == ["measure"] for name in layout.names) and layout.has("age"):
        return True
    is_other = any(read_statement(text, words).is_other for text in layout.title.splitlines())
    return not is_other and any(map(names_one, _last_lines(layout)))


def _last_lines(layout: Layout) -> list[str]:
    with layout.file.open() as stream:
        blocks = deque(iter(lambda: stream.read(2**14), b""), maxlen=2)
    return decode(b"".join(blocks), layout.encoding).splitlines()[-40:]


def may_hold_population(layout: Layout) -> bool:
    """False if every heading names another measure."""
    headings = (facets.get("measure", "") for facets in layout.values.values())
    named = (read_statement(text, vocabulary()).measures for text in headings)
    return any(not measures or "population" in measures for measures in named)


def is_tidy(layout: Layout) -> bool:
    """Whether it has the column names that agewise documents, and so their meanings."""
    words = vocabulary()
    if len(layout.headings) > 1 or not layout.has("year"):
        return False
    for role, own in _TIDY_LABELS.items():
        if not layout.first_of(*own) and any(role in roles_in(x, words) for x in layout.names):
            return False
    names = {layout.columns[index] for index in layout.values}
    is_long = not any(each.keys() & {"year", "age", "sex"} for each in layout.values.values())
    return is_long and bool(names & _TIDY_MEASURES)
