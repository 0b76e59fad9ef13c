"""Text files as people save them."""

import codecs
import re
from contextlib import suppress
from functools import partial
from itertools import islice
from os import PathLike
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLOCK = 2**20  # bytes: one read up to the limit would take the memory of the limit
_NOT_ASCII = re.compile(rb"([\x80-\xff]+)")
_LOOKS_LIKE_UTF8 = tuple(f"Å{sign}".encode("cp1252") for sign in "¹²³·\N{NO-BREAK SPACE}")


def as_path(key: str, file: object, remedy: str = "") -> Path:
    """The path that the user gave as `key`."""
    if not isinstance(file, str | PathLike):
        message = f"{key}: give the path of a file, not a value of type {type(file).__name__}"
        raise ValueError(f"{message}. {remedy}" if remedy else message)
    return Path(file)


def read_bytes(path: Path, most: int) -> bytes:
    """The content of a file of at most so many bytes."""
    try:
        with path.open("rb") as file:
            data = b"".join(islice(iter(partial(file.read, _BLOCK), b""), most // _BLOCK + 1))
    except OSError as error:
        raise ValueError(f"cannot read the file: {error.strerror}") from None
    if len(data) > most:
        raise ValueError(f"the file is larger than the limit of {most / 1e6:g} MB")
    return data


def decode(data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, or else in Windows-1252.

    Code pages agree on digits, and differ only in words. A file may have words of both UTF-8 and Windows.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data.count(0) > len(data) / 3:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = "".join(map(_decoded_part, _NOT_ASCII.split(data)))
    if "\0" in text.rstrip("\0"):
        raise ValueError("this is not a text file; if it is a spreadsheet, save it as .xlsx or CSV")
    return text.replace("\ufeff", "").rstrip("\0\x1a")


def _decoded_part(part: bytes) -> str:
    if not part.startswith(_LOOKS_LIKE_UTF8):
        with suppress(UnicodeDecodeError):
            return part.decode()
    return part.decode("cp1252", errors="replace")
