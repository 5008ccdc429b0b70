"""Sort the paths a user gives into recognised files, each with its dataset."""

import hashlib
import logging
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from agewise.errors import AgewiseError
from agewise.sources import passed_over
from agewise.sources.answers import NO_ANSWERS, Answers
from agewise.sources.formats import FORMATS, recognise
from agewise.sources.parsing.checksums import checksum
from agewise.sources.parsing.files import find_files
from agewise.sources.parsing.text import Header
from agewise.sources.raw import Format, PassedOverError
from agewise.sources.readers import hmd, un_csv, un_names

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Input:
    layout: Format
    header: Header
    dataset: str | None
    answers: Answers = NO_ANSWERS
    unused: str | None = None
    """Why the file is only recorded, and not read."""

    @property
    def update(self) -> un_names.UpdateMark:
        return un_names.update_mark(self.header.file)

    @property
    def file_name(self) -> str:
        """The file's name and the way into it, without the folder it happened to be in."""
        file = self.header.file
        return file.origin.name + file.label.removeprefix(str(file.origin))

    @property
    def checksum(self) -> str:
        return checksum(self.header.file.origin)

    @property
    def source_id(self) -> int:
        """The same for the same file in the same dataset, on any machine."""
        folders = self.header.file.folders if self.dataset else ()
        answers = sorted(self.answers.given.items())
        identity = repr((self.dataset, folders, self.file_name, self.checksum, *answers))
        return int.from_bytes(hashlib.sha256(identity.encode()).digest()[:6])


def gather(
    paths: Sequence[Path], name: str | None, scratch: Path, answers: Answers = NO_ANSWERS
) -> list[Input]:
    """Recognise the files under `paths`. `name` overrides the names of their datasets."""
    if name is not None and not re.fullmatch(r"\w[\w.-]{0,62}", name):
        raise AgewiseError(
            f"'{name}' cannot name a dataset: use letters, digits, '_', '-' and '.'."
        )
    inputs: dict[int, Input] = {}
    for path in paths:
        found, reasons = [], {}
        for file in find_files(path, scratch):
            try:
                layout, header = recognise(file)
            except PassedOverError as reason:
                reasons[file.label] = str(reason)
            else:
                dataset = None if layout.is_side_input else name or _dataset_name(layout, header)
                found.append(Input(layout, header, dataset, answers.only(layout.asks)))
        if not found and not path.is_dir():
            causes = passed_over.describe(reasons)
            if path.stat().st_size == 0 or not causes:
                causes = [f"{path}: empty."]
            raise AgewiseError("\n".join(causes))
        passed_over.warn(reasons)
        inputs |= {each.source_id: each for each in found}
    if paths and not inputs:
        raise AgewiseError(f"{', '.join(map(str, paths))}: holds no file that agewise reads.")
    for option in answers.given:
        if not any(option in each.answers.given for each in inputs.values()):
            raise AgewiseError(f"--{option.replace('_', '-')} applies to none of the files given.")
    found = list(inputs.values())
    return _without_superseded(_one_source_each(found if name else _with_their_release(found)))


def _with_their_release(inputs: list[Input]) -> list[Input]:
    """A UN file that was renamed belongs to the release of those beside it, if there is one."""

    def folder(each: Input) -> tuple[object, ...]:
        return each.header.file.origin.parent, each.header.file.folders

    releases = defaultdict(set)
    for each in inputs:
        if each.layout is un_csv.FORMAT and un_names.release_year(each.header.file.name):
            releases[folder(each)].add(each.dataset)
    joined = []
    for each in inputs:
        file, beside = each.header.file, releases[folder(each)]
        has_own = re.search(r"wpp[_ -]?\d{4}", f"{file.name} {each.dataset}", re.IGNORECASE)
        if each.layout is un_csv.FORMAT and len(beside) == 1 and not has_own:
            log.info("%s: taken as part of %s, like the files beside it", file.label, *beside)
            joined.append(replace(each, dataset=next(iter(beside))))
        else:
            joined.append(each)
    return joined


def _without_superseded(inputs: list[Input]) -> list[Input]:
    """Let each format choose among its files of a dataset, and of each update to it."""
    groups = defaultdict(list)
    for each in inputs:
        update = each.update if each.layout is un_csv.FORMAT else None
        groups[each.dataset, each.layout.name, update].append(each)
    reasons: dict[str, str] = {}
    for files in groups.values():
        if superseded := files[0].layout.superseded:
            reasons |= superseded([each.header for each in files])
    passed_over.warn(reasons)
    origins = {each.header.file.origin for each in inputs if each.header.file.label not in reasons}
    # Refresh knows by their checksums which of the UN's files it has seen, so each leaves a record.
    return [
        replace(each, unused=reasons.get(each.header.file.label))
        for each in inputs
        if each.header.file.label not in reasons
        or (each.layout is un_csv.FORMAT and each.header.file.origin not in origins)
    ]


def _dataset_name(layout: Format, header: Header) -> str:
    if year := un_names.release_year(header.file.name):
        return f"wpp{year}"
    folders = list(header.file.folders)
    if layout is un_csv.FORMAT:
        for folder in folders:
            if "update" in folder.lower() and (year := un_names.release_year(folder)):
                return f"wpp{year}"
    if layout is hmd.FORMAT:
        while len(folders) > 1 and hmd.is_layout_folder(folders[-1]):
            folders.pop()
        if hmd.is_layout_folder(folders[-1]) and not folders[-1][:3].isupper():
            return "hmd"
    folder = unicodedata.normalize("NFC", folders[-1]).lower()
    return re.sub(r"[^\w.-]+", "_", folder).strip("_.-")[:50] or layout.name


def _one_source_each(inputs: list[Input]) -> list[Input]:
    """A dataset is one release of one source, so the files of a second get their own name."""
    first: dict[str | None, Format] = {}
    for each in sorted(inputs, key=lambda each: FORMATS.index(each.layout)):
        first.setdefault(each.dataset, each.layout)

    def source(layout: Format) -> str:
        return layout.family or layout.name

    strays: dict[tuple[str | None, str], str] = {
        (each.dataset, each.layout.name): f"{each.dataset}_{each.layout.name}"
        for each in inputs
        if each.dataset is not None and source(each.layout) != source(first[each.dataset])
    }
    for (dataset, layout), name in strays.items():
        log.warning("%s mixes sources: its %s files become %s.", dataset, layout, name)
    return [
        replace(each, dataset=strays.get((each.dataset, each.layout.name), each.dataset))
        for each in inputs
    ]
