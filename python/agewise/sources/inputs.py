"""Sort the paths a user gives into recognised files, each with its dataset."""

import hashlib
import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from agewise.errors import AgewiseError
from agewise.sources import beside_hmd, passed_over
from agewise.sources.answers import NO_ANSWERS, Answers
from agewise.sources.dataset_names import as_name, dataset_name
from agewise.sources.formats import FORMATS, recognise
from agewise.sources.input_lists import Request, is_list, read_list
from agewise.sources.parsing.checksums import checksum
from agewise.sources.parsing.conversions import converted
from agewise.sources.parsing.files import InputFile, find_files
from agewise.sources.parsing.text import Header
from agewise.sources.raw import Format, PassedOverError
from agewise.sources.readers import hmd, un_csv, un_names
from agewise.sources.readers.tables.layout import Layout
from agewise.sources.readers.tables.recognition import may_hold_population
from agewise.sources.remembered import Remembered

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
        return _file_name(self.header.file)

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


@dataclass
class Survey:
    """What some paths hold."""

    inputs: list[Input] = field(default_factory=list)
    reasons: dict[str, str] = field(default_factory=dict)
    """Why each other file is not read, by its label."""
    refused: set[str] = field(default_factory=set)
    """Those of them that were given by name, and so are errors."""


def gather(
    paths: Sequence[Path],
    name: str | None,
    scratch: Path,
    answers: Answers = NO_ANSWERS,
    remembered: Remembered | None = None,
) -> list[Input]:
    """Recognise the files under `paths`. `name` overrides the names of their datasets."""
    found = survey(paths, name, scratch, answers, remembered)
    if refused := {label: why for label, why in found.reasons.items() if label in found.refused}:
        raise AgewiseError("\n".join(passed_over.describe(refused)))
    passed_over.warn(found.reasons)
    if paths and not found.inputs:
        raise AgewiseError(f"{', '.join(map(str, paths))}: holds no file that agewise reads.")
    for option in answers.given:
        if not any(option in each.answers.given for each in found.inputs):
            raise AgewiseError(f"--{option.replace('_', '-')} applies to none of the files given.")
    return found.inputs


def survey(
    paths: Sequence[Path],
    name: str | None,
    scratch: Path,
    answers: Answers = NO_ANSWERS,
    remembered: Remembered | None = None,
) -> Survey:
    """As `gather`, but a file that is not read is noted and no error."""
    requests = [
        x for path in paths for x in (read_list(path) if is_list(path) else [Request(path)])
    ]
    if len(paths) == 1 and paths[0].is_file() and not is_list(paths[0]):
        answers = answers.for_one_file()
    found, inputs = Survey(), {}
    seen: set[tuple[Path, str]] = set()
    for request in requests:
        path, is_used, reasons = request.path, False, {}
        for file, said in _files(request, requests, scratch, seen):
            if said is None:
                is_used = True
                continue
            said = replace(said, name=name or said.name, answers=said.answers | answers)
            for label, each in _recognised(file, said, scratch, remembered or Remembered()):
                if isinstance(each, str):
                    reasons[label] = each
                else:
                    inputs[each.source_id], is_used = each, True
        if not is_used and not path.is_dir():
            reasons = reasons if reasons and path.stat().st_size else {str(path): "empty"}
            found.refused |= set(reasons)
        found.reasons |= reasons
    is_named = name or any(request.name for request in requests)
    found.reasons |= beside_hmd.other_hfd_tables([each.header for each in inputs.values()])
    files = [each for each in inputs.values() if each.header.file.label not in found.reasons]
    files = _with_the_hmd(files, {name, *(request.name for request in requests)})
    files = _one_source_each(files if is_named else _with_their_release(files))
    found.inputs = _without_superseded(files, found.reasons)
    return found


def _files(
    request: Request, requests: list[Request], scratch: Path, seen: set[tuple[Path, str]]
) -> Iterator[tuple[InputFile, Request | None]]:
    """A request's files, each with all that was said of it, or None if it is not to be read."""
    listed = [(each.path.resolve(), each) for each in requests if each.is_listed]
    for file in find_files(request.path, scratch):
        if not request.is_listed:
            yield file, request
            continue
        # A list may name a folder, and then say more of some files in it.
        origin, said = file.origin.resolve(), request
        for each in (each for path, each in listed if origin.is_relative_to(path)):
            said = replace(each, name=each.name or said.name, answers=said.answers | each.answers)
        is_read = (origin, _file_name(file)) not in seen and not said.is_skipped
        seen.add((origin, _file_name(file)))
        yield file, said if is_read and not is_list(file.origin) else None


