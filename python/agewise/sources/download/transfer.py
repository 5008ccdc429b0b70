"""Fetch files over HTTP: conditional, resumable, and with a bounded number of tries."""

import logging
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path
from typing import TypeVar

import requests
import urllib3
from tqdm import tqdm

from agewise.errors import AgewiseError
from agewise.sources.download import cache
from agewise.sources.download.cache import Record
from agewise.sources.parsing import limits
from agewise.version import __version__

log = logging.getLogger(__name__)
Result = TypeVar("Result")

LONGEST_WAIT = 300
# The archive of WPP 2022 is 3.5 GB and holds each table twice. WPP 2024's files are 4.0 GB once.
LARGEST_DOWNLOAD = limits.FILE_BYTES
_CHUNK = 2**16
_PASSING = {408, 425, 429, 500, 502, 503, 504}
# Object stores answer 403 for a name they do not hold.
_ABSENT = {403, 404, 410}
_WEB_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<[a-z!?]", re.IGNORECASE)
# The libraries' own messages can quote a proxy's address, password included.
_CAUSES = (
    (requests.exceptions.ProxyError, "the proxy could not be reached or refused the request"),
    (requests.exceptions.SSLError, "TLS failed; for a private authority set REQUESTS_CA_BUNDLE"),
    (requests.Timeout, "the server did not answer in time"),
    (urllib3.exceptions.TimeoutError, "the server stopped sending"),
    (requests.ConnectionError, "the connection failed"),
    (urllib3.exceptions.HTTPError, "the connection broke before the end of the file"),
)


class MissingFileError(AgewiseError):
    """The server has no such file."""

    def __init__(self, url: str, cause: str) -> None:
        super().__init__(f"{url}: {cause}")
        self.cause = cause


