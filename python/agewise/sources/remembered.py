"""The answers that a warehouse holds for its files, so that they need be given only once."""

import json
import re
from collections.abc import Iterable

from agewise.sources.answers import NO_ANSWERS, Answers

# Offices put the time of the download in a file's name, and browsers a number.
_STAMP = re.compile(r"[-_ ]?20\d\d-?[01]\d-?[0-3]\d([-_T]\d+)*| ?\(\d+\)")


def as_json(answers: Answers) -> str | None:
    return json.dumps(answers.given, ensure_ascii=False) if answers.given else None


class Remembered:
    def __init__(self, stored: Iterable[tuple[str | None, str, str | None]] = ()) -> None:
        """`stored` has each file's dataset, name and answers."""
        self._answers: dict[tuple[str | None, str], dict[str, Answers]] = {}
        for dataset, file, text in stored:
            answers = Answers(**json.loads(text)) if text else NO_ANSWERS
            self._answers.setdefault((dataset, _STAMP.sub("", file)), {})[file] = answers

    def recall(self, datasets: Iterable[str | None], file: str) -> Answers:
        """The answers for this file, or for an earlier download of it, in the first dataset."""
        for dataset in datasets:
            alike = self._answers.get((dataset, _STAMP.sub("", file)), {})
            if file in alike:
                return alike[file]
            if len(set(alike.values())) == 1:
                return next(iter(alike.values()))
        return NO_ANSWERS
