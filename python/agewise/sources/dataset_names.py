"""The name of the dataset that a file belongs to, where the user gives none."""

import re
import unicodedata

from agewise.sources.beside_hmd import is_hfd_rates
from agewise.sources.parsing.files import InputFile
from agewise.sources.parsing.text import Header
from agewise.sources.raw import Format
from agewise.sources.readers import hmd, un_csv, un_names
from agewise.sources.readers.tables.layout import Layout
from agewise.sources.readers.tables.recognition import is_tidy


def dataset_name(layout: Format, header: Header) -> str:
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
    if is_hfd_rates(header) and folders[-1].lower().startswith("asfr"):
        return "hfd"
    if isinstance(header, Layout) and not is_tidy(header) and _is_wrapped(header.file):
        folders = [header.file.origin.resolve().parent.name]
    return as_name(folders[-1]) or layout.name


def _is_wrapped(file: InputFile) -> bool:
    """Offices zip each table by itself, and such an archive is no dataset of its own."""
    is_alone = len(file.folders) == 1 and not file.origin.stem.endswith(file.name)
    return file.origin.suffix.lower() == ".zip" and not is_alone


def as_name(folder: str) -> str:
    letters = unicodedata.normalize("NFC", folder).lower()
    return re.sub(r"[^\w.-]+", "_", letters).strip("_.-")[:50]
