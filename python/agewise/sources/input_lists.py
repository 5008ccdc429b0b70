"""A list of inputs in TOML, such as `inputs.toml`: paths, with the answers that each needs."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from agewise.errors import AgewiseError
from agewise.sources.answers import NO_ANSWERS, Answers
from agewise.sources.parsing.vocabulary import Entry, own_entries

_ANSWERS = [each.name for each in fields(Answers) if each.name != "is_for_one_file"]


@dataclass(frozen=True)
class Request:
    """A path to read, and what was said of the files in it."""

    path: Path
    name: str | None = None
    answers: Answers = NO_ANSWERS
    is_listed: bool = False
    is_skipped: bool = False


def is_list(path: Path) -> bool:
    return path.suffix.lower() == ".toml" and path.is_file()


def _document(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise AgewiseError(f"{path}: not TOML ({error}).") from None
    except OSError as error:
        raise AgewiseError(f"{path}: {error.strerror}.") from None


def _read_labels(path: Path) -> tuple[Entry, ...]:
    """A user's own words, in the shape of the files in `parsing/words`."""
    try:
        return own_entries(_document(path))
    except ValueError as error:
        raise AgewiseError(f"{path}: {error}.") from None


def as_answers(labels: Any = None, select: Any = None, **options: Any) -> Answers:
    """Options as a user gives them: `labels` is a file or its keys, `select` may be a mapping."""
    if isinstance(labels, Mapping):
        try:
            labels = own_entries(labels)
        except ValueError as error:
            raise AgewiseError(f"labels: {error}.") from None
    elif labels is not None:
        labels = _read_labels(Path(labels))
    if isinstance(select, Mapping):
        select = [f"{column}={label}" for column, label in select.items()]
    return Answers(labels=labels, select=select, **options)


def read_list(path: Path) -> list[Request]:
    """The keys at the top hold for all paths. With no `[[inputs]]`, the list's folder is read."""
    common = _document(path)
    entries = common.pop("inputs", [{"path": "."}])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise AgewiseError(f"{path}: give each path under a line [[inputs]].")
    defaults = _answers(path, "at the top", common, ("name",))
    requests = []
    for number, entry in enumerate(entries, 1):
        where = f"input {number}"
        answers = _answers(path, where, entry, ("name", "path", "skip"))
        name, given = entry.get("name", common.get("name")), entry.get("path")
        if not isinstance(given, str) or not isinstance(name, str | None):
            raise AgewiseError(f"{path}, {where}: it needs a path, and path and name need quotes.")
        found = _matches(path.parent / given)
        if not found:
            raise AgewiseError(f"{path}, {where}: there is no file or folder {given}.")
        for each in found:
            own = answers.for_one_file() if each.is_file() else answers
            requests.append(Request(each, name, defaults | own, True, entry.get("skip") is True))
    return requests


def _matches(path: Path) -> list[Path]:
    if path.exists():
        return [path]
    root = Path(path.anchor)
    return sorted(each for each in root.glob(str(path.relative_to(root))) if not is_list(each))


def _answers(path: Path, where: str, entry: dict[str, Any], others: tuple[str, ...]) -> Answers:
    given = {key.replace("-", "_"): value for key, value in entry.items() if key not in others}
    if unknown := [key for key in given if key not in _ANSWERS]:
        known = ", ".join((*others, *_ANSWERS))
        raise AgewiseError(f"{path}, {where}: {unknown[0]} is not one of {known}.")
    if "labels" in given and not isinstance(given["labels"], dict):
        given["labels"] = path.parent / str(given["labels"])
    try:
        return as_answers(**given)
    except AgewiseError as error:
        raise AgewiseError(f"{path}, {where}: {error}") from None
