"""Where a config's data files are."""

from collections.abc import Sequence
from hashlib import blake2b
from pathlib import Path
from typing import Any

from ...inputs.values import text


def located(raw: Any, folders: Sequence[Path]) -> Path:
    """The one file of this name in any of the folders."""
    name = text(raw)
    candidates = [folder / Path(name).expanduser() for folder in reversed(folders)]
    found = {path.resolve(): path for path in candidates if path.is_file()}
    if not found:
        places = " or ".join(dict.fromkeys(str(folder.resolve()) for folder in folders))
        raise ValueError(f"there is no file {name} in {places}: correct the path")
    if len(found) > 1:
        raise ValueError(f"{name} could be {' or '.join(map(str, found))}: give the full path")
    return next(iter(found.values()))


def content_of(path: Path) -> str:
    """A hash of a file's bytes, by which it counts wherever it lies."""
    return blake2b(path.read_bytes()).hexdigest()
