"""Where a config's data files are."""

import os
from collections.abc import Sequence
from glob import glob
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
        raise ValueError(f"there is no file {name} in {_places(folders)}: correct the path")
    if len(found) > 1:
        raise ValueError(f"{name} could be {' or '.join(map(str, found))}: give the full path")
    return next(iter(found.values()))


def is_pattern(name: str, folders: Sequence[Path]) -> bool:
    """A file whose own name has such a sign is no pattern."""
    return any(sign in name for sign in "*?[") and not any((folder / name).is_file() for folder in folders)


def matching(pattern: str, folders: Sequence[Path]) -> list[str]:
    """The names of the files that a pattern such as potentials/Cu* stands for, in their order."""
    expanded = os.path.expanduser(pattern)  # noqa: PTH111  (it is no path yet)
    names = {
        name
        for folder in folders
        for name in glob(expanded, root_dir=folder, recursive=True)  # noqa: PTH207  (the pattern may be absolute)
        if (folder / name).is_file()
    }
    if not names:
        raise ValueError(f"no file matches {pattern} in {_places(folders)}: correct the pattern")
    return sorted(names)


def _places(folders: Sequence[Path]) -> str:
    return " or ".join(dict.fromkeys(str(folder.resolve()) for folder in folders))


def content_of(path: Path) -> str:
    """A hash of a file's bytes, by which it counts wherever it lies."""
    return blake2b(path.read_bytes()).hexdigest()