def _recognised(
    file: InputFile, request: Request, scratch: Path, remembered: Remembered
) -> Iterator[tuple[str, Input | str]]:
    """Each table of a file by its label: an input, or why it is passed over."""
    name = request.name
    if name is not None and not re.fullmatch(r"\w[\w.-]{0,62}", name):
        raise AgewiseError(
            f"'{name}' cannot name a dataset: use letters, digits, '_', '-' and '.'."
        )
    if is_list(file.origin):
        yield file.label, "a list of inputs or settings is heeded only when it is given by name"
        return

    def answers_in(*datasets: str | None) -> Answers:
        # A list is kept to be read again, so it says all that there is to say.
        known = NO_ANSWERS if request.is_listed else remembered.recall(datasets, _file_name(file))
        return known | request.answers

    # The dataset's name depends on the format, which may depend on the answers.
    home = name or as_name(file.folders[-1] if file.folders else "")
    around = name or as_name(file.origin.absolute().parent.name)
    answers = answers_in(home, f"{home}_tidy", around, f"{around}_tidy", None)
    given = file if file.is_copy else replace(file, encoding=answers.encoding)
    for table in converted(given, scratch):
        try:
            layout, header = recognise(table, answers)
        except PassedOverError as reason:
            yield table.label, str(reason)
            continue
        dataset = None if layout.is_side_input else name or dataset_name(layout, header)
        heeded = (answers_in(dataset) | answers).only((*layout.asks, "encoding"))
        if isinstance(header, Layout) and not (may_hold_population(header) or heeded.measure):
            heeded = replace(heeded, counted_at=None)
        if before := heeded.given.keys() - request.answers.given.keys() - {"is_for_one_file"}:
            options = ", ".join(f"--{option.replace('_', '-')}" for option in sorted(before))
            log.info("%s: keeping the %s given before", table.label, options)
        yield table.label, Input(layout, header, dataset, heeded)


def _file_name(file: InputFile) -> str:
    return file.origin.name + file.label.removeprefix(str(file.origin))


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


def _with_the_hmd(inputs: list[Input], given_names: set[str | None]) -> list[Input]:
    """The HFD's rates join each HMD dataset that has their place, unless they have a home."""
    tables = [each for each in inputs if each.layout is hmd.FORMAT]
    homes = given_names | {x.dataset for x in inputs if not beside_hmd.is_hfd_rates(x.header)}
    joined = []
    for each in inputs:
        datasets = {
            table.dataset
            for table in (tables if each.dataset and each.dataset not in homes else ())
            if beside_hmd.may_share_a_place(each.header, table.header)
        }
        for dataset in sorted(filter(None, datasets)):
            log.info("%s: taken as the fertility of %s", each.header.file.label, dataset)
            joined.append(replace(each, dataset=dataset))
        if not datasets:
            joined.append(each)
    return joined


def _without_superseded(inputs: list[Input], passed: dict[str, str]) -> list[Input]:
    """Let each format choose among its files of a dataset, and of each update to it."""
    groups = defaultdict(list)
    for each in inputs:
        update = each.update if each.layout is un_csv.FORMAT else None
        groups[each.dataset, each.layout.name, update].append(each)
    reasons: dict[str, str] = {}
    for files in groups.values():
        if superseded := files[0].layout.superseded:
            reasons |= superseded([each.header for each in files])
    passed |= reasons
    origins = {each.header.file.origin for each in inputs if each.header.file.label not in reasons}
    # Refresh knows by their checksums which of the UN's files it has seen, so each leaves a record.
    return [
        replace(each, unused=reasons.get(each.header.file.label))
        for each in inputs
        if each.header.file.label not in reasons
        or (each.layout is un_csv.FORMAT and each.header.file.origin not in origins)
    ]


def _one_source_each(inputs: list[Input]) -> list[Input]:
    """A dataset is one release of one source, so the files of a second get their own name."""
    first: dict[str | None, Format] = {}
    for each in sorted(inputs, key=lambda each: FORMATS.index(each.layout)):
        first.setdefault(each.dataset, each.layout)

    def source(layout: Format) -> str:
        return layout.family or layout.name

    def fits(each: Input) -> bool:
        main = first[each.dataset]
        return source(each.layout) == source(main) or (
            main is hmd.FORMAT and beside_hmd.holds_only_fertility(each.header, each.answers)
        )

    strays: dict[tuple[str | None, str], str] = {
        (each.dataset, each.layout.name): f"{each.dataset}_{each.layout.name}"
        for each in inputs
        if each.dataset is not None and not fits(each)
    }
    for (dataset, layout), name in strays.items():
        log.warning("%s mixes sources: its %s files become %s.", dataset, layout, name)
    return [
        replace(each, dataset=strays.get((each.dataset, each.layout.name), each.dataset))
        if not beside_hmd.is_hfd_rates(each.header) or not fits(each)
        else each
        for each in inputs
    ]
