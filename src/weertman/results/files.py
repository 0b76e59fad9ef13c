"""Files that are whole or absent, and the archives that jobs pass on."""

import json
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import Any
from uuid import uuid4

import numpy as np
from numpy.typing import NDArray

PathText = str | PathLike[str]
_PROBE_BYTES = 2**20  # more than HDF5 writes at once


class PipelineError(Exception):
    """A fault that the user can mend. It is shown without a traceback, and may name a part of the config."""

    def __init__(self, message: str, place: str = ""):
        super().__init__(f"Error in {place}: {message}" if place else message)
        self.sentence = str(self) if place else f"Error: {message}"


@contextmanager
def atomic_write(path: PathText) -> Iterator[Path]:
    """A temporary path that replaces `path` only once it is written and on the disk."""
    path = Path(path)
    temporary = path.with_name(f".{path.name}.{uuid4().hex[:8]}.tmp")
    try:
        yield temporary
        with temporary.open("r+b") as file:
            os.fsync(file.fileno())
        temporary.replace(path)
    except (OSError, RuntimeError) as error:  # netCDF raises both
        if type(error) is not RuntimeError and not isinstance(error, OSError):
            raise
        raise PipelineError(f"cannot write {path}: {_cause(error, temporary)}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _cause(error: Exception, path: Path) -> str:
    """netCDF hides the system's reason behind "HDF error" or "Permission denied", so ask the system again."""
    try:
        with path.open("ab") as file:
            file.write(bytes(_PROBE_BYTES))
            os.fsync(file.fileno())
    except OSError as refusal:
        return str(refusal.strerror)
    return str(error)


class Archive:
    """A zip of one JSON table and any number of arrays. Its checksums show damage."""

    def __init__(self, file: zipfile.ZipFile):
        self._file = file

    @staticmethod
    @contextmanager
    def create(path: PathText) -> Iterator["Archive"]:
        with atomic_write(path) as temporary, zipfile.ZipFile(temporary, "w") as file:
            yield Archive(file)

    @staticmethod
    @contextmanager
    def open(path: PathText) -> Iterator["Archive"]:
        try:
            file = zipfile.ZipFile(path)
        except (zipfile.BadZipFile, OSError) as error:
            raise _damaged(path, error) from None
        with file:
            yield Archive(file)

    def _read(self, name: str) -> bytes:
        try:
            return self._file.read(name)
        except (zipfile.BadZipFile, KeyError, EOFError, OSError) as error:
            raise _damaged(str(self._file.filename), error) from None

    def put_table(self, table: Any) -> None:
        self._file.writestr("table.json", json.dumps(table))

    def table(self) -> Any:
        return json.loads(self._read("table.json"))

    def put_array(self, name: str, values: NDArray) -> None:
        self._file.writestr(name, np.asarray(values, "<f8").tobytes())

    def array(self, name: str) -> NDArray:
        return np.frombuffer(self._read(name), "<f8")


def _damaged(path: PathText, error: Exception) -> PipelineError:
    return PipelineError(f"{path} is truncated or damaged ({error}): delete it and run again")


def read_table(path: PathText) -> Any:
    with Archive.open(path) as archive:
        return archive.table()


def write_table(path: PathText, table: Any) -> None:
    with Archive.create(path) as archive:
        archive.put_table(table)


def write_netcdf(dataset: Any, path: PathText) -> None:
    numeric = (name for name, data in dataset.data_vars.items() if data.ndim and data.dtype == float)
    with atomic_write(path) as temporary:
        dataset.to_netcdf(temporary, engine="netcdf4", encoding={name: {"zlib": True} for name in numeric})
