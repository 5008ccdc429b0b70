"""Which encoding a file has, and its text."""

import codecs
import re

UTF_8 = "utf-8-sig"
NOT_UTF_8 = re.compile("[\udc80-\udcff]+")
_MARKS = (
    (codecs.BOM_UTF8, UTF_8),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(start: bytes, stated: str | None) -> str:
    """What a mark in the first bytes says, else what is stated, else UTF-8."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark: Latin text has a zero in every other byte.
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset:200:2].count(0) > 0.4 * len(start[:200]):
            return encoding
    return stated if stated and not stated.startswith("utf-8") else UTF_8


def decode(data: bytes, encoding: str) -> str:
    """Bytes that are not UTF-8, in what should be, are taken as Windows-1252."""
    if encoding != UTF_8:
        return data.decode(encoding, "replace")
    return mended(data.decode(encoding, "surrogateescape"))


def mended(text: str) -> str:
    def as_windows_1252(stray: re.Match[str]) -> str:
        return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")

    return NOT_UTF_8.sub(as_windows_1252, text)
