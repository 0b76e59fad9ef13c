"""The atoms that are written for each point of a material, and the files that hold them."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ...results.files import PathText, atomic_write

FOLDER = "configurations"
_WRITTEN = ".written.json"  # the names of our own files, as users may keep theirs beside them
_OPTIONS: dict[str, dict[str, Any]] = {"lammps-data": {"masses": True, "velocities": True}}


class Configuration(NamedTuple):
    """The cylinder's radius in m, and the name of one of ASE's formats."""

    radius: float
    format: str

    def write(self, atoms: Any, path: PathText) -> None:
        import ase.io

        with atomic_write(path) as temporary:
            ase.io.write(temporary, atoms, self.format, **_OPTIONS.get(self.format, {}))


def note_written(folder: Path, names: list[str]) -> None:
    """Call this before the files are written, so that a killed job leaves none unlisted."""
    folder.mkdir(exist_ok=True)
    with atomic_write(folder / _WRITTEN) as temporary:
        temporary.write_text(json.dumps(names))


def delete_written(folder: Path) -> None:
    """Delete the files of an earlier run, and no others."""
    with suppress(FileNotFoundError):
        for name in json.loads((folder / _WRITTEN).read_text()):
            (folder / Path(name).name).unlink(missing_ok=True)
        (folder / _WRITTEN).unlink()
    with suppress(OSError):
        folder.rmdir()
