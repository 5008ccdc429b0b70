"""The index behind the UN's download page, read as outside input."""

import json
import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote

from agewise.errors import AgewiseError
from agewise.sources.download.transfer import Downloader, MissingFileError

log = logging.getLogger(__name__)

_INDEX = "assets/downloads.json"
_LARGEST_INDEX = 2**24
_RELEASE_FILE = re.compile(r"WPP(\d{4})[_-].*\.(csv\.gz|csv|zip)", re.IGNORECASE)
# No scheme, drive, query or backslash, and nothing that is empty or only dots.
_PLAIN_PART = re.compile(r"\w[\w .,&+()-]{0,150}")


@dataclass(frozen=True)
class RemoteFile:
    name: str
    url: str
    md5: str | None = None


Index = dict[int, list[RemoteFile]]
"""The CSV and zip files of each release, by name. Empty if there is no usable index."""


def site_of(url: str) -> str | None:
    """The root of the site, if `url` is in a site laid out as the UN's is."""
    match = re.match(r"(https?://[^/]+/(?:.*/)?)assets/", url)
    return match[1] if match else None


def index_address(base_url: str) -> str:
    """Always on the host of `base_url`, so that a mirror's user is never sent elsewhere."""
    folder = base_url.rstrip("/") + "/"
    return (site_of(folder) or folder) + _INDEX


def read_index(downloader: Downloader, base_url: str, index_url: str | None, cache: Path) -> Index:
    url, path = index_url or index_address(base_url), cache / "downloads.json"
    try:
        downloader.fetch(url, path, largest=_LARGEST_INDEX)
        return _parse(path.read_bytes(), url)
    except AgewiseError as error:
        # A mirror of the CSV folder alone has no index, and that is no fault.
        is_usual = isinstance(error, MissingFileError) and not (index_url or site_of(base_url))
        if not is_usual:
            log.warning("%s. Looking for the files under their usual names.", error)
        return {}


def _parse(content: bytes, url: str) -> Index:
    try:
        paths = list(_paths(json.loads(content)))
    except (ValueError, RecursionError):
        raise AgewiseError(f"{url}: not valid JSON") from None
    site = site_of(url) or url.rsplit("/", 1)[0] + "/"
    files: dict[str, RemoteFile] = {}
    for path in paths:
        plain = unquote(path).removeprefix(unquote(site))
        parts = plain.split("/")
        if not _RELEASE_FILE.fullmatch(parts[-1]):
            continue
        if all(map(_PLAIN_PART.fullmatch, parts)):
            files.setdefault(parts[-1], RemoteFile(parts[-1], site + quote(plain, safe="/()")))
        else:
            log.warning("%s: passed over %r, which is no plain path within the site.", url, path)
    if not files:
        raise AgewiseError(f"{url}: lists no file of a WPP release")
    index: Index = {}
    for name in sorted(files):
        index.setdefault(int(name[3:7]), []).append(files[name])
    return index


def _paths(node: object) -> Iterator[str]:
    """Every `Path`, at any depth: the folders around it are only the page's layout."""
    if isinstance(node, dict):
        if isinstance(node.get("Path"), str):
            yield node["Path"]
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from _paths(child)