class _PassingError(Exception):
    """A failure that another try may get past."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


@dataclass
class Downloader:
    """One HTTP session. Proxies, certificates and .netrc come from the environment."""

    timeout: float
    retries: int
    first_wait: float
    session: requests.Session = field(default_factory=requests.Session)

    def require(self, url: str) -> None:
        """Raise `MissingFileError` unless the file is there. Only its first bytes are read."""

        def look() -> None:
            with self._get(url, {"Range": "bytes=0-511"}) as response:
                _refuse_web_page(url, response.raw.read(512))

        self._retrying(url, look)

    def read(self, url: str) -> bytes:
        """A small document, such as a list of files."""

        def read() -> bytes:
            with self._get(url, {}) as response:
                body: bytes = response.raw.read(2**24, decode_content=True)
            _refuse_web_page(url, body)
            return body

        return self._retrying(url, read)

    def fetch(
        self,
        url: str,
        path: Path,
        md5: str | None = None,
        thorough: bool = False,
        largest: int | None = None,
    ) -> str:
        """Bring `path` up to date and return its SHA-256. A failure leaves the old version."""
        path.parent.mkdir(parents=True, exist_ok=True)
        held = cache.intact(path, url, thorough)
        part = cache.partial_path(path)
        return self._retrying(
            url,
            lambda: self._transfer(url, path, held, md5, largest or LARGEST_DOWNLOAD),
            progress=lambda: part.stat().st_size if cache.read_record(part, url) else 0,
        ).checksum

    def _retrying(
        self, url: str, attempt: Callable[[], Result], progress: Callable[[], int] = lambda: 0
    ) -> Result:
        """A try that gets a further megabyte is not counted, so a poor line still finishes."""
        failures, furthest = 0, progress()
        while True:
            try:
                return attempt()
            except _PassingError as error:
                if progress() >= furthest + 2**20:
                    failures, furthest = 0, progress()
                if error.wait > LONGEST_WAIT:
                    raise AgewiseError(
                        f"{url}: {error}, and asks for a wait of {error.wait:.0f} s. Try later."
                    ) from None
                if failures >= self.retries:
                    raise AgewiseError(f"{url}: {error} (tries: {failures + 1})") from None
                wait = max(error.wait, min(self.first_wait * 2**failures, LONGEST_WAIT))
                log.warning("%s: %s; trying again in %.0f s", url, error, wait)
                time.sleep(wait)
                failures += 1

    @contextmanager
    def _get(self, url: str, headers: dict[str, str]) -> Iterator[requests.Response]:
        # Byte ranges and checksums refer to the file as stored, so it must come unencoded.
        always = {"User-Agent": f"agewise/{__version__}", "Accept-Encoding": "identity"}
        try:
            with self.session.get(
                url, headers=always | headers, stream=True, timeout=self.timeout
            ) as response:
                if response.status_code not in (200, 206):
                    response.raw.read(_CHUNK)  # A drained connection can be used again.
                _refuse_status(url, response)
                yield response
        except requests.TooManyRedirects:
            raise AgewiseError(f"{url}: the server redirects in a loop") from None
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            cause = next((cause for kind, cause in _CAUSES if isinstance(error, kind)), None)
            if cause is None or isinstance(error, ValueError):
                name = type(error).__name__
                raise AgewiseError(
                    f"{url}: the address or its proxy is unusable ({name})"
                ) from None
            raise _PassingError(cause) from None

    def _transfer(
        self, url: str, path: Path, held: Record | None, md5: str | None, largest: int
    ) -> Record:
        part = cache.partial_path(path)
        begun = cache.read_record(part, url)
        start, headers = 0, {}
        if begun and begun.validator:
            start = part.stat().st_size
            headers = {"Range": f"bytes={start}-", "If-Range": begun.validator}
        elif held and held.etag:
            headers = {"If-None-Match": held.etag}
        elif held and held.last_modified:
            headers = {"If-Modified-Since": held.last_modified}

        with self._get(url, headers) as response:
            status = response.status_code
            if status == HTTPStatus.NOT_MODIFIED and held:
                return held
            answer = response.headers
            record = Record(url, answer.get("ETag"), answer.get("Last-Modified"))
            if status == HTTPStatus.OK:
                start = 0
            elif not (
                begun
                and answer.get("Content-Range", "").startswith(f"bytes {start}-")
                and record.validator in (None, begun.validator)
            ):
                cache.forget(part)
                raise _PassingError("the server could not resume the download")
            else:
                record = begun
            _receive(response, path, record, start, largest)
        if cause := cache.damage(path, md5):
            cache.forget(part)
            raise _PassingError(cause)
        return cache.store(path, record)


def _receive(
    response: requests.Response, path: Path, record: Record, start: int, largest: int
) -> None:
    part = cache.partial_path(path)
    length = response.raw.length_remaining
    total = None if length is None else start + length
    chunk = response.raw.read1(_CHUNK)
    if not start:
        _refuse_web_page(record.url, chunk)
    log.info("%s %s", "Resuming" if start else "Downloading", path.name)
    bar = tqdm(total=total, initial=start, unit="B", unit_scale=True, leave=False, disable=None)
    with bar, part.open("ab" if start else "wb") as file:
        cache.write_record(part, record)
        while chunk:
            if max(total or 0, file.tell()) > largest:
                break
            bar.update(file.write(chunk))
            chunk = response.raw.read1(_CHUNK)
    if chunk:
        cache.forget(part)
        raise AgewiseError(f"{record.url}: larger than the limit of {largest:,} bytes")


def _refuse_web_page(url: str, first_bytes: bytes) -> None:
    if _WEB_PAGE.match(first_bytes):
        raise MissingFileError(url, "the server sent a web page instead of the file")


def _refuse_status(url: str, response: requests.Response) -> None:
    status = response.status_code
    cause = f"the server answered {status} {response.reason}"
    if status in _PASSING:
        raise _PassingError(cause, _seconds(response.headers.get("Retry-After", "")))
    if status in _ABSENT:
        raise MissingFileError(url, cause)
    if status not in (200, 206, 304, 416):
        raise AgewiseError(f"{url}: {cause}")


def _seconds(retry_after: str) -> float:
    """Retry-After holds either seconds or a date."""
    if retry_after.isdecimal():
        return int(retry_after)
    try:
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    except ValueError:
        return 0
