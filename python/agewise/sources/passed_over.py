"""Tell the user which files are not read, and why, in a few lines however many there are."""

import logging
import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import PurePath

log = logging.getLogger(__name__)

_FILES_ON_OWN_LINES = 5
_NAMES_IN_A_LINE = 40


def describe(reasons: Mapping[str, str], verdict: str = "") -> list[str]:
    """A line for each file's label, or one for all the files of a reason that has many."""
    labels = defaultdict(list)
    for label, reason in reasons.items():
        labels[reason].append(label)
    lines = []
    for reason, files in labels.items():
        if len(files) <= _FILES_ON_OWN_LINES:
            lines += [f"{label}: {verdict}{reason}." for label in files]
            continue
        names = _one_of_each_kind(files)
        more = ", ..." if len(names) > _NAMES_IN_A_LINE else "."
        lines.append(
            f"{files[0]} and {len(files) - 1:,} more files: {verdict}{reason}. "
            f"Among them: {', '.join(names[:_NAMES_IN_A_LINE])}{more}"
        )
    return lines


def _one_of_each_kind(labels: list[str]) -> list[str]:
    """File names, without those that differ only in a leading code, as in `SWE.cMx_1x1.txt`."""
    kinds: dict[str, str] = {}
    for label in labels:
        name = PurePath(label).name.rpartition(":")[2]
        kinds.setdefault(re.sub(r"^[A-Z_]{3,7}\.?(?=\w+\.)", "", name), name)
    return list(kinds.values())


def warn(reasons: Mapping[str, str]) -> None:
    for line in describe(reasons, "passed over: "):
        log.warning("%s", line)
