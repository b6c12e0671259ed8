"""Text as people save and type it: encodings, line ends and Fortran's numbers."""

import codecs
import re
import unicodedata

from catalogs.errors import BereminError
from catalogs.journal import log

NUMBER_PATTERN = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_NUMBER = re.compile(NUMBER_PATTERN)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode(data: bytes, name: str) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain line ends."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            break
        if encoding == "cp1252":
            log.info("%s is not UTF-8: read as Windows-1252", name)
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a"))
    raise BereminError(
        f"{name} is not text in UTF-8, UTF-16 or Windows-1252.",
        "Check that it is the right file, and save it as UTF-8.",
    )


def encoding_of(data: bytes) -> str:
    """An encoding in which a text that `decode` takes goes back to the very same bytes."""
    likeliest = _likely_encodings(data)[0].removesuffix("-sig")
    if likeliest in ("utf-16", "utf-32"):
        return likeliest + ("-le" if data.startswith(b"\xff") else "-be")
    is_whole = data.decode(likeliest, "replace").encode(likeliest) == data
    return likeliest if is_whole else "cp1252"


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    head = data[:400]
    if head.count(0) > len(head) / 4:
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def parse_number(text: str) -> float | None:
    """The value of ``12``, ``1e-6`` or ``1.D-3``; None for any other text."""
    text = text.strip().replace("\u2212", "-")
    if not _NUMBER.fullmatch(text):
        return None
    return float(text.lower().replace("d", "e"))


def printable(text: str) -> str:
    """A text with a blank for each character that XML, or a file of lines, cannot hold."""
    return _UNPRINTABLE.sub(" ", text)
