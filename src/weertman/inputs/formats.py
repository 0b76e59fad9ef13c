"""A data file of any format that we read. Its content decides which it is, and not its name."""

import io
import zipfile
import zlib
from functools import cached_property
from pathlib import Path
from typing import Any

from .arrays import table_in
from .documents import parse_document
from .numpy_files import MAGIC, read_npy, read_npz
from .table import Table, parse_table
from .text import decode, read_bytes
from .workbook import read_workbook

_MOST_UNPACKED = 40_000_000  # bytes of an archive: more than the XML of any table within the limits
_MOST_PARTS = 1000


class DataFile:
    """Text, JSON, XML, an .xlsx workbook, or NumPy's .npy or .npz."""

    def __init__(self, path: Path, most_bytes: int):
        self._data = read_bytes(path, most_bytes)
        self._parts = _unpacked(self._data)

    @cached_property
    def document(self) -> Any:
        """The file's content as dictionaries and lists; None for a plain table or a workbook."""
        if self._parts is not None:
            is_npz = bool(self._parts) and all(name.endswith(".npy") for name in self._parts)
            return read_npz(self._parts) if is_npz else None
        if self._data.startswith(MAGIC):
            return read_npy(self._data)
        return parse_document(decode(self._data))

    def table(self, most_points: int | None = None) -> Table:
        if self.document is not None:
            return table_in(self.document, most_points)
        if self._parts is not None:
            return read_workbook(self._parts, most_points)
        return parse_table(decode(self._data), most_points)


def _unpacked(data: bytes) -> dict[str, bytes] | None:
    """The parts of a zip archive; None for any other file."""
    if data.startswith(MAGIC) or not zipfile.is_zipfile(io.BytesIO(data)):
        return None
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        entries = archive.infolist()
        if sum(entry.file_size for entry in entries) > _MOST_UNPACKED or len(entries) > _MOST_PARTS:
            raise ValueError(
                f"the archive unpacks to more than the limit of {_MOST_UNPACKED / 1e6:g} MB "
                f"or {_MOST_PARTS} parts"
            )
        return {entry.filename: archive.open(entry).read(entry.file_size) for entry in entries}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ValueError(f"the archive is damaged or locked: {error}") from None
