"""What a title, heading or label states about its numbers: the measure, the unit and the date."""

import re
from dataclasses import dataclass
from functools import lru_cache

from agewise.sources.parsing.periods import dates_in
from agewise.sources.parsing.vocabulary import Mention, Vocabulary, words_of

RATES = ("death_rate", "death_probability", "survival_ratio", "fertility_rate")
FLOWS = ("immigration", "emigration", "internal_immigration", "internal_emigration")
COUNTS = ("population", "exposure", "deaths", "births", "net_migration", *FLOWS)
# Names that say more than a measure does, or say it otherwise: the measure, and its date.
LONGER_NAMES: dict[str, tuple[str, float | None]] = {
    "population_1_january": ("population", 0.0),
    "population_mid_year": ("population", 0.5),
    "population_31_december": ("population", 1.0),
    "mean_population": ("exposure", None),
    "internal_in_migration": ("internal_immigration", None),
    "internal_out_migration": ("internal_emigration", None),
}
BY_BIRTH_YEAR = "_by_birth_year"
_PER_PERSON = {"deaths": "death_rate", "births": "fertility_rate"}
_MULTIPLES = {"thousands": 1e3, "millions": 1e6}
_PER = {"per_thousand": 1000, "percent": 100}


@dataclass(frozen=True)
class Statement:
    measures: tuple[str, ...] = ()
    is_other: bool = False
    """It is about something else, such as a density or a share."""
    multiple: float | None = None
    per: int | None = None
    fraction: float | None = None
    is_by_cohort: bool = False
    is_internal: bool = False
    has_by: bool = False
    """It goes on to list dimensions, as the title of a table does."""


def _units(tokens: tuple[str, ...], words: Vocabulary) -> tuple[float | None, int | None, int]:
    """The multiple of counts, the base of rates, and the word at which that base is given."""
    multiple, per, at = None, None, len(tokens)
    for start, end, section, meaning in words.mentions(tokens, "units", "general"):
        following = tokens[end] if end < len(tokens) else ""
        if section != "units" or per:
            continue
        if meaning == "per" and re.fullmatch(r"10{2,6}", following):
            per, at = int(following), start
        elif meaning in _PER:
            per, at = _PER[meaning], start
        elif meaning in _MULTIPLES:
            multiple = _MULTIPLES[meaning]
    return multiple, per, at


@lru_cache(maxsize=2**12)
def read_statement(text: str, words: Vocabulary) -> Statement:
    tokens = words_of(text)
    multiple, per, per_at = _units(tokens, words)
    if re.search(r"\(\s*['’]?(1[,. ]?)?000s?\s*\)|['’]000\b", text):
        multiple = 1e3
    per = per or (1000 if "‰" in text else 100 if "%" in text else None)
    found = list(words.mentions(tokens, "measures", "general", "headings"))
    # What follows "by" or "per" says how the numbers are divided, not what they are.
    by = [each.start for each in found if each.meaning in ("by", "cohort") and each.start]
    named = _named(found, min([per_at, *by])) or _named(found, len(tokens))
    # In "Deaths (Maori population)" the brackets say whose they are.
    named = _named(named, len(words_of(text.partition("(")[0]))) or named
    measures = list(dict.fromkeys(each.meaning for each in named if each.meaning != "other"))
    if per:
        measures = list(dict.fromkeys(_PER_PERSON.get(name, name) for name in measures))
    if "mean_population" in measures and "population" in measures:
        measures.remove("population")
    dates = [each.fraction for each in dates_in(text, words) if each.year is None]
    general = words.meanings("general", text)
    return Statement(
        tuple(measures),
        any(each.meaning == "other" for each in named),
        multiple,
        per,
        dates[0] if len(set(dates)) == 1 else None,
        "cohort" in general,
        "internal" in general,
        bool(by),
    )


def _named(found: list[Mention], before: int) -> list[Mention]:
    return [each for each in found if each.section == "measures" and each.start < before]


def read_unit(text: str, words: Vocabulary) -> Statement:
    """A unit as a user gives it. Raises ValueError."""
    unit = read_statement(text.replace("-", " "), words)
    if not (unit.multiple or unit.per or words.meaning("units", text) == "persons"):
        raise ValueError("is not a unit: use persons, thousands, millions, or one such as per-1000")
    return unit


def check_measure(name: str) -> None:
    """Raises ValueError unless a user can give this name to a measure."""
    if name.removesuffix(BY_BIRTH_YEAR) not in (*COUNTS, *RATES, *LONGER_NAMES):
        raise ValueError(f"is not a measure: use one of {', '.join((*COUNTS, *RATES))}")
